package screens

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
)

func TestHistoryShowsACommitAndRevertsIt(t *testing.T) {
	u := edit(t, "radius")
	before := string(u.server.Body(settingsResource))
	u.press("esc 4").sees("No commit to this appliance").press("1").
		fill("Shared secret", "rotated!").review().press("m").write("rotate").press("enter y enter esc 4").
		sees("rotate", "(stored secret) → (new secret)").misses("rotated!").
		press("r").sees("Shared secret (radius1.example.com)").write("demo-radius-secret-1").press("enter").
		sees("This restores what entry 1 replaced", "Revert 1: rotate").press("u c y enter").sees("It reverts entry 1").
		committed(2)
	u.holds(`{"require_commitlog":false,"backend":` + rulesOff + `,"method":{"selection":"radius","authentication_protocol":"pap","servers":[
		{"address":{"selection":"fqdn","value":"radius1.example.com"},"port":1812,"shared_secret":"demo-radius-secret-1"},
		{"address":{"selection":"ip","value":"192.0.2.32"},"port":1812,"shared_secret":"demo-radius-secret-2"}]}}`)
	if string(u.server.Body(settingsResource)) == before {
		t.Fatal("the old secret's key cannot have been used again")
	}
}

func TestADraftComesBackMergedOntoTodaysLive(t *testing.T) {
	u := edit(t, "fresh").choose("Method", "RADIUS").fill("Server 1", "r1.example.com").fill("Shared secret", "first!").
		meddle(func(s map[string]any) { s["require_commitlog"] = true }).restart()
	u.sees("Unfinished draft", "Password → RADIUS").press("enter").sees("Enter this one again").write("second!").
		press("enter").
		sees("r1.example.com", "Require message ○ Off ◉ On").review().press("m").write("back").press("enter y").
		sees("Applied")
	u.restart().misses("Unfinished draft")
}

func TestADraftOfAnotherApplianceIsNotRestoredByDefault(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3").press("ctrl+c k")
	_ = u.close(nil, func(string) {})
	file, left, _ := store.Store{StateDir: u.options.StateDir}.
		AbandonedDraft(u.server.URL(), func(store.Draft) bool { return true })
	left.Appliance = "sps-other"
	if err := file.Save(left); err != nil {
		t.Fatal(err)
	}
	file.Close()

	u = launch(t, u.server, u.options).sees("perhaps of another appliance", "sps-other").press("enter").
		sees("no changes")
	u = u.restart().press("r").review().sees("Lock-out risk", "sps-other").restart()
	u.sees("perhaps of another appliance").press("r").review().sees("Lock-out risk", "sps-other")
}

func TestADraftIsKeptUntilItIsDiscarded(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3").press("ctrl+c k").restart()
	u = u.press("l").sees("no changes").restart().sees("Unfinished draft").press("d").restart().
		misses("Unfinished draft")
	u.fill("Password history", "3").press("ctrl+c y").restart().misses("Unfinished draft")
}

func TestTheDraftIsSavedAsAFileAndLoadedAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "login.yaml")
	u := edit(t, "radius").fill("Port", "1645").fill("Shared secret", "typed!").press("ctrl+f ctrl+u").write(path).
		press("enter").sees("Saved")
	u.press("ctrl+f ctrl+u").write(path).press("enter").sees("Replace it?").press("y").sees("Saved")
	if saved, err := os.ReadFile(path); err != nil || strings.Contains(string(saved), "typed!") {
		t.Fatalf("%v\n%s", err, saved)
	}
	u.press("alt+r y ctrl+o").write(path).press("enter").sees("Loaded, with errors").press("enter").
		sees("Port 1645", "2 changes")
	u.press("ctrl+o").write(file(t, []byte("method: 1\nmethod: 2\n"))).press("enter").
		sees("Not loaded", "f:1:1: error").press("enter").sees("2 changes")
	u.press("ctrl+o").write(path+"x").press("enter").sees("login.yamlx", "Load a settings file")
}

func TestAProfileIsSavedAndOfferedNextTime(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := launch(t, server, Options{ConfigDir: t.TempDir()}).write(server.URL()).fill("User", "admin").
		press("ctrl+f").write("prod").choose("Header colour", "red").choose("Access", "Read-only").press("enter").
		sees("--profile prod").
		moveTo("tab", "User").press("tab").write(sim.Password).press("enter y").sees("prod: admin@", "read-only")
	u.restart().choose("Profile", "prod").sees(server.URL()).press("shift+tab").write(sim.Password).press("enter").
		sees("prod: admin@")
}
