package appliance_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const newSecret = "new-bind-secret"

type faultMode struct {
	name    string
	kind    sim.FaultKind
	cancels bool
	lasts   bool // every later request has the same fault
}

// failureLog reads the client's request log, to notice a request that failed without a fault.
type failureLog struct{ expected, unexpected atomic.Bool }

func (b *failureLog) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte(" failed ")) && !b.expected.Swap(false) {
		b.unexpected.Store(true)
	}
	return len(line), nil
}

func withNewSecret(t tester, live model.Value) model.Draft {
	return edit(t, model.Draft{}.Track(settings, live), "Bind password="+newSecret, "Bind name=cn=new,dc=example")
}

func TestFaultAtEveryRequest(t *testing.T) {
	server, a := open(t, sim.Options{Scenario: "posix"})
	d := withNewSecret(t, draft(t, a).Live(settings))
	skip := len(server.Requests())
	wantApplied(t, server, commit(t, a, d, ""))
	requests := server.Requests()[skip:]

	for _, m := range []faultMode{
		{name: "error", kind: sim.Fail},
		{name: "gateway", kind: sim.Gateway},
		{name: "time-out", kind: sim.Hang},
		{name: "dropped", kind: sim.Drop},
		{name: "cancelled", cancels: true},
		{name: "network down", kind: sim.Drop, lasts: true},
		{name: "gateway down", kind: sim.Gateway, lasts: true},
	} {
		for at, request := range requests {
			for _, after := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s/%d %s/after=%t", m.name, at, request.Method, after), func(t *testing.T) {
					t.Parallel()
					c := faultCase{faultMode: m, at: at, commitAt: slices.IndexFunc(requests, isCommit), after: after}
					if m.kind == sim.Hang {
						c.timeout = 150 * time.Millisecond
					}
					for !c.run(t) {
						c.timeout *= 3
						if c.timeout == 0 || c.timeout > time.Minute {
							t.Fatal("requests fail without a fault")
						}
					}
				})
			}
		}
	}
}

type faultCase struct {
	faultMode
	at, commitAt int // positions among the commit's requests
	after        bool
	timeout      time.Duration
}

// run reports false, having checked nothing, if the machine was too slow for the time-out.
func (c faultCase) run(t *testing.T) bool {
	server, noTimeout := open(t, sim.Options{Scenario: "posix"})
	before := server.Body(settings)
	d := withNewSecret(t, draft(t, noTimeout).Live(settings))
	var failures failureLog
	target := targetOf(server, model.Admin)
	target.Timeout, target.Debug = c.timeout, &failures
	a, err := appliance.Connect(t.Context(), target, model.NewSecret(sim.Password))
	if errors.Is(err, context.DeadlineExceeded) {
		return false
	}
	check(t, err)
	defer a.Close()

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen, commits atomic.Int64
	server.Intercept(func(r sim.Request) sim.Fault {
		if isCommit(r) {
			commits.Add(1)
		}
		n := int(seen.Add(1)) - 1
		switch {
		case n == c.at:
			return sim.Fault{Kind: c.kind, After: c.after, Then: func() {
				failures.expected.Store(true)
				if c.cancels {
					cancel()
				}
			}}
		case n > c.at && c.lasts:
			return sim.Fault{Kind: c.kind}
		}
		return sim.Fault{}
	})
	r := a.Commit(ctx, d.Plan(a.Situation()), appliance.CommitOptions{})
	if c.kind == sim.Hang && failures.unexpected.Load() {
		return false
	}
	server.Intercept(nil)

	if int(seen.Load()) <= c.at || commits.Load() > 1 {
		t.Fatalf("%d requests, of which %d to commit", seen.Load(), commits.Load())
	}
	c.checkResult(t, server, before, r)
	if c.lasts && len(server.Commits()) == 0 {
		wantApplied(t, server, commit(t, a, d, ""))
	}
	return true
}

func (c faultCase) checkResult(t *testing.T, server *sim.Server, before []byte, r appliance.Result) {
	backend := committed(t, server, settings).Get("backend")
	secret, _ := server.Secret(backend.Get("bind_password").Text())
	want := appliance.NotApplied
	if secret == newSecret && backend.Get("bind_dn").Text() == "cn=new,dc=example" {
		want = appliance.Applied
	} else if !bytes.Equal(before, server.Body(settings)) || secret != "demo-bind-secret" {
		t.Fatalf("half applied: %v", backend)
	}
	if c.cancels && (want == appliance.Applied) != (c.at >= c.commitAt) {
		t.Errorf("%s, though cancellation counts exactly until the commit request", want)
	}
	if c.lasts && c.at == c.commitAt {
		want = appliance.Unknown
	}
	wantErr := want != appliance.Applied || c.lasts
	if r.Outcome != want || (r.Err != nil) != wantErr || len(r.Differences) > 0 {
		t.Errorf("want %s, got %+v", want, r)
	}
	if server.Locked() && !r.StillLocked || r.StillLocked && !c.lasts {
		t.Errorf("locked=%t after %+v", server.Locked(), r)
	}
}

func TestCancellationEndsAHungRequest(t *testing.T) {
	t.Parallel()
	server, a := open(t, sim.Options{})
	plan := draft(t, a, "Password history=3").Plan(a.Situation())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	server.Intercept(func(sim.Request) sim.Fault {
		server.Intercept(nil)
		return sim.Fault{Kind: sim.Hang, After: true, Then: cancel}
	})
	wantRefused(t, server, a.Commit(ctx, plan, appliance.CommitOptions{}), context.Canceled)
}

func TestLostReplyIsSettledAfterTheCommitEndedTheLogin(t *testing.T) {
	outcomes := map[string]appliance.Outcome{model.Admin: appliance.Applied, "operator": appliance.Unknown}
	for user, want := range outcomes {
		switches := sim.Switches{MethodChangeEndsSessions: true}
		server := start(t, sim.Options{Scenario: "radius", Servers: true, Switches: switches})
		a := connect(t, targetOf(server, user))
		atCommit(server, sim.Fault{Kind: sim.Drop, After: true})
		r := commit(t, a, draft(t, a, "Method=Password"), "")
		if r.Outcome != want || r.StillLocked {
			t.Errorf("%s: want %s, got %+v", user, want, r)
		}
	}
}

func TestLostReplyIsUnknownIfLiveIsNeitherOldNorNew(t *testing.T) {
	server, a := open(t, sim.Options{})
	atCommit(server, sim.Fault{Kind: sim.Drop, After: true, Then: func() { changeExpiry(t, server) }})
	r := commit(t, a, draft(t, a, "Password history=3", "Expiry in days=7"), "")
	if r.Outcome != appliance.Unknown || !errors.Is(r.Err, sps.ErrNoReply) || server.Locked() {
		t.Errorf("got %+v", r)
	}
}
