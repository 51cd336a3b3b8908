package workflow_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// startFaultSite returns a site, and a commit that creates, changes and deletes.
func startFaultSite(t *testing.T) (*site, *workflow.Commit) {
	s := startSite(t, sim.Options{})
	file := strings.NewReplacer("name: guest", "name: visitor", "expiration_days: 0", "expiration_days: 30").
		Replace(string(s.file("aaa.yaml")))
	return s, s.approve(s.review([]byte(file)).Review, workflow.Approval{})
}

func TestFaultAtEveryRequestOfAFileOfAll(t *testing.T) {
	s, commit := startFaultSite(t)
	before, skip := s.state(), len(s.server.Requests())
	s.check(commit.Run(t.Context(), workflow.Observer{}).Err())
	after, requests := s.state(), s.server.Requests()[skip:]
	for _, method := range []string{"POST", "PUT", "DELETE"} {
		writes := func(r sim.Request) bool { return r.Method == method && strings.Contains(r.Path, "/aaa/") }
		if !slices.ContainsFunc(requests, writes) {
			t.Fatalf("no %s among %v", method, requests)
		}
	}
	commitAt := slices.Index(requests, sim.Request{Method: "PUT", Path: "/api/transaction"})
	for _, fault := range []fileFault{
		{name: "error", kind: sim.Fail},
		{name: "gateway", kind: sim.Gateway},
		{name: "time-out", kind: sim.Hang, timeout: 100 * time.Millisecond},
		{name: "dropped", kind: sim.Drop},
		{name: "cancelled", cancels: true},
		{name: "hung and cancelled", kind: sim.Hang, cancels: true},
		{name: "network down", kind: sim.Drop, lasts: true},
		{name: "gateway down", kind: sim.Gateway, lasts: true},
	} {
		for at, request := range requests {
			if fault.kind == sim.Hang && fault.cancels && at >= commitAt {
				break // From there on, only the time-out ends a request.
			}
			for _, late := range []bool{false, true} {
				if late && fault.timeout > 0 && request.Method == http.MethodGet {
					continue // A read without a reply is the same either way, and each wait costs time.
				}
				t.Run(fmt.Sprintf("%s/%d %s/after=%t", fault.name, at, request.Method, late), func(t *testing.T) {
					t.Parallel()
					c := fileFaultCase{fileFault: fault, at: at, late: late, before: before, after: after}
					for !c.run(t) {
						c.timeout *= 3
						if c.timeout > time.Minute {
							t.Fatal("requests fail without a fault")
						}
					}
				})
			}
		}
	}
}

type fileFault struct {
	name    string
	kind    sim.FaultKind
	cancels bool
	lasts   bool          // every later request has the same fault
	timeout time.Duration // of each request of the commit; zero for the usual one
}

type fileFaultCase struct {
	fileFault
	at            int // the position among the commit's requests
	late          bool
	before, after []string
}

// failureCount reads a client's request log, and counts the requests that got no reply.
type failureCount struct{ atomic.Int64 }

func (c *failureCount) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte(" failed ")) {
		c.Add(1)
	}
	return len(line), nil
}

// hurry gives the session a new login with a short time-out. It reports false if that login was too slow.
func (s *site) hurry(timeout time.Duration, failures *failureCount) bool {
	target := s.session.Appliance.Target()
	target.Timeout = timeout
	target.Debug = failures
	hurried, err := appliance.Connect(s.t.Context(), target, model.NewSecret(sim.Password))
	if err == nil {
		s.t.Cleanup(hurried.Close)
		err = hurried.Identify(s.t.Context())
	}
	if errors.Is(err, context.DeadlineExceeded) || failures.Load() > 0 {
		return false
	}
	s.check(err)
	s.t.Cleanup(s.session.Appliance.Close)
	s.session.Appliance = hurried
	return true
}

// run reports false, having checked nothing, if the machine was too slow for the time-out.
func (c fileFaultCase) run(t *testing.T) bool {
	s, commit := startFaultSite(t)
	var failures failureCount
	if c.timeout > 0 && !s.hurry(c.timeout, &failures) {
		return false
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen, hung atomic.Int64
	s.server.Intercept(func(sim.Request) sim.Fault {
		n := int(seen.Add(1)) - 1
		switch {
		case n == c.at && c.cancels:
			return sim.Fault{Kind: c.kind, After: c.late, Then: cancel}
		case n == c.at:
			// Only a request that hangs before its time is up has failed by the fault alone.
			return sim.Fault{Kind: c.kind, After: c.late, Then: func() { hung.Store(1 - failures.Load()) }}
		case n > c.at && c.lasts:
			return sim.Fault{Kind: c.kind}
		}
		return sim.Fault{}
	})
	outcome := commit.Run(ctx, workflow.Observer{})
	if c.timeout > 0 && failures.Load() > hung.Load() {
		return false
	}
	if int(seen.Load()) <= c.at {
		t.Fatalf("only %d requests", seen.Load())
	}
	if c.timeout > 0 && failures.Load() != 1 {
		t.Fatalf("%d requests timed out", failures.Load())
	}
	c.checkOutcome(t, s, outcome)
	return true
}

func (c fileFaultCase) checkOutcome(t *testing.T, s *site, outcome workflow.Outcome) {
	truth, state := workflow.NotApplied, c.before
	if len(s.server.Commits()) > 0 {
		truth, state = workflow.Applied, c.after
		s.wantOneCommit()
	}
	s.wantState(string(truth), state)
	if outcome.Status != truth && (!c.lasts || outcome.Status != workflow.Unknown) {
		t.Errorf("it was %s, and is called %s: %q", truth, outcome.Status, outcome.Remarks())
	}
	if len(s.entries()) > 1 {
		t.Errorf("%d history entries", len(s.entries()))
	}
	if s.server.Locked() && !outcome.Result.StillLocked || outcome.Result.StillLocked && !c.lasts {
		t.Errorf("locked=%t after %+v", s.server.Locked(), outcome.Result)
	}
}
