//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// curl makes one call of the vendor's recipe, in which each is a process and a connection of its own.
func (r *rig) curl(route string, args ...string) {
	r.Helper()
	r.run("curl", append([]string{
		"--disable", "--silent", "--show-error", "--fail-with-body", "--cacert", "ca.pem",
		"--cookie", "cookies", "--cookie-jar", "cookies", r.url + "/api/" + route,
	}, args...)...)
}

func (r *rig) curlGet() {
	r.curl("authentication", "--basic", "--user", "admin:"+sim.Password)
	r.curl("configuration/" + settingsPath)
}

func (r *rig) curlApply() {
	r.editOneField()
	r.curlGet()
	r.curl("transaction", "--data", "")
	r.curl("configuration/"+settingsPath, "-X", "PUT", "--data", "@login.json")
	r.curl("transaction", "-X", "PUT", "--data", `{"status": "commit"}`)
}

func (r *rig) get() { r.run("spsauth", "get") }

func (r *rig) apply() {
	r.editOneField()
	r.run("spsauth", "apply", "login.json", "--yes")
}

// editOneField writes login.json: a fresh appliance's settings, with a value that live has not had yet.
func (r *rig) editOneField() {
	doc, err := model.ParseDocument(settingsPath, r.server.Body(settingsPath))
	r.check(err)
	days := model.Number(strconv.Itoa(30 + len(r.server.Commits())))
	r.check(os.WriteFile(r.home+"/login.json", doc.With(model.Path{"backend", "expiration_days"}, days).Body(), 0o600))
}

func BenchmarkGet(b *testing.B) {
	r := newRig(b, sim.Options{}).distant()
	var own, curl samples
	for b.Loop() {
		own.time(r.get)
		curl.time(r.curlGet)
	}
	reportAgainst(b, own, "curl", curl)
}

func BenchmarkApply(b *testing.B) {
	r := newRig(b, sim.Options{}).distant()
	var own, curl samples
	for b.Loop() {
		own.time(r.apply)
		curl.time(r.curlApply)
	}
	if commits := len(r.server.Commits()); commits != 2*len(own) {
		b.Fatalf("%d commits, want %d", commits, 2*len(own))
	}
	reportAgainst(b, own, "curl", curl)
}

// BenchmarkStart gives the time until the form shows live, in round trips. What the same start takes
// without the distance is local work, and is taken off.
func BenchmarkStart(b *testing.B) {
	far := newRig(b, sim.Options{}).distant()
	near := newRig(b, sim.Options{})
	timeStart := func(r *rig, into *samples) {
		var m *meter
		into.time(func() { m = r.meter("spsauth").until("Method") })
		m.stop()
	}
	var distant, local samples
	for b.Loop() {
		timeStart(far, &distant)
		timeStart(near, &local)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(distant.median(), "ms")
	b.ReportMetric((distant.median()-local.median())/float64(roundTrip.Milliseconds()), "round-trips")
}

// lockCase is a commit, and how many round trips it may hold the lock for.
type lockCase struct {
	name            string
	secret, further bool
	roundTrips      int
}

func lockCases() []lockCase {
	return []lockCase{{"field", false, false, 3}, {"field+secret", true, false, 4}, {"field+resource", false, true, 5}}
}

// commit makes the change in the "ad" scenario as the editor does, history included. No command
// writes two resources at once.
func (r *rig) commit(c lockCase) {
	on, err := appliance.Connect(r.Context(), appliance.Target{
		User: model.Admin, Store: store.Store{StateDir: r.home},
		Config: sps.Config{Address: r.url, Fingerprint: r.server.Fingerprint()},
	}, model.NewSecret(sim.Password))
	r.check(err)
	defer on.Close()
	var draft model.Draft
	set := func(resource string, v model.Value, at ...string) {
		if !draft.Live(resource).Exists() {
			live, err := on.Read(r.Context(), resource)
			r.check(err)
			draft = draft.Track(resource, live)
		}
		draft = draft.Set(resource, at, v)
	}
	fresh := fmt.Sprint("new", len(r.server.Commits()))
	set(settingsPath, model.Text("ou="+fresh), "backend", "group_base_dn")
	if c.secret {
		set(settingsPath, model.Password(model.NewSecret(fresh)), "backend", "bind_password")
	}
	if c.further {
		set(model.TrustedCACollection+"/"+r.server.Keys(model.TrustedCACollection)[0], model.Text(fresh), "name")
	}
	if result := on.Commit(r.Context(), draft.Plan(on.Situation()), appliance.CommitOptions{}); result.Outcome != appliance.Applied {
		r.Fatalf("%s: %v", result.Outcome, result.Err)
	}
}

func takesLock(r sim.Request) bool {
	return r == sim.Request{Method: http.MethodPost, Path: "/api/transaction"}
}
func freesLock(r sim.Request) bool {
	return r == sim.Request{Method: http.MethodPut, Path: "/api/transaction"}
}

// BenchmarkLock measures at the server, from the request that takes the lock to the commit.
func BenchmarkLock(b *testing.B) {
	measure := func(name, scenario string, commit func(*rig)) {
		b.Run(name, func(b *testing.B) {
			r := newRig(b, sim.Options{Scenario: scenario}).distant()
			var mu sync.Mutex
			var taken time.Time
			var held samples
			r.server.Intercept(func(request sim.Request) sim.Fault {
				mu.Lock()
				defer mu.Unlock()
				if takesLock(request) {
					taken = time.Now()
				} else if freesLock(request) {
					held = append(held, float64(time.Since(taken))/float64(roundTrip))
				}
				return sim.Fault{}
			})
			for b.Loop() {
				commit(r)
			}
			mu.Lock()
			defer mu.Unlock()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(held.median(), "round-trips")
		})
	}
	for _, c := range lockCases() {
		measure(c.name, "ad", func(r *rig) { r.commit(c) })
	}
	measure("curl", "fresh", (*rig).curlApply)
}

func TestCommandsMakeFewRequestsOnOneConnection(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		run      func(*rig)
		requests int
	}{
		"get":   {(*rig).get, 2},   // login, read
		"apply": {(*rig).apply, 8}, // login, identify, read, lock, read again, write, commit, read back
	} {
		r := newRig(t, sim.Options{})
		c.run(r)
		if requests, connections := r.server.Requests(), r.server.Connections(); len(requests) != c.requests || connections != 1 {
			t.Errorf("%s: want %d requests on one connection, got %v on %d", name, c.requests, requests, connections)
		}
	}
}

func TestTheLockIsHeldForFewRequests(t *testing.T) {
	t.Parallel()
	for _, c := range lockCases() {
		r := newRig(t, sim.Options{Scenario: "ad"})
		r.commit(c)
		requests := r.server.Requests()
		held := requests[slices.IndexFunc(requests, takesLock):slices.IndexFunc(requests, freesLock)]
		if connections := r.server.Connections(); len(held) != c.roundTrips || connections != 1 {
			t.Errorf("%s: want %d requests before the commit on one connection, got %v on %d", c.name, c.roundTrips, held, connections)
		}
	}
}
