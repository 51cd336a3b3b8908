//go:build servers && unix

package e2e

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
)

func TestActiveDirectorySaysWhyAndWhoseBindFailed(t *testing.T) {
	t.Parallel()
	s := started(t, startSamba)
	for _, c := range []struct{ account, password, says string }{
		{s.Outsider, wrongSecret, `wrong name or password.*52e`},
		{"stale", userPassword, `password has expired.*532`},
		{"disabled", userPassword, `disabled.*533`},
		{"expired", userPassword, `account has expired.*701`},
		{"must-change", userPassword, `must change.*773`},
		{"locked", userPassword, `locked.*775`},
	} {
		t.Run(c.account, func(t *testing.T) {
			t.Parallel()
			try(t, s.adSettings(), c.account, c.password).
				want(probe.Failure, `Password: failure: .*the user `+c.account+`: .*`+c.says)
			asService := s.adSettings().
				with("backend.bind_dn", c.account+"@"+s.Domain).
				with("backend.bind_password", secret(c.password))
			try(t, asService, s.Writer, userPassword).
				want(probe.Failure, `Bind: failure: .*the service account .*`+c.says)
		})
	}
}

func TestActiveDirectoryTakesEachFormOfBindName(t *testing.T) {
	t.Parallel()
	s := started(t, startSamba)
	for _, name := range []string{s.BindDN, s.NetBIOSName + `\svc-sps`, `CN=Person\, svc-sps,CN=Users,` + s.BaseDN} {
		try(t, s.adSettings().with("backend.bind_dn", name), s.Writer, userPassword).want(probe.Pass, `Bind: pass`)
	}
}

func TestWrongPasswordCountsOnceWithTwoServers(t *testing.T) {
	t.Parallel()
	first, second := started(t, startSamba), started(t, startStockSamba)
	both := first.adSettings().
		with("backend.encryption.server_certificate_check", object{"enabled": false}).
		with("backend.servers", []any{
			object{"host": first.Host, "port": first.TLSPort}, object{"host": second.Host, "port": second.TLSPort},
		})
	// The right password resets the count, and goes to the first server only.
	right := try(t, both, "counted", userPassword).want(probe.Warning, `127.0.0.1:636 Password: pass`)
	if strings.Contains(right.String(), "127.0.0.2:636 Password") {
		t.Errorf("the password went to the second server too:\n%s", right)
	}
	try(t, both, "counted", wrongSecret).
		want(probe.Failure, `127.0.0.1:636 Password: failure`, `127.0.0.2:636 Password: warning: Not tried`)

	conn, err := first.administer()
	check(t, err)
	defer conn.Close()
	count, err := attribute(conn, first.UserBaseDN, "(sAMAccountName=counted)", "badPwdCount")
	check(t, err)
	if count != "1" {
		t.Errorf("the domain counts %q wrong passwords, want 1", count)
	}
}

func TestRADIUS(t *testing.T) {
	t.Parallel()
	r := started(t, startFreeRADIUS)
	groups := started(t, startOpenLDAP).posixSettings()
	const secretIsRight = `Shared secret: warning: The secret is right.*without Message-Authenticator`
	for name, c := range map[string]struct {
		protocol, user, password string
		status                   probe.Status
		says                     string
	}{
		"PAP":  {"pap", r.Stranger, userPassword, probe.Warning, `Password: pass: .*by PAP`},
		"CHAP": {"chap", r.Stranger, userPassword, probe.Warning, `Password: pass: .*by CHAP`},
		"PAP, wrong password": {
			"pap", r.Stranger, wrongSecret, probe.Failure, `Password: failure: The server rejected`,
		},
		"CHAP, wrong password": {
			"chap", r.Stranger, wrongSecret, probe.Failure, `Password: failure: The server rejected`,
		},
		"CHAP, hashed password": {"chap", r.Hashed, userPassword, probe.Failure, `Password: failure: .*reversible`},
		"challenge": {
			"pap", r.Challenged, userPassword, probe.Failure, `Password: failure: .*challenge \(Enter the code\)`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			try(t, r.over(groups, c.protocol), c.user, c.password).want(c.status, secretIsRight, c.says)
		})
	}
}
