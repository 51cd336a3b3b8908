//go:build servers && unix

package e2e

import (
	"errors"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/sps"
)

// reach is how far a login gets with the AAA settings.
type reach string

const (
	refused  reach = "refused"
	shutOut  reach = "logged in without privilege"
	readOnly reach = "reads"
	writes   reach = "writes"
)

func TestSimulatorLogsInThroughRealServers(t *testing.T) {
	t.Parallel()
	posix := started(t, startOpenLDAP)
	ad := started(t, startSamba)
	radius := started(t, startFreeRADIUS)
	people := func(d directory) map[string]reach {
		return map[string]reach{
			d.Writer:      writes,
			d.Viewer:      readOnly,
			d.Outsider:    shutOut,
			"nobody":      refused,
			radius.Writer: refused,
		}
	}
	for name, c := range map[string]struct {
		settings settings
		want     map[string]reach
	}{
		"OpenLDAP":            {posix.posixSettings(), people(posix.directory)},
		"OpenLDAP mutual TLS": {posix.Mutual.posixSettings().presenting(posix.Client), people(posix.Mutual)},
		"Samba":               {ad.adSettings(), people(ad.directory)},
		"Samba accounts": {
			ad.adSettings(), map[string]reach{"primary": writes, "nested": shutOut, "disabled": refused},
		},
		"PAP": {radius.over(passwordSettings(), "pap"), map[string]reach{
			radius.Writer:     writes,
			radius.Viewer:     readOnly,
			radius.Hashed:     writes,
			radius.Challenged: refused,
		}},
		"CHAP": {
			radius.over(passwordSettings(), "chap"), map[string]reach{radius.Writer: writes, radius.Hashed: refused},
		},
		"RADIUS with Samba groups": {
			radius.over(ad.adSettings(), "pap"), map[string]reach{radius.Stranger: writes, ad.Viewer: refused},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := startSimulator(t)
			mustApply(t, server, c.settings)
			want := func(user, password string, want reach) {
				t.Helper()
				got := logIn(t, server, user, password)
				if got != want {
					t.Errorf("%s with %q: %s, want %s", user, password, got, want)
				}
			}
			for user, reach := range c.want {
				want(user, userPassword, reach)
				want(user, sim.Password, refused)
			}
			want("admin", sim.Password, writes)
		})
	}
}

func logIn(t *testing.T, server *sim.Server, user, password string) reach {
	t.Helper()
	ctx := t.Context()
	client, err := sps.New(sps.Config{Address: server.URL(), Fingerprint: server.Fingerprint()})
	check(t, err)
	defer client.Close()
	stoppedBy := func(err, refusal error) bool {
		t.Helper()
		if !errors.Is(err, refusal) {
			check(t, err)
		}
		return err != nil
	}
	if stoppedBy(client.Login(ctx, user, password), sps.ErrBadCredentials) {
		return refused
	}
	if _, err := client.Get(ctx, settingsPath); stoppedBy(err, sps.ErrForbidden) {
		return shutOut
	}
	if stoppedBy(client.Begin(ctx), sps.ErrForbidden) {
		return readOnly
	}
	err = client.Put(ctx, settingsPath, []byte(`{
		"method": {"selection": "passwd"}, "require_commitlog": false, "backend": {
		"selection": "local", "cracklib_enabled": false, "expiration_days": 0,
		"minimum_password_strength": "disabled", "remember_previous_passwords": 0}}`))
	check(t, client.Rollback(ctx))
	if stoppedBy(err, sps.ErrForbidden) {
		return readOnly
	}
	return writes
}
