package workflow_test

import (
	"sync"
	"time"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/sim"
)

// drawDuration returns a time on one side or the other of each of the workflow's waits.
func drawDuration(t *rapid.T) time.Duration {
	return pick(t, "duration", 2*time.Second, 45*time.Second, 100*time.Second, 4*time.Minute, 7*time.Minute)
}

// drawEvent returns something that happens to the appliance, whatever spsauth is doing.
func (m *machine) drawEvent(t *rapid.T) func() {
	switch pick(t, "event", "colleague", "colleague", "restart", "lock", "sessions end") {
	case "colleague":
		return m.drawColleague(t)
	case "restart":
		bootTime := drawDuration(t)
		return func() { m.clock.in(bootTime, m.server.Restart()) }
	case "lock":
		held := drawDuration(t) * pick[time.Duration](t, "times", 1, 1, 1, 5)
		return func() { m.clock.in(held, m.server.HoldLock()) }
	}
	return m.server.ExpireSessions
}

// trouble is a fault for some requests in a row.
type trouble struct {
	commit   int // it starts from this commit request of the run, or with 0 from the first request
	skip     int // requests from there
	requests int
	fault    sim.Fault
}

func (m *machine) drawTrouble(t *rapid.T) *trouble {
	tr := &trouble{commit: pick(t, "from commit", 1, 2, 1, 0), requests: 1}
	kind := pick(t, "trouble", "late", "lost", "event", "lost", "slow")
	if kind == "late" {
		delay := drawDuration(t)
		tr.commit = max(1, tr.commit)
		tr.fault = sim.Fault{Kind: pick(t, "fault", sim.Gateway, sim.Drop), Late: true}
		tr.fault.Then = func() {
			m.lateCommits.Add(1)
			m.clock.in(delay, m.finishCommit)
		}
		return tr
	}
	tr.skip = pick(t, "skip", 0, rapid.IntRange(1, 12).Draw(t, "some"))
	tr.fault.After = rapid.Bool().Draw(t, "carried out")
	switch kind {
	case "lost":
		tr.fault.Kind = pick(t, "fault", sim.Gateway, sim.Drop, sim.Fail)
		tr.requests = pick(t, "requests", 1, 2, 3, 6)
		if pick(t, "with an event", false, true) {
			tr.fault.Then = sync.OnceFunc(m.drawEvent(t))
		}
	case "event":
		tr.fault.Then = m.drawEvent(t)
	case "slow":
		tr.fault.Then = func() { m.clock.pass(25 * time.Second) }
	}
	return tr
}

func (m *machine) finishCommit() {
	m.oracle.look()
	m.server.FinishCommit()
	m.lateCommits.Add(-1)
	m.oracle.look()
}

// troubles are those of one run of a commit.
type troubles struct {
	oracle *oracle

	mu      sync.Mutex
	due     []*trouble
	commits int
	struck  bool
}

func (ts *troubles) intercept(r sim.Request) (fault sim.Fault) {
	ts.oracle.look()
	ts.mu.Lock()
	defer ts.mu.Unlock()
	if isCommit(r) {
		ts.commits++
	}
	for _, tr := range ts.due {
		switch {
		case ts.commits < tr.commit, tr.requests == 0:
		case tr.skip > 0:
			tr.skip--
		default:
			tr.requests--
			ts.struck = true
			fault = tr.fault
		}
	}
	return fault
}

func (ts *troubles) haveStruck() bool {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	return ts.struck
}
