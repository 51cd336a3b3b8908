package screens

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func asAuditor(t testing.TB, options sim.Options) *user {
	t.Helper()
	server := simulate(t, options)
	o := as("auditor", server)
	o.Start, o.Profile.ReadOnly = "access", true
	return launch(t, server, o)
}

func TestTheViewsOfAccess(t *testing.T) {
	asAuditor(t, sim.Options{}).moveTo("down", "auth-write").looksLike("access-groups").
		press("tab").looksLike("access-privileges").
		press("tab").moveTo("down", "operator").looksLike("access-users").
		press("tab down down").looksLike("access-matrix").
		press("G").press(strings.Repeat("right ", 20)).looksLike("access-matrix-scrolled")
}

func TestWhoCanChangeSSH(t *testing.T) {
	asAuditor(t, sim.Options{}).press("tab /").write("ssh").sees("/special/ssh", "write ssh-write", "read ssh-view").
		misses("RDP").
		press("enter tab tab").sees("ssh-view", "SSH").misses("RDP", "auth-view").press("esc").sees("auth-view")
}

func TestOddRowsAreMarkedAndStayText(t *testing.T) {
	u := asAuditor(t, sim.Options{ACLs: []sim.ACL{{Group: "=cmd|\x1b[2J", Objects: []string{"/pages/x\x07"}, Permission: "write"}}})
	u.sees(`=cmd|\x1b[2J`, "No local group has this name", `/pages/x\a`)
	if raw := u.View().Content; strings.Contains(raw, "\x1b[2J") || strings.Contains(raw, "\x07") {
		t.Fatalf("an escape code reached the terminal: %q", raw)
	}
	path := filepath.Join(t.TempDir(), "a.csv")
	u.press("/").write("cmd").press("enter e ctrl+u").write(path).press("enter").sees("Saved")
	got, err := os.ReadFile(path)
	if want := "group,privilege,object,permission,notes\n'=cmd|\\x1b[2J,/pages/x\\a,/pages/x\\a,write,no such local group\n"; err != nil || string(got) != want {
		t.Fatalf("%v\n%s", err, got)
	}
}

func TestAnAccountGetsThePartThatItMayRead(t *testing.T) {
	for denied, want := range map[string][]string{
		"/users":    {"Local users and groups could not be read", "/special/auth", "auth-view"},
		"/acls":     {"The ACLs could not be read", "api"},
		"/settings": {"auth-view"},
	} {
		u := asAuditor(t, sim.Options{}).failing(http.MethodGet, denied, sim.Fault{Kind: sim.Deny}).restart()
		u.sees(want...).misses("No local group has")
	}
}

func TestTabsLoadWhenFirstOpenedAndCanBeRetried(t *testing.T) {
	u := edit(t, "fresh")
	for _, r := range u.server.Requests() {
		if strings.Contains(r.Path, "acls") || strings.Contains(r.Path, "local_database") {
			t.Fatalf("%s was read before its tab was opened", r.Path)
		}
	}
	u.failing(http.MethodGet, "/acls", sim.Fault{Kind: sim.Fail}).press("esc 3").sees("failed").
		failing("", "", sim.Fault{}).press("enter").sees("auth-view")
}

func TestReadOnlyModeSendsOnlyGETs(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "radius"})
	options := as(model.Admin, server)
	options.Profile.ReadOnly, options.StateDir = true, t.TempDir()
	u := launch(t, server, options).sees("read-only")
	for tab := range len(u.row.tabs) {
		for range 12 {
			for key := range strings.FieldsSeq("right x enter space a d p r ctrl+x ctrl+n ctrl+r ctrl+o ctrl+s c y ctrl+l tab down") {
				u.nav.cancelDialogs()
				u.nav.ShowTabs()
				u.row.enter(tab)
				u.press(key)
			}
		}
	}
	for _, r := range server.Requests() {
		if r.Method != http.MethodGet {
			t.Errorf("%s %s was sent", r.Method, r.Path)
		}
	}
	if len(u.changes()) > 0 {
		t.Errorf("the draft was edited: %v", u.changes())
	}
}

// BenchmarkAccess measures a key with its redraw. MiB is all that the Go runtime holds from the
// system, the simulator's share included.
func BenchmarkAccess(b *testing.B) {
	for _, rows := range []int{1_000, 10_000} {
		acls := make([]sim.ACL, rows)
		for i := range acls {
			acls[i] = sim.ACL{Group: fmt.Sprintf("team-%05d", i), Objects: []string{fmt.Sprintf("/pages/area-%d", i%200), "/special/ssh"}, Permission: "read"}
		}
		u := asAuditor(b, sim.Options{ACLs: acls}).resize(140, 40)
		for _, run := range []struct{ name, enter, keys string }{
			{"filter", "/", "9 backspace"}, {"matrix", "esc shift+tab", "right down"}, {"matrix-filter", "/", "9 backspace"},
		} {
			u.press(run.enter)
			b.Run(fmt.Sprintf("%s/rows=%d", run.name, rows), func(b *testing.B) {
				keys := strings.Fields(run.keys)
				for i := 0; b.Loop(); i++ {
					u.press(keys[i%2])
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				b.ReportMetric(float64(memory.Sys-memory.HeapReleased)/(1<<20), "MiB")
			})
		}
	}
}
