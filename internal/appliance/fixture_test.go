package appliance_test

import (
	"context"
	"errors"
	"flag"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func TestMain(m *testing.M) {
	// Set before parsing, so that the command line can still ask for another seed or more checks.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "20", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

const settings = model.SettingsResource

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(string, ...any)
	Cleanup(func())
	Context() context.Context
}

func check(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func start(t tester, options sim.Options) *sim.Server {
	t.Helper()
	server, err := sim.Start(options)
	check(t, err)
	t.Cleanup(server.Close)
	return server
}

func targetOf(server *sim.Server, user string) appliance.Target {
	return appliance.Target{User: user, Config: sps.Config{Address: server.URL(), Fingerprint: server.Fingerprint()}}
}

func connect(t tester, target appliance.Target) *appliance.Appliance {
	t.Helper()
	a, err := appliance.Connect(t.Context(), target, model.NewSecret(sim.Password))
	check(t, err)
	t.Cleanup(a.Close)
	return a
}

// open starts a simulator and logs in to it as admin.
func open(t tester, options sim.Options) (*sim.Server, *appliance.Appliance) {
	t.Helper()
	server := start(t, options)
	return server, connect(t, targetOf(server, model.Admin))
}

// draft reads the live settings and edits them.
func draft(t tester, a *appliance.Appliance, steps ...string) model.Draft {
	t.Helper()
	live, err := a.Read(t.Context(), settings)
	check(t, err)
	return edit(t, model.Draft{}.Track(settings, live), steps...)
}

// edit fills in the form. A step is "ROW=TEXT", where ROW is a label or a path and the text of a choice
// is its label.
func edit(t tester, d model.Draft, steps ...string) model.Draft {
	t.Helper()
	for _, step := range steps {
		name, text, _ := strings.Cut(step, "=")
		row := rowOf(t, d, name)
		i := slices.IndexFunc(row.Choices, func(c model.Choice) bool { return c.Label == text })
		if i >= 0 {
			d = d.Set(settings, row.Path, row.Choices[i].Value)
		} else {
			d = d.Enter(row, text)
		}
	}
	return d
}

func rowOf(t tester, d model.Draft, name string) model.Row {
	t.Helper()
	for _, row := range d.Rows(settings) {
		if row.Control > model.ControlNote && (row.Label == name || row.Path.String() == name) {
			return row
		}
	}
	t.Fatalf("no row %q in %v", name, d.Document(settings))
	return model.Row{}
}

func commit(t tester, a *appliance.Appliance, d model.Draft, message string) appliance.Result {
	return a.Commit(t.Context(), d.Plan(a.Situation()), appliance.CommitOptions{Message: message})
}

// committed returns the committed body of a resource, with references as bare keys.
func committed(t tester, server *sim.Server, resource string) model.Value {
	t.Helper()
	doc, err := model.ParseDocument(resource, server.Body(resource))
	check(t, err)
	return doc
}

func wantApplied(t tester, server *sim.Server, r appliance.Result) {
	t.Helper()
	if r.Outcome != appliance.Applied || r.Err != nil || len(r.Differences) > 0 || server.Locked() {
		t.Fatalf("want applied as sent and no lock, got locked=%t and %+v", server.Locked(), r)
	}
}

func wantRefused(t tester, server *sim.Server, r appliance.Result, cause error) {
	t.Helper()
	if r.Outcome != appliance.NotApplied || !errors.Is(r.Err, cause) || r.StillLocked {
		t.Fatalf("want not applied because %v, got %+v", cause, r)
	}
	if len(server.Commits()) > 0 || server.Locked() {
		t.Fatalf("the appliance has %d commits and locked=%t", len(server.Commits()), server.Locked())
	}
}

func isCommit(r sim.Request) bool { return r.Method == http.MethodPut && r.Path == "/api/transaction" }

// atCommit gives every commit request a fault.
func atCommit(server *sim.Server, fault sim.Fault) {
	server.Intercept(func(r sim.Request) sim.Fault {
		if isCommit(r) {
			return fault
		}
		return sim.Fault{}
	})
}
