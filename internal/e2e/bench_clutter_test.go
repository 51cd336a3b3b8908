//go:build linux

package e2e

import (
	"bytes"
	"flag"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

var measured = flag.String("measure", "spsauth", "the `binary` that the Clutter benchmarks run")

// clutter fills the history with copies of a real entry. All but the oldest are of other appliances,
// which is the worst case for finding this one's last change.
func (r *rig) clutter(entries int) *rig {
	r.editOneField()
	r.run(*measured, "apply", "login.json", "--yes")
	dir := filepath.Join(r.home, ".local/state/spsauth/history")
	first, err := os.ReadFile(dir + "/000001.json")
	r.check(err)
	for n := 2; n <= entries; n++ {
		name := fmt.Sprintf("sps%d.example.com", n%50)
		copied := strings.NewReplacer(
			`"number": 1,`, fmt.Sprintf(`"number": %d,`, n), r.url, "https://"+name, "sps-demo.example.com", name)
		r.check(os.WriteFile(fmt.Sprintf("%s/%06d.json", dir, n), []byte(copied.Replace(string(first))), 0o600))
	}
	yesterday := time.Now().AddDate(0, 0, -1)
	r.check(os.Chtimes(dir, yesterday, yesterday)) // For two seconds after a commit, the folder is always listed.
	r.run(*measured, "get")                        // It makes the index.
	return r
}

// cost is what runs of a program took of the machine.
type cost struct{ cpu, memory samples }

func (c *cost) add(cmd *exec.Cmd, peakMiB float64) {
	c.cpu = append(c.cpu, (cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()).Seconds()*1000)
	c.memory = append(c.memory, peakMiB)
}

func (c *cost) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(c.cpu.median(), "cpu-ms")
	b.ReportMetric(c.memory.median(), "MiB")
}

// spend runs a command, which must succeed. It polls for the peak memory, since the figure that the
// kernel gives at the exit includes that of the test itself.
func (r *rig) spend(c *cost, args ...string) {
	cmd := r.program(*measured, args...)
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	r.check(cmd.Start())
	peak := 0.0
	for highWater := regexp.MustCompile(`VmHWM:\s*(\d+)`); ; time.Sleep(time.Millisecond) {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		found := highWater.FindSubmatch(status)
		if found == nil { // It has ended.
			break
		}
		peak, _ = strconv.ParseFloat(string(found[1]), 64)
	}
	if err := cmd.Wait(); err != nil {
		r.Fatalf("%v: %v\n%s", args, err, &complaints)
	}
	c.add(cmd, peak/1024)
}

func BenchmarkClutterHistory(b *testing.B) {
	for _, entries := range []int{1, 10_000} {
		r := newRig(b, sim.Options{}).clutter(entries)
		measure := func(name string, run func(*rig, *cost)) {
			b.Run(fmt.Sprintf("%s/entries=%d", name, entries), func(b *testing.B) {
				own := *r
				own.TB = b
				var c cost
				for b.Loop() {
					run(&own, &c)
				}
				c.report(b)
			})
		}
		measure("get", func(r *rig, c *cost) { r.spend(c, "get") })
		measure("get-unindexed", func(r *rig, c *cost) {
			r.check(os.RemoveAll(r.home + "/.local/state/spsauth/history-index.json"))
			r.spend(c, "get")
		})
		measure("editor", func(r *rig, c *cost) {
			m := r.meter(*measured).until("Expiry")
			peak := m.peak()
			m.stop()
			c.add(m.cmd, peak)
		})
		measure("history", func(r *rig, c *cost) { r.spend(c, "history") })
		measure("newest", func(r *rig, c *cost) { r.spend(c, "history", "-n", "20") })
		measure("apply", func(r *rig, c *cost) {
			r.editOneField()
			r.spend(c, "apply", "login.json", "--yes")
		})
	}
}

func BenchmarkClutterProfiles(b *testing.B) {
	for _, entries := range []int{1, 1_000} {
		b.Run(fmt.Sprint("entries=", entries), func(b *testing.B) {
			r := newRig(b, sim.Options{}).clutter(entries)
			var names []string
			for i := range 50 {
				names = append(names, fmt.Sprint("p", i))
				r.run(*measured, "profile", "add", names[i], "--url", r.url, "--user", model.Admin,
					"--ca-file", "ca.pem", "--password-env", "SPSAUTH_PASSWORD")
			}
			var c cost
			for b.Loop() {
				r.spend(&c, "diff", "login.json", "--profile", strings.Join(names, ","))
			}
			c.report(b)
		})
	}
}

// groupChange writes a file that changes one group's member by name, and returns the arguments that
// apply it.
func (r *rig) groupChange() (group string, args []string) {
	for _, key := range r.server.Keys(model.GroupsCollection) {
		group = model.GroupsCollection + "/" + key
		if bytes.Contains(r.server.Body(group), []byte(`"team-00000"`)) {
			break
		}
	}
	member := fmt.Sprintf("user-%05d", 1+len(r.server.Commits())%2)
	r.check(os.WriteFile(r.home+"/group.yaml", []byte("name: team-00000\nmembers: [{name: "+member+"}]\n"), 0o600))
	return group, []string{"apply", "group.yaml", "--resource", group, "--yes"}
}

func BenchmarkClutterAccounts(b *testing.B) {
	r := newRig(b, sim.Options{Accounts: 250})
	for b.Loop() {
		_, args := r.groupChange()
		r.run(*measured, args...)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(r.server.Requests()))/float64(b.N), "requests")
	accounts := len(r.server.Keys(model.UsersCollection)) + len(r.server.Keys(model.GroupsCollection))
	b.ReportMetric(float64(accounts), "accounts")
}

func TestApplyingAGroupReadsEachOtherAccountOnceAndAPipeHearsNothingOfIt(t *testing.T) {
	t.Parallel()
	r := newRig(t, sim.Options{Accounts: 30})
	group, args := r.groupChange()
	output, err := r.program("spsauth", args...).CombinedOutput()
	if err != nil || len(r.server.Commits()) != 1 || bytes.Contains(output, []byte("users of")) {
		t.Fatalf("%v\n%s", err, output)
	}
	reads := map[string]int{}
	for _, request := range r.server.Requests() {
		if request.Method == http.MethodGet {
			reads[strings.TrimPrefix(request.Path, "/api/configuration/")]++
		}
	}
	for _, collection := range []string{model.UsersCollection, model.GroupsCollection} {
		for _, key := range r.server.Keys(collection) {
			account := collection + "/" + key
			if account != group && reads[account] != 1 {
				t.Errorf("%s was read %d times", account, reads[account])
			}
		}
	}
}

func TestATerminalShowsTheReadingOfAccountsAndThenClearsIt(t *testing.T) {
	t.Parallel()
	r := newRig(t, sim.Options{Accounts: 30})
	_, args := r.groupChange()
	m := &meter{rig: r, cmd: r.program("spsauth", args...), size: pty.Winsize{Cols: 100, Rows: 50}}
	file, err := pty.StartWithSize(m.cmd, &m.size)
	r.check(err)
	m.pty = file
	defer m.stop()
	m.until("Reading 20 of").until("users of sps-demo").until("groups of sps-demo").until("applied")
	if strings.Contains(m.screen(), "of sps-demo") {
		t.Errorf("the progress stays:\n%s", m.screen())
	}
}
