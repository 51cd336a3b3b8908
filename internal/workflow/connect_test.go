package workflow_test

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestConnect(t *testing.T) {
	type change func(*fixture, *workflow.Connection)
	unknown := func(_ *fixture, c *workflow.Connection) { c.Profile.Fingerprint = "" }
	noUser := func(_ *fixture, c *workflow.Connection) { c.Profile.User = "" }
	noPassword := func(_ *fixture, c *workflow.Connection) { c.Password = model.Secret{} }
	unattended := func(f *fixture, _ *workflow.Connection) { f.env.Attended = false }
	choosing := func(_ *fixture, c *workflow.Connection) { c.ChooseMethod = true }
	encrypted := func(f *fixture, c *workflow.Connection) {
		c.Profile.User = ""
		c.Profile.ClientCert = f.encryptedIdentity()
	}
	passphraseSet := func(f *fixture, _ *workflow.Connection) { f.variables[certs.PassphraseVariable] = passphrase }
	passwordFile := func(f *fixture, c *workflow.Connection) { c.Profile.PasswordFile = f.file([]byte(sim.Password)) }
	caFile := func(f *fixture, c *workflow.Connection) { c.Profile.CAFile = f.file(f.server.CAPEM()) }

	for name, c := range map[string]struct {
		scenario  string
		changes   []change
		dialogue  dialogue
		logins    int
		err, told string
	}{
		"all is given":        {logins: 1},
		"password in a file":  {changes: []change{noPassword, passwordFile}, logins: 1},
		"trusted through CA":  {changes: []change{unknown, caFile}, logins: 1},
		"certificate refused": {changes: []change{unknown}, dialogue: dialogue{"Trust it?", "No"}, err: "certificate"},
		"nobody to trust it":  {changes: []change{unknown, unattended}, err: "certificate"},
		"nobody to name":      {changes: []change{noUser, unattended}, err: "Pass --user"},
		"no password at hand": {changes: []change{noPassword, unattended}, err: "SPSAUTH_PASSWORD"},
		"empty password": {
			changes: []change{noPassword}, dialogue: dialogue{"Password", ""}, err: "nothing was entered",
		},
		"all is asked": {
			changes:  []change{unknown, noUser, noPassword},
			dialogue: dialogue{"User on", " admin ", "Password of admin", sim.Password, "Trust it?", "Yes"},
			logins:   1,
		},
		"a refused password is sent once": {
			changes:  []change{noPassword},
			dialogue: dialogue{"Password", sim.Password + " "},
			logins:   1, err: "refused", told: "ends with a space",
		},
		"passphrase asked": {
			scenario: "x509", changes: []change{encrypted}, dialogue: dialogue{"Passphrase", passphrase}, logins: 1,
		},
		"passphrase wrong": {
			scenario: "x509", changes: []change{encrypted}, dialogue: dialogue{"Passphrase", "typo"}, err: "passphrase",
		},
		"passphrase set": {scenario: "x509", changes: []change{encrypted, passphraseSet}, logins: 1},
		"passphrase missing": {
			scenario: "x509", changes: []change{encrypted, unattended}, err: certs.PassphraseVariable,
		},
		"only one method": {changes: []change{choosing}, logins: 1},
		"method chosen": {
			scenario: "v8", changes: []change{choosing}, dialogue: dialogue{"Which", "local"}, logins: 1,
		},
		"method left": {
			scenario: "v8", changes: []change{choosing}, dialogue: dialogue{"Which", leave}, err: "cancel",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: c.scenario})
			connection := f.as(model.Admin)
			for _, change := range c.changes {
				change(f, &connection)
			}
			session, err := run(f, f.env.Connect(connection), c.dialogue...)
			f.wantError(err, c.err)
			f.wantIn(f.told, c.told)
			want(f, "declined", workflow.TrustDeclined(err), slices.Contains(c.dialogue, "No"))
			want(f, "logins", f.logins(), c.logins)
			if err == nil {
				session.Close()
			}
		})
	}
}

func TestTrustIsAskedOnceEvenIfItCannotBeStored(t *testing.T) {
	f := start(t, sim.Options{})
	f.env.Store = store.Store{}
	connection := f.as(model.Admin)
	connection.Profile.Fingerprint = ""
	session := must(f, f.env.Connect(connection), "Trust it?", "Yes")
	session.Close()
	want(f, "fingerprint", session.Profile.Fingerprint, f.server.Fingerprint())
	must(f, f.env.Connect(connection)).Close()
}

func TestAnEndedLoginSessionIsRenewedAndTheWorkRepeated(t *testing.T) {
	f := start(t, sim.Options{})
	session, _ := f.open(model.Admin)
	read := func() *workflow.Flow[model.Value] {
		return workflow.Read(session, "Reading", func(ctx context.Context) (model.Value, error) {
			return session.Appliance.Read(ctx, resource)
		})
	}
	f.server.ExpireSessions()
	_, err := run(f, read(), "has ended", leave)
	want(f, "cancelled", errors.Is(err, workflow.ErrCancelled), true)

	f.env.Attended = false
	_, err = run(f, read())
	want(f, "expired", workflow.Expired(err), true)

	f.env.Attended = true
	live := must(f, read(), "has ended", "typo", "refused the login", sim.Password)
	want(f, "method", model.LoginOf(live).Method, "passwd")
}

func TestACertificateLogsInAgainWithoutItsPassphrase(t *testing.T) {
	f := start(t, sim.Options{Scenario: "x509"})
	connection := f.as("")
	connection.Profile.ClientCert = f.encryptedIdentity()
	session := must(f, f.env.Connect(connection), "Passphrase", passphrase)
	defer session.Close()
	f.server.ExpireSessions()
	must(f, session.LogInAgain(), "with your certificate", "Log in")
	_, err := session.Open(f.Context(), true)
	f.check(err)
}

func TestSaveProfile(t *testing.T) {
	f := start(t, sim.Options{})
	connection := f.as(model.Admin)
	connection.Profile.Fingerprint = ""
	must(f, f.env.Connect(connection), "Trust it?", "Yes").Close()
	url := f.server.URL()

	_, err := f.env.SaveProfile(store.Profile{Name: "lab", URL: url, PasswordFile: "password.txt"}, false)
	f.check(err)
	saved, err := f.env.Store.Profile("lab")
	f.check(err)
	want(f, "fingerprint", saved.Fingerprint, f.server.Fingerprint())
	want(f, "absolute path", filepath.IsAbs(saved.PasswordFile), true)
	_, err = f.env.SaveProfile(saved, true)
	f.check(err)

	for text, profile := range map[string]store.Profile{
		"exists already": saved,
		"https":          {Name: "a", URL: "ftp://sps.example.com"},
		"never holds":    {Name: "b", URL: url, ClientKey: "-----BEGIN PRIVATE KEY-----"},
		"CA file":        {Name: "c", URL: url, CAFile: "no-such-file"},
		"fingerprint":    {Name: "d", URL: url, Fingerprint: "12"},
	} {
		_, err := f.env.SaveProfile(profile, false)
		f.wantError(err, text)
	}
	// Only 'profile add' can replace another profile, and it says so itself.
	_, err = f.env.SaveProfile(saved, false)
	want(f, "a taken name", workflow.Sentences(err), `The profile "`+saved.Name+`" exists already: choose another name.`)
	profiles, _, err := f.env.Store.Profiles()
	f.check(err)
	want(f, "profiles", len(profiles), 1)
}

func TestParseLogin(t *testing.T) {
	for _, name := range []string{"jsmith", `CORP\jsmith`, "jsmith@example.com", "j.cer"} {
		if got := workflow.ParseLogin(" " + name + " "); got.User != name || got.Certificate != "" {
			t.Errorf("%s is not taken for a name: %+v", name, got)
		}
	}
	for _, path := range []string{"./me", "/keys/me.pem", `C:\keys\me`, `.\me`, `keys\me.PFX`} {
		if got := workflow.ParseLogin(path); got.Certificate != path || got.User != "" {
			t.Errorf("%s is not taken for a path: %+v", path, got)
		}
	}
}
