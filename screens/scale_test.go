package screens

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/spsauth/spsauth/model"
)

// withHistory gives the appliance entries that change one field, called "change 1." and so on.
func (u *user) withHistory(entries int) *user {
	u.Helper()
	const format = `{"version": 1, "number": %d, "origin": %q, "outcome": "applied", "message": "change %[1]d.",
		"writes": [{"resource": "aaa/settings", "before": %[3]s, "after": %s}]}`
	live := u.draft().Live(model.SettingsResource)
	before := live.With(model.Path{"backend", "expiration_days"}, model.Number("77"))
	dir := filepath.Join(u.options.StateDir, "history")
	err := os.MkdirAll(dir, 0o700)
	for n := 1; n <= entries && err == nil; n++ {
		text := fmt.Appendf(nil, format, n, u.server.URL(), before.Body(), live.Body())
		err = os.WriteFile(filepath.Join(dir, fmt.Sprintf("%06d.json", n)), text, 0o600)
	}
	if err != nil {
		u.Fatal(err)
	}
	return u
}

func TestTheHistoryTabReadsOldEntriesOnlyWhenTheyAreWanted(t *testing.T) {
	u := edit(t, "fresh").withHistory(250)
	if err := os.WriteFile(filepath.Join(u.options.StateDir, "history", "000002.json"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	u.press("esc 4").sees("change 250.").misses("cannot be read").
		press("G").sees("1 file cannot be read").press("G").sees("change 1.", "77 → 0")
	u.restart().press("esc 4 /").write("change 7.").sees("Entry 7,", "77 → 0").
		press("enter r").sees("0 → 77")
}
