package screens

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// withHistory gives the editor's appliance entries that change one field of its settings, called "change 1." and so on.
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

// longestTurn presses a key, and returns the longest that the update loop was busy until the editor
// is idle again. That is how long another key could have had to wait.
func (u *user) longestTurn(key tea.KeyPressMsg) (longest time.Duration) {
	for msg := tea.Msg(key); ; msg = <-u.messages {
		start := time.Now()
		u.deliver(msg)
		longest = max(longest, time.Since(start))
		if !u.runner.Busy() {
			return longest
		}
	}
}

// BenchmarkReload measures Ctrl+L on the Users tab, with that many users and as many groups.
func BenchmarkReload(b *testing.B) {
	for _, accounts := range []int{400, 1_600, 5_000} {
		b.Run(fmt.Sprint("accounts=", accounts), func(b *testing.B) {
			server := simulate(b, sim.Options{Accounts: accounts, Switches: sim.Switches{ItemBodies: true}})
			u := launch(b, server, as(model.Admin, server)).press("esc 2").sees("admin")
			var longest time.Duration
			for b.Loop() {
				longest += u.longestTurn(tea.KeyPressMsg{Code: 'l', Mod: tea.ModCtrl})
			}
			u.sees("Read live again")
			b.ReportMetric(longest.Seconds()*1000/float64(b.N), "ms-longest-turn")
		})
	}
}

// BenchmarkHistoryTab measures from the tab's key to its list.
func BenchmarkHistoryTab(b *testing.B) {
	for _, entries := range []int{1, 1_000, 10_000} {
		b.Run(fmt.Sprint("entries=", entries), func(b *testing.B) {
			u := edit(b, "fresh").withHistory(entries).press("esc")
			for b.Loop() {
				u.press("3")
				u.row.tabs[3].Forget()
				u.press("4").sees(fmt.Sprintf("change %d.", entries))
			}
		})
	}
}
