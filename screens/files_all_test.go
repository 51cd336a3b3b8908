package screens

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// saveAll saves all of AAA from the form of firmware 6, and returns the file's path.
func (u *user) saveAll() string {
	u.Helper()
	path := filepath.Join(u.TempDir(), "aaa.yaml")
	u.press("ctrl+f up right").sees("◉ All of AAA").press("down ctrl+u").write(path).press("enter").sees("Saved")
	return path
}

func TestAllOfAAAIsSavedWithTheDraftAndLoadedElsewhere(t *testing.T) {
	path := edit(t, "fresh").fill("Password history", "3").press("alt+2").addUser("dana", "Dana-pass1", "auth-view").
		moveTo("down", "guest").press("d alt+1").saveAll()
	text := readFile(t, path)
	if !strings.Contains(text, "{env: SPS_DANA_PASSWORD}") || strings.Contains(text, "Dana-pass1") {
		t.Fatalf("the new password is not a variable:\n%s", text)
	}

	u := edit(t, "fresh").press("ctrl+o").write(path).press("enter").sees("Only on the appliance", "guest").
		press("d").sees("lacks 1 secret", "Password (dana)").enters("Dana-pass2").
		sees("Password history 3", "3 changes")
	u.press("ctrl+z").sees("no changes").press("ctrl+y").commit().sees("Applied").committed(1)
	u.logsIn("dana", "Dana-pass2", true).press("enter alt+2").misses("guest")
}

func TestLoadingAllOfAAAKeepsExtraObjectsAndNamesOtherACLs(t *testing.T) {
	path := edit(t, "fresh").press("alt+2").moveTo("down", "guest").press("d alt+1").saveAll()
	text := strings.Replace(readFile(t, path), "group: vnc-view\n    permission: read", "group: vnc-view\n    permission: write", 1)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	edit(t, "fresh").press("ctrl+o").write(path).press("enter enter").
		sees("Only the web interface", "read on the appliance, write in the file").press("enter alt+2").sees("guest")
}

func TestTheListOfObjectsSavesAndLoadsAllOfAAA(t *testing.T) {
	path := filepath.Join(t.TempDir(), "aaa.json")
	u := later(t).moveTo("down", "Login method RADIUS").press("d ctrl+f ctrl+u").write(path).press("enter").
		sees("Saved")
	u.press("alt+r y ctrl+o").write(path).press("enter").sees("Only on the appliance", "RADIUS").press("d").
		sees("1 change")
	edit(t, "fresh").press("ctrl+o").write(path).press("enter").
		sees("Not loaded", "for firmware 7 or later", "no changes")
}
