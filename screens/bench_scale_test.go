//go:build linux

package screens

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/sys/unix"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func (u *user) processorTime(clock int32) time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(clock, &now); err != nil {
		u.Fatal(err)
	}
	return time.Duration(now.Nano())
}

// reportProcessorTime reports what the process uses until stop is called, the simulator included.
func (u *user) reportProcessorTime(b *testing.B) (stop func()) {
	start := u.processorTime(unix.CLOCK_PROCESS_CPUTIME_ID)
	return func() {
		used := u.processorTime(unix.CLOCK_PROCESS_CPUTIME_ID) - start
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(used.Seconds()*1000/float64(b.N), "cpu-ms")
	}
}

// longestTurn presses a key, and returns the longest that the update loop was busy until the editor
// is idle again. That is how long another key could have had to wait.
func (u *user) longestTurn(key tea.KeyPressMsg) (longest time.Duration) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for msg := tea.Msg(key); ; msg = <-u.messages {
		start := u.processorTime(unix.CLOCK_THREAD_CPUTIME_ID)
		u.deliver(msg)
		longest = max(longest, u.processorTime(unix.CLOCK_THREAD_CPUTIME_ID)-start)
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
			defer u.reportProcessorTime(b)()
			for b.Loop() {
				longest += u.longestTurn(tea.KeyPressMsg{Code: 'l', Mod: tea.ModCtrl})
			}
			u.sees("read from the appliance again")
			b.ReportMetric(longest.Seconds()*1000/float64(b.N), "ms-longest-turn")
		})
	}
}

// BenchmarkHistoryTab measures from the tab's key to its list.
func BenchmarkHistoryTab(b *testing.B) {
	for _, entries := range []int{1, 1_000, 10_000} {
		b.Run(fmt.Sprint("entries=", entries), func(b *testing.B) {
			u := edit(b, "fresh").withHistory(entries).press("esc")
			defer u.reportProcessorTime(b)()
			for b.Loop() {
				u.press("3")
				u.row.tabs[3].Forget()
				u.press("4").sees(fmt.Sprintf("change %d.", entries))
			}
		})
	}
}
