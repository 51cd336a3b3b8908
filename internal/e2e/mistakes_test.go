//go:build servers && unix

package e2e

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

// A guard is one of the commands that stand between a mistake and a lock-out, in the order of use.
type guard string

const (
	validation   guard = "validate"
	loginCheck   guard = "check"
	confirmation guard = "apply"
	noGuard      guard = "nothing"
)

// Why a confirmation fails.
const (
	loginRefused = `refused the login.*Undone`
	noPrivilege  = `can log in, but .*Undone`
)

// attempt is a change that someone takes through every guard, until one stops it.
type attempt struct {
	name     string
	settings settings
	// says is a pattern for the output of the guard that stops it.
	says string
	// user tries the login, and confirms it unless confirmer does.
	user, confirmer string
	// serversOnly checks without a user, whose login a silent RADIUS server gets a minute to approve.
	serversOnly bool
}

func TestEveryMistakeIsStopped(t *testing.T) {
	t.Parallel()
	o := started(t, startOpenLDAP)
	s := started(t, startSamba)
	r := started(t, startFreeRADIUS)
	posix := o.posixSettings()
	ad := s.adSettings()
	mutual := o.Mutual.posixSettings()
	pap, chap := r.over(passwordSettings(), "pap"), r.over(passwordSettings(), "chap")
	var closedPort int
	check(t, reservePorts(&closedPort))
	otherSecret, otherPort := r, r
	otherSecret.Secret = wrongSecret
	otherPort.Port = started(t, freeUDPPort)
	mismatched := credential{CertPEM: o.Client.CertPEM, KeyPEM: s.Client.KeyPEM}

	for stopper, attempts := range map[guard][]attempt{
		validation: {
			{
				name:     "domain name as base DN",
				settings: ad.with("backend.user_base_dn", s.Domain),
				says:     `dc=corp,dc=test`,
			},
			{
				name:     "URL as host",
				settings: ad.at("ldaps://127.0.0.1:636", 636),
				says:     `host 127.0.0.1, port 636 and encryption TLS`,
			},
			{name: "port out of range", settings: posix.at(o.Host, 636636), says: `65535`},
			{name: "no server", settings: posix.with("backend.servers", []any{}), says: `(?i)at least one`},
			{
				name:     "placeholder left in",
				settings: posix.with("backend.group_base_dn", "<base-dn>"),
				says:     `placeholder`,
			},
			{name: "misspelt key", settings: posix.with("backend.user_base_db", o.UserBaseDN), says: `user_base_dn`},
			{name: "key of another certificate", settings: mutual.presenting(mismatched), says: `key .*(match|belong)`},
		},
		loginCheck: {
			{
				name:     "typo in the user base",
				settings: ad.with("backend.user_base_dn", "OU=Staff,DC=crop,DC=test"),
				says:     `DC=corp,DC=test`,
			},
			{
				name:     "typo in the group base",
				settings: posix.with("backend.group_base_dn", "ou=Group,"+o.BaseDN),
				says:     `ou=Group,`,
			},
			{
				name:     "user outside the base",
				settings: ad.with("backend.user_base_dn", "CN=Users,"+s.BaseDN),
				says:     `No user under CN=Users`,
			},
			{
				name:     "old bind password",
				settings: ad.with("backend.bind_password", secret(wrongSecret)),
				says:     `refused the service account.*52e`,
			},
			{
				name:     "bind DN in the wrong unit",
				settings: posix.with("backend.bind_dn", "cn=sps,"+o.BaseDN),
				says:     `refused the service account`,
			},
			{
				name: "disabled service account",
				settings: ad.with("backend.bind_dn", "disabled@"+s.Domain).
					with("backend.bind_password", secret(userPassword)),
				says: `disabled`,
			},
			{
				name:     "anonymous bind",
				settings: ad.with("backend.bind_dn", nil).with("backend.bind_password", nil),
				says:     `does not allow this`,
			},
			{name: "no encryption for AD", settings: ad.unencrypted().at(s.Host, s.Port), says: `demands encryption`},
			{name: "TLS to the plain port", settings: posix.at(o.Host, o.Port), says: `Choose STARTTLS`},
			{name: "STARTTLS to the TLS port", settings: ad.encrypted("starttls", s.CAPEM), says: `Choose TLS`},
			{name: "closed port", settings: posix.at(o.Host, closedPort), says: `connection refused`},
			{name: "CA of another directory", settings: ad.encrypted("ssl", o.CAPEM), says: `Samba Test CA`},
			{name: "no client certificate", settings: mutual, says: `asked for a client certificate`},
			{
				name:     "client certificate from another CA",
				settings: mutual.presenting(s.Client),
				says:     `shown the client certificate`,
			},
			{name: "AD schema for OpenLDAP", settings: o.adSettings(), says: `No user .*sAMAccountName`},
			{name: "POSIX schema for AD", settings: s.posixSettings(), says: `No user .*\(uid=`},
			{
				name:     "wrong user name attribute",
				settings: posix.with("backend.schema.username_attribute", "cn"),
				says:     `No user .*\(cn=`,
			},
			{name: "base with two people of one name", settings: posix, user: "twin", says: `More than one entry`},
			{name: "CHAP without reversible passwords", settings: chap, user: r.Hashed, says: `reversible`},
			{name: "RADIUS with a second factor", settings: pap, user: r.Challenged, says: `challenge`},
			{
				name:        "old RADIUS secret",
				settings:    otherSecret.over(passwordSettings(), "pap"),
				serversOnly: true,
				says:        `silent`,
			},
			{
				name:     "wrong RADIUS port",
				settings: otherPort.over(passwordSettings(), "pap"),
				user:     r.Writer,
				says:     `cannot be reached`,
			},
		},
		confirmation: {
			{
				name:     "group base without the groups",
				settings: posix.with("backend.group_base_dn", "ou=Elsewhere,"+o.BaseDN),
				says:     noPrivilege,
			},
			{
				name:     "rule for the wrong kind of group",
				settings: posix.withoutRules().withDNRule("groupOfNames", "member"),
				says:     noPrivilege,
			},
			{name: "nested groups off", settings: ad, user: "nested", says: noPrivilege},
			{name: "confirmer in no group", settings: posix, confirmer: o.Outsider, says: noPrivilege},
			{name: "confirmer must change the password", settings: ad, confirmer: "must-change", says: loginRefused},
			{
				name:      "confirmer unknown to RADIUS",
				settings:  r.over(ad, "pap"),
				confirmer: "primary",
				says:      loginRefused,
			},
			{
				name:      "confirmer has no local account",
				settings:  pap,
				user:      r.Writer,
				confirmer: r.Stranger,
				says:      loginRefused,
			},
		},
		noGuard: {
			{name: "OpenLDAP", settings: posix},
			{name: "OpenLDAP with mutual TLS", settings: mutual.presenting(o.Client)},
			{name: "AD with STARTTLS", settings: ad.encrypted("starttls", s.CAPEM).at(s.Host, s.Port)},
			{
				name:     "AD with nested groups",
				settings: ad.with("backend.schema.membership_check.nested_groups", true),
				user:     "nested",
			},
			{name: "PAP", settings: pap, user: r.Writer},
			{name: "CHAP with AD groups", settings: r.over(ad, "chap")},
		},
	} {
		for _, a := range attempts {
			t.Run(string(stopper)+"/"+a.name, func(t *testing.T) {
				t.Parallel()
				a.user = cmp.Or(a.user, o.Writer)
				a.wantStoppedBy(t, stopper, startSimulator(t), func() {})
			})
		}
	}
}

// wantStoppedBy runs the guards. Unless none is to stop the attempt, the appliance must end as it began.
func (a attempt) wantStoppedBy(t *testing.T, want guard, server *sim.Server, afterCheck func()) {
	t.Helper()
	file := a.settings.save(t)
	before := server.Body(settingsPath)
	commits := len(server.Commits())
	confirmer := cmp.Or(a.confirmer, a.user)
	checkArgs := []string{"check", "--as", a.user}
	if a.serversOnly {
		checkArgs = []string{"check"}
	}
	got, output := noGuard, ""
	for _, step := range []struct {
		guard   guard
		args    []string
		refusal int
	}{
		{validation, []string{"validate"}, 1},
		{loginCheck, checkArgs, 1},
		{confirmation, guardedApply(confirmer), 2},
	} {
		if step.guard == confirmation {
			afterCheck()
		}
		var code int
		code, output = runAsAdmin(t, server, append(step.args, file)...)
		if code == step.refusal {
			got = step.guard
			break
		}
		if code != 0 {
			t.Fatalf("%s exits with %d:\n%s", step.guard, code, output)
		}
	}
	if got != want || !regexp.MustCompile(a.says).MatchString(strings.Join(strings.Fields(output), " ")) {
		t.Fatalf("stopped by %s; want %s, saying %q:\n%s", got, want, a.says, output)
	}
	// Two commits tell a change that was undone from one that was refused.
	wantCommits := map[guard]int{confirmation: 2, noGuard: 1}[want]
	made := len(server.Commits()) - commits
	if made != wantCommits {
		t.Errorf("%d commits, want %d:\n%s", made, wantCommits, output)
	}
	after := server.Body(settingsPath)
	if bytes.Equal(after, before) == (want == noGuard) {
		t.Errorf("the settings were\n%s\nand are\n%s", before, after)
	}
	if server.Locked() {
		t.Error("the configuration is left locked")
	}
	user, password := "operator", sim.Password
	if want == noGuard {
		user, password = confirmer, userPassword
	}
	access := logIn(t, server, user, password)
	if access != writes {
		t.Errorf("afterwards, %s: %s", user, access)
	}
}
