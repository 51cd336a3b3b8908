//go:build servers && unix

package e2e

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
)

// whoAmI binds with OpenLDAP's own client, and reports whether the server accepts that.
func whoAmI(t *testing.T, d directory, name, password string) bool {
	t.Helper()
	dir := t.TempDir()
	ca, passwordFile := filepath.Join(dir, "ca.pem"), filepath.Join(dir, "password")
	check(t, os.WriteFile(ca, []byte(d.CAPEM), 0o600))
	check(t, os.WriteFile(passwordFile, []byte(password), 0o600))
	url := "ldaps://" + hostPort(d.Host, d.TLSPort)
	cmd := exec.CommandContext(t.Context(), "ldapwhoami", "-x", "-H", url, "-D", name, "-y", passwordFile)
	cmd.Env = append(os.Environ(), "LDAPTLS_CACERT="+ca)
	output, err := cmd.CombinedOutput()
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran || strings.Contains(string(output), "(-1)") {
		t.Fatalf("ldapwhoami did not reach the server: %v\n%s", err, output)
	}
	// Some releases of Samba lack the operation that follows the bind, so only the bind counts.
	return !strings.Contains(string(output), "ldap_bind:")
}

// TestBindsAndAccountStatesAgainstLdapwhoami tries each account with its password, with a wrong one, and
// with none, so that only its entry can tell.
func TestBindsAndAccountStatesAgainstLdapwhoami(t *testing.T) {
	t.Parallel()
	posix, ad := started(t, startOpenLDAP), started(t, startSamba)
	type account struct {
		server   directory
		settings settings
		user     string
		bindName string
		cause    string // that a refusal must name
	}
	causes := map[string]string{
		"disabled": "disabled", "locked": "locked", "stale": "password has expired", "expired": "account has expired",
		"early": "not valid until", "must-change": "must change", "smart-card": "smart card",
		"after-hours": "logon hours", "one-desk": "computers", "protected": "Protected Users",
	}
	var accounts []account
	for user := range posixAccountStates() {
		dn := "uid=" + user + "," + posix.UserBaseDN
		accounts = append(accounts, account{posix.directory, posix.posixSettings(), user, dn, causes[user]})
	}
	for _, user := range []string{
		ad.Writer, "disabled", "locked", "stale", "expired", "must-change",
		"smart-card", "after-hours", "one-desk", "leaves-later", "protected",
	} {
		accounts = append(accounts, account{ad.directory, ad.adSettings(), user, user + "@" + ad.Domain, causes[user]})
	}

	verdicts, notKnown := 0, 0
	for _, a := range accounts {
		accepted := whoAmI(t, a.server, a.bindName, userPassword)
		for _, password := range []string{userPassword, ""} {
			r := try(t, a.settings, a.user, password)
			refuses := strings.Contains(r.Verdict, "would not log in")
			unsure := strings.Contains(r.Verdict, "not known")
			verdicts++
			if unsure {
				notKnown++
			}
			if !unsure && refuses == accepted || !accepted && !strings.Contains(r.String(), a.cause) {
				t.Errorf("%s: ldapwhoami accepts: %t, password given: %t\n%s", a.bindName, accepted, password != "", r)
			}
		}
		if accepted {
			verdicts++
			if whoAmI(t, a.server, a.bindName, wrongSecret) {
				t.Errorf("%s: ldapwhoami accepts a wrong password", a.bindName)
			}
			try(t, a.settings, a.user, wrongSecret).want(probe.Failure, "wrong name or password")
		}
	}
	t.Logf("%d verdicts, %d not known", verdicts, notKnown)
	if notKnown*10 >= verdicts {
		t.Errorf("%d of %d verdicts are not known", notKnown, verdicts)
	}
}

func TestAnAccountIsJudgedWhereTheDirectoryChecksNoPassword(t *testing.T) {
	t.Parallel()
	ad, radius := started(t, startSamba), started(t, startFreeRADIUS)
	settings := radius.over(ad.adSettings(), "pap")
	try(t, settings, "disabled", "").want(probe.Failure, `Account: failure: .*is disabled`)
	try(t, settings, "stale", "").want(probe.Warning, `Account: warning: .*password has expired`, `stale would log in`)
	wholeDomain := settings.with("backend.user_base_dn", ad.BaseDN)
	try(t, wholeDomain, "operators", "").want(probe.Failure, `User: failure: .*a group, which is no person`)
	try(t, settings, `CORP\jsmith`, "").want(probe.Failure, `Leave the domain out, and log in as jsmith\.`)
}

func TestABaseDNThatWorksIsOffered(t *testing.T) {
	t.Parallel()
	posix, ad := started(t, startOpenLDAP), started(t, startSamba)
	const users, groups = "backend.user_base_dn", "backend.group_base_dn"
	for name, c := range map[string]struct {
		settings     settings
		user, advice string
	}{
		"a misspelt unit": {ad.adSettings().with(users, "ou=Staf,"+ad.BaseDN), ad.Writer, "Use " + ad.UserBaseDN + " as"},
		"without a user":  {ad.adSettings().with(users, "ou=Staf,"+ad.BaseDN), "", "Did you mean " + ad.UserBaseDN},
		"a misspelt domain": {
			ad.adSettings().with(groups, "OU=Groups,DC=crop,DC=test"), ad.Writer, "Did you mean " + ad.GroupBaseDN,
		},
		"cn for ou":      {posix.posixSettings().with(users, "cn=People,"+posix.BaseDN), "", "mean " + posix.UserBaseDN},
		"nobody is here": {ad.adSettings().with(users, "CN=Users,"+ad.BaseDN), ad.Writer, "Use " + ad.UserBaseDN + " as"},
		"found twice":    {posix.posixSettings(), "twin", "only one of them: <ou=Contractors," + posix.UserBaseDN},
		"no group is here": {
			ad.adSettings().with(groups, ad.UserBaseDN), ad.Writer, "Use " + ad.GroupBaseDN + " as the group base DN",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := try(t, c.settings, c.user, "")
			if !strings.Contains(r.String(), c.advice) || strings.Contains(r.String(), "CN=Schema") {
				t.Errorf("no %q in:\n%s", c.advice, r)
			}
		})
	}
}

func TestAServerThatRefusesPagingIsSearchedWithout(t *testing.T) {
	t.Parallel()
	o := started(t, startOpenLDAP)
	settings := o.posixSettings().with("backend.bind_dn", "cn=no-pages,ou=Services,"+o.BaseDN)
	try(t, settings, o.Writer, userPassword).want(probe.Pass, "with write on AAA")
}
