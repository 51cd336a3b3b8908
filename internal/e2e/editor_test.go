//go:build unix

package e2e

import (
	"encoding/json"
	"net/http"
	"regexp"
	"syscall"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/sps"
)

const (
	settingsPath = "aaa/settings"

	radiusHost = "radius.example.com"
	// sharedSecret spells keys and commands, which must stay text.
	sharedSecret = "up end?q-Zx9"
)

func TestDemoCommitsKeysSentInOneBurst(t *testing.T) {
	t.Parallel()
	term := startTerminal(t, command(t, "spsauth", "demo"))
	term.waitFor("Method")
	term.resize(80, 40)
	term.send(f4)
	client, err := sps.New(sps.Config{
		Address:     term.waitForMatch(`Address +(https://127\.0\.0\.1:\d+)\s`)[1],
		Fingerprint: shownFingerprint(term),
	})
	check(t, err)
	defer client.Close()
	term.send(enter)

	commitRADIUS(term)
	term.waitFor("Applied")

	check(t, client.Login(t.Context(), "admin", sim.Password))
	settings, err := client.Get(t.Context(), settingsPath)
	check(t, err)
	if reference := wantRADIUS[struct{ Key string }](t, settings.Body); reference.Key == "" {
		t.Errorf("the server has no shared secret: %s", settings.Body)
	}
	if err := client.Begin(t.Context()); err != nil {
		t.Errorf("another administrator cannot take the lock: %v", err)
	}
	term.send("q")
	term.wantExit(0)
	term.wantNeverShown(sharedSecret)
}

func TestFirstUseAsksAboutTheCertificateThenCommits(t *testing.T) {
	t.Parallel()
	server := startSimulator(t)
	term := startTerminal(t, command(t, "spsauth", "--url", server.URL()))
	term.waitFor("Password")
	term.send("admin", tab, sim.Password, enter)
	if got := shownFingerprint(term); got != server.Fingerprint() {
		t.Errorf("the question shows %s, want %s", got, server.Fingerprint())
	}
	if requests := server.Requests(); len(requests) > 0 {
		t.Errorf("sent before the certificate was trusted: %v", requests)
	}
	term.send("y")
	term.waitFor("Method")
	term.resize(140, 40)

	commitRADIUS(term)
	term.waitFor("Applied")

	if got, _ := server.Secret(wantRADIUS[string](t, server.Body(settingsPath))); got != sharedSecret {
		t.Errorf("the shared secret is %q, want %q", got, sharedSecret)
	}
	if commits := len(server.Commits()); commits != 1 || server.Locked() {
		t.Errorf("%d commits, locked %t; want one commit and no lock", commits, server.Locked())
	}
	term.send("q")
	term.wantExit(0)
	term.wantNeverShown(sharedSecret, sim.Password)
}

func TestSignalDuringAWriteRollsBack(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]syscall.Signal{"SIGTERM": syscall.SIGTERM, "SIGHUP": syscall.SIGHUP} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, staged := startSimulator(t), make(chan struct{}, 1)
			before := string(server.Body(settingsPath))
			server.Intercept(func(r sim.Request) sim.Fault {
				if r.Method == http.MethodPut && r.Path == "/api/configuration/"+settingsPath {
					return sim.Fault{Kind: sim.Hang, After: true, Then: func() { staged <- struct{}{} }}
				}
				return sim.Fault{}
			})
			// The time-out outlasts the test's patience, so only the signal can end the write.
			term := startTerminal(t, command(t, "spsauth", "--url", server.URL(), "--fingerprint", server.Fingerprint(), "--user", "admin", "--timeout", "1h"))
			term.waitFor("Password")
			term.send(sim.Password, enter)
			term.waitFor("Method")
			commitRADIUS(term)
			term.await("the write", staged)
			if !server.Locked() {
				t.Fatal("the write was made without the lock")
			}

			term.signal(signal)

			term.wantExit(2)
			if server.Locked() {
				t.Error("the configuration is still locked")
			}
			if after := string(server.Body(settingsPath)); after != before || len(server.Commits()) > 0 {
				t.Errorf("%d commits; the settings went from\n%s\nto\n%s", len(server.Commits()), before, after)
			}
			term.waitFor("Not applied")
			term.wantNeverShown(sharedSecret, sim.Password)
		})
	}
}

func startSimulator(t *testing.T) *sim.Server {
	t.Helper()
	server, err := sim.Start(sim.Options{})
	check(t, err)
	t.Cleanup(server.Close)
	return server
}

// shownFingerprint waits for a whole SHA-256 fingerprint, which may be broken over lines.
func shownFingerprint(term *terminal) string {
	term.t.Helper()
	const octet = `[0-9A-F]\W*[0-9A-F]`
	shown := term.waitForMatch(`\b(?:` + octet + `\W*:\W*){31}` + octet)[0]
	return "SHA256:" + regexp.MustCompile(`[^0-9A-F:]`).ReplaceAllString(shown, "")
}

// commitRADIUS starts on the Method field of a fresh appliance, and ends by confirming the commit.
func commitRADIUS(term *terminal) {
	term.t.Helper()
	term.send(right, tab, tab, radiusHost, tab, ctrlU, "1645", tab, sharedSecret)
	term.waitFor("1645")
	term.send(ctrlS)
	term.waitForMatch(`Password +→ +RADIUS`)
	term.send("u", "c") // without the confirmation, as the server is made up
	term.waitForMatch(`Commit \d+ change`)
	term.send("y")
}

// wantRADIUS checks that a settings body has what commitRADIUS typed, and returns the reference to
// the shared secret: an object over HTTP, a bare key from the simulator itself.
func wantRADIUS[Reference any](t *testing.T, body []byte) Reference {
	t.Helper()
	type address struct{ Selection, Value string }
	var settings struct {
		Method struct {
			Selection string
			Servers   []struct {
				Address      address
				Port         int
				SharedSecret Reference `json:"shared_secret"`
			}
		}
	}
	check(t, json.Unmarshal(body, &settings))
	if settings.Method.Selection != "radius" || len(settings.Method.Servers) != 1 {
		t.Fatalf("want RADIUS with one server: %s", body)
	}
	server := settings.Method.Servers[0]
	if server.Address != (address{"fqdn", radiusHost}) || server.Port != 1645 {
		t.Errorf("want %s, port 1645: %s", radiusHost, body)
	}
	return server.SharedSecret
}
