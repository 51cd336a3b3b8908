//go:build unix

package e2e

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
)

func TestKilledEditorOffersItsDraftBack(t *testing.T) {
	t.Parallel()
	server := startSimulator(t)
	cmd := command(t, "spsauth", "--url", server.URL(), "--fingerprint", server.Fingerprint(), "--user", "admin")
	cmd.Env = append(cmd.Env, "SPSAUTH_PASSWORD="+sim.Password)
	term := startTerminal(t, cmd)
	term.waitFor("Method")
	// The port comes last, so a draft that has it was saved after the secret was typed.
	term.send(right, tab, tab, radiusHost, tab, tab, sharedSecret, "\x1b[Z", ctrlU, "1645", tab)
	if draft := awaitDraft(term, `"port": 1645`); bytes.Contains(draft, []byte(sharedSecret)) {
		t.Errorf("the draft holds the secret: %s", draft)
	}
	term.signal(syscall.SIGKILL)
	if code := term.exitCode(); code != -1 {
		t.Fatalf("exit code %d, want a kill", code)
	}
	check(t, server.Change(settingsPath, func(body map[string]any) { body["banner"] = "Added meanwhile" }))

	term = startTerminal(t, again(t, cmd))
	term.answer(exchange{"Unfinished draft", ""}, exchange{"Enter this one again", sharedSecret})
	term.waitFor("Your draft is restored")
	term.send(ctrlS)
	term.waitForMatch(`Password +→ +RADIUS`)
	term.send("u", "c")
	term.waitForMatch(`Commit \d+ change`)
	term.send("y")
	term.waitFor("Applied")

	body := server.Body(settingsPath)
	if got, _ := server.Secret(wantRADIUS[string](t, body)); got != sharedSecret || !bytes.Contains(body, []byte("Added meanwhile")) {
		t.Errorf("want the secret %q and the other change; got %q and %s", sharedSecret, got, body)
	}
	term.send("q")
	term.wantExit(0)
	if left := drafts(term); len(left) > 0 {
		t.Errorf("a draft outlived its commit: %s", left)
	}
}

func drafts(term *terminal) (contents [][]byte) {
	paths, err := filepath.Glob(filepath.Join(term.cmd.Dir, "state", "spsauth", "drafts", "*.json"))
	check(term.t, err)
	for _, path := range paths {
		content, err := os.ReadFile(path)
		check(term.t, err)
		contents = append(contents, content)
	}
	return contents
}

// awaitDraft returns the stored draft once it has the text. Saving shows nothing, so it has to poll.
func awaitDraft(term *terminal, text string) []byte {
	term.t.Helper()
	for look, giveUp := time.Tick(5*time.Millisecond), time.After(patience); ; {
		stored := drafts(term)
		if i := slices.IndexFunc(stored, func(draft []byte) bool { return bytes.Contains(draft, []byte(text)) }); i >= 0 {
			return stored[i]
		}
		select {
		case <-look:
		case <-giveUp:
			term.t.Fatalf("no draft has %s: %s\n%s", text, stored, term.screen())
		}
	}
}
