package workflow_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func TestMain(m *testing.M) {
	// Set before parsing, so that the command line can still choose others.
	defaults := map[string]string{"seed": "1", "checks": "100", "steps": "8", "nofailfile": "true"}
	for name, value := range defaults {
		if err := flag.Set("rapid."+name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// TestSequences draws sequences of steps, and has an [oracle] check what the workflow says about each.
func TestSequences(t *testing.T) {
	t.Parallel()
	counts := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		m := startMachine(t, counts)
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) { noError(t, m.oracle.checkAlways()) },

			"edit settings":              m.editSettings,
			"edit users":                 m.editUsers,
			"load a file":                m.loadFile,
			"commit":                     func(t *rapid.T) { m.commit(t, 0) },
			"commit, guarded":            func(t *rapid.T) { m.commit(t, time.Minute) },
			"commit, guarded for longer": func(t *rapid.T) { m.commit(t, 3*time.Minute) },
			"confirm":                    m.confirm,
			"revert":                     m.revert,
			"reload":                     m.reload,
			"colleague":                  func(t *rapid.T) { m.drawColleague(t)() },
			"event":                      func(t *rapid.T) { m.drawEvent(t)() },
			"time passes":                func(t *rapid.T) { m.clock.pass(drawDuration(t)) },
		})
		m.clock.pass(time.Hour) // A commit that is still late lands now.
		noError(t, m.oracle.checkAlways())
	})
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%7d %s", counts[name], name)
	}
	for _, name := range []string{
		"commit: applied, exit 0", "commit: not applied, exit 3", "commit: unknown, exit 4",
		"guarded: confirmed, exit 0", "guarded: undone, exit 2", "guarded: not undone, exit 5",
		"guarded: unknown, exit 4", "revert: prepared", "merge: conflict",
	} {
		if counts[name] == 0 {
			t.Errorf("no sequence reached %q", name)
		}
	}
}

// machine is one administrator with spsauth, on a simulator and a fake clock.
type machine struct {
	server *sim.Server
	clock  *fakeClock
	oracle *oracle
	counts map[string]int
	issued atomic.Int32

	concurrent  bool // the second administrator need not wait for the lock
	lateCommits atomic.Int32

	env     *workflow.Env
	user    string // who logs in, as long as they can
	session *workflow.Session
	change  workflow.Change
}

func noError(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (m *machine) count(what string) { m.counts[what]++ }

func startMachine(t *rapid.T, counts map[string]int) *machine {
	concurrent := pick(t, "concurrent transactions", false, false, true)
	server, err := sim.Start(sim.Options{Switches: sim.Switches{
		ConcurrentTransactions:   concurrent,
		UnknownFields:            true,
		ItemBodies:               true,
		MethodChangeEndsSessions: rapid.Bool().Draw(t, "a new method ends sessions"),
		OrphanPasswordsSurvive:   rapid.Bool().Draw(t, "orphan passwords survive"),
		ImplicitTransaction:      rapid.Bool().Draw(t, "implicit transactions"),
		HTMLErrors:               pick(t, "HTML errors", false, false, false, true),
	}})
	noError(t, err)
	t.Cleanup(server.Close)
	dir, err := os.MkdirTemp("", "spsauth-sequence")
	noError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })

	m := &machine{
		server:     server,
		clock:      &fakeClock{shortestSleep: 20 * time.Second},
		oracle:     &oracle{server: server, now: liveFacts(server)},
		counts:     counts,
		concurrent: concurrent,
		user:       pick(t, "user", model.Admin, model.Admin, "operator"),
	}
	m.count("sequences")
	m.env = &workflow.Env{
		Store:    store.Store{ConfigDir: dir, StateDir: dir},
		Network:  probe.Network{LoopbackOnly: true},
		Getenv:   func(string) string { return "" },
		Clock:    m.clock,
		Attended: true,
	}
	m.oracle.colleague(func() {
		for range pick(t, "servers", 2, 3, 0) {
			m.colleagueEdits(settingsEdit{Kind: "add server"})
		}
	})
	m.connect(t)
	t.Cleanup(func() { m.session.Close() })
	opened, err := m.session.Open(t.Context(), true)
	noError(t, err)
	m.change.Draft = opened.Draft
	return m
}

func (m *machine) connection(user string) workflow.Connection {
	return workflow.Connection{
		Profile:  store.Profile{URL: m.server.URL(), Fingerprint: m.server.Fingerprint(), User: user},
		Password: model.NewSecret(m.oracle.look()[passwordOf+user]),
	}
}

// connect makes sure of a login session, waiting for a restart to end if need be.
func (m *machine) connect(t *rapid.T) {
	for m.session == nil || !m.sessionWorks(t) {
		user := m.user
		live := m.oracle.look()
		if live[methodFact] != "passwd" || live[user+" in auth-write"] == "" {
			user = model.Admin
		}
		session, err := workflow.Run(t.Context(), m.env.Connect(m.connection(user)), &person{machine: m, t: t})
		if errors.Is(err, sps.ErrBooting) {
			m.clock.pass(2 * time.Minute)
			continue
		}
		noError(t, err)
		noError(t, session.Appliance.Identify(t.Context()))
		if m.session != nil {
			m.session.Close()
		}
		m.session = session
	}
}

func (m *machine) sessionWorks(t *rapid.T) bool {
	_, err := m.session.Appliance.Read(t.Context(), resource)
	return err == nil
}

func (m *machine) reload(t *rapid.T) {
	m.connect(t)
	m.merge(t, m.session.Reload(m.change.Draft))
}

func (m *machine) merge(t *rapid.T, flow *workflow.Flow[model.Draft]) {
	draft, err := workflow.Run(t.Context(), flow, &person{machine: m, t: t})
	noError(t, err)
	m.count("merge: done")
	m.change = m.change.With(draft)
}

func (m *machine) revert(t *rapid.T) {
	m.connect(t)
	entry, err := m.session.EntryToRevert()
	if pick(t, "by number", false, true) {
		entry, err = m.env.Store.Entry(pick(t, "number", 1, 2, 3))
	}
	if err == nil {
		asker := &person{machine: m, t: t}
		request := workflow.RevertRequest{Entry: entry, KeepSecrets: rapid.Bool().Draw(t, "keep secrets")}
		m.change, err = workflow.Run(t.Context(), m.session.Revert(m.change, request), asker)
	}
	if err != nil {
		t.Logf("no revert: %v", err)
		m.count("revert: refused")
		return
	}
	m.count("revert: prepared")
	m.commit(t, pick(t, "within", 0, time.Minute))
}

// approve returns nil if there is nothing that can be committed. The draft is then dropped.
func (m *machine) approve(t *rapid.T, within time.Duration) *workflow.Commit {
	if pick(t, "starts from live", true, true, true, false) {
		m.clock.pass(10 * time.Minute) // Most locks have gone by then.
		m.reload(t)
	}
	if len(m.change.Draft.Writes()) == 0 {
		if pick(t, "edit", "settings", "settings", "users") == "users" {
			m.editUsers(t)
		} else {
			m.editSettings(t)
		}
	}
	m.connect(t)
	m.change.Message = fmt.Sprint("change ", m.unique())
	asker := &person{machine: m, t: t}
	review, err := workflow.Run(t.Context(), m.session.Prepare(m.change), asker)
	noError(t, err)
	if len(review.Plan.Writes) == 0 || review.Plan.Has(model.Error) {
		t.Logf("nothing to commit: %v", review.Plan.Findings)
		m.count("review: empty or blocked")
		m.change = m.change.With(m.change.Draft.ResetAll())
		return nil
	}
	approval := workflow.Approval{AcceptRisk: true, ConfirmWithin: within}
	commits, err := workflow.Run(t.Context(), m.env.ApproveAll([]workflow.Review{review}, approval), asker)
	noError(t, err)
	return commits[0]
}

func (m *machine) commit(t *rapid.T, within time.Duration) {
	commit := m.approve(t, within)
	if commit == nil {
		return
	}
	review := commit.Review()
	r := report{message: review.Message, guarded: within > 0, doubted: len(commit.Doubts()) > 0}
	for _, w := range review.Plan.Writes {
		if w.Resource == resource {
			r.wanted = settingsFacts(m.server, w.After)
		}
	}
	troubles := &troubles{oracle: m.oracle}
	for range pick(t, "troubles", 1, 0, 2, 0, 3) {
		troubles.due = append(troubles.due, m.drawTrouble(t))
	}

	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	m.server.Intercept(troubles.intercept)
	outcome := m.clock.run(ctx, commit, func(c *workflow.Confirmation) { m.countDown(t, c, &r, hangUp) })
	m.server.Intercept(nil)

	r.status = outcome.Status
	r.remarks = remarks(outcome)
	r.exitCode = cli.ExitCode(outcome.Err())
	r.troubled = r.troubled || troubles.haveStruck()
	t.Logf("%s: %s, exit %d: %s", r.message, r.status, r.exitCode, r.remarks)
	for _, l := range m.oracle.since(r.message) {
		t.Logf("landed: %q changed %q", l.message, l.changed())
	}
	noError(t, m.oracle.checkReport(r))
	kind := "commit"
	if r.guarded {
		kind = "guarded"
	}
	m.count(fmt.Sprintf("%s: %s, exit %d", kind, r.status, r.exitCode))

	if slices.Contains(m.oracle.admitted, r.message) {
		m.count("guarded: said that it replaced the second administrator's value")
	}

	m.change = outcome.Change
	if live, ok := outcome.Moved(); ok {
		m.merge(t, m.env.Merge(m.change.Draft, live))
	}
}

// countDown does a few things while the guard waits.
func (m *machine) countDown(t *rapid.T, c *workflow.Confirmation, r *report, hangUp func()) {
	for range pick(t, "things in the countdown", 2, 1, 3, 0) {
		left, _ := c.Countdown()
		if left == 0 || decided(c) {
			return
		}
		switch pick(t, "in the countdown",
			"colleague", "login", "event", "confirm", "wrong login", "undo", "extend", "wait", "hang up") {
		case "colleague":
			m.drawColleague(t)()
		case "event":
			r.troubled = true
			m.drawEvent(t)()
		case "login":
			r.goodLogin = true
			m.offerLogin(t, c, workflow.Login{User: model.Admin, Password: m.connection(model.Admin).Password})
		case "wrong login":
			m.offerLogin(t, c, workflow.Login{User: "guest", Password: model.NewSecret("typo")})
		case "confirm":
			r.goodLogin = true
			m.confirm(t)
		case "undo":
			c.Undo()
		case "extend":
			c.Extend()
		case "wait":
			m.clock.pass(45 * time.Second)
		case "hang up":
			hangUp()
			return
		}
	}
}

func (m *machine) offerLogin(t *rapid.T, c *workflow.Confirmation, login workflow.Login) {
	asker := &person{machine: m, t: t, logins: []workflow.Answer{{Login: login}}}
	_, err := workflow.Run(t.Context(), c.Flow(), asker)
	if !errors.Is(err, workflow.ErrCancelled) {
		noError(t, err)
	}
}

// confirm is 'spsauth confirm' in another terminal.
func (m *machine) confirm(t *rapid.T) {
	entry, err := m.env.EntryToConfirm(m.server.URL())
	if err != nil {
		m.count("confirm: nothing waits")
		return
	}
	_, err = workflow.Run(t.Context(), m.env.ConfirmEntry(entry, m.connection(model.Admin)), &person{machine: m, t: t})
	t.Logf("confirm %q: %v", entry.Message, err)
	if err != nil {
		m.count("confirm: refused")
		return
	}
	m.count("confirm: kept")
	noError(t, m.oracle.checkKept(entry.Message))
}
