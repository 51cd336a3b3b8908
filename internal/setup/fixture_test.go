package setup_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// user answers a guide by its labels, as a front end would, against a simulator and its servers.
type user struct {
	*testing.T
	server *sim.Server
	demo   sim.Demo
	guide  setup.Guide
}

// start opens the guide as admin, on one of the simulator's scenarios.
func start(t *testing.T, scenario string) *user {
	t.Helper()
	server, err := sim.Start(sim.Options{Scenario: scenario, Servers: true})
	check(t, err)
	t.Cleanup(server.Close)
	profile := store.Profile{URL: server.URL(), User: model.Admin, Fingerprint: server.Fingerprint()}
	sps, err := appliance.Connect(t.Context(), appliance.Target{}.With(profile), model.NewSecret(sim.Password))
	check(t, err)
	t.Cleanup(sps.Close)

	draft, err := sps.Open(t.Context())
	check(t, err)
	accounts, err := sps.ReadAccess(t.Context(), nil)
	check(t, err)
	draft, err = sps.Offering(t.Context(), accounts.Into(draft), model.TrustedCACollection)
	check(t, err)
	guide := setup.New(draft, setup.Surroundings{
		Situation: sps.Situation(),
		Network:   probe.Network{LoopbackOnly: true},
		CAList:    sps.CAList,
	})
	return &user{T: t, server: server, demo: server.Demo(), guide: guide}
}

// startWith opens the guide on a fresh appliance, and answers the first step.
func startWith(t *testing.T, where, method string) *user {
	t.Helper()
	return start(t, "fresh").choose("Accounts are in", where).choose("Method", method).next()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// page is everything on the current page, with a line for each note, row and finding.
func (u *user) page() string {
	page := u.guide.Page()
	lines := []string{fmt.Sprintf("Step %d of %d: %s", page.Number, page.Total, page.Title)}
	for _, note := range page.Notes {
		if note.Status > probe.Running {
			note.Text = note.Status.String() + ": " + note.Text
		}
		lines = append(lines, note.Text)
	}
	for _, step := range page.Checked {
		lines = append(lines, step.Name+": "+step.Status.String())
	}
	for _, row := range page.Rows {
		lines = append(lines, row.Label+" = "+row.Shown)
	}
	for _, finding := range page.Findings {
		lines = append(lines, finding.Label+": "+finding.Cause)
	}
	return strings.Join(lines, "\n") + "\n"
}

func (u *user) sees(texts ...string) *user {
	u.Helper()
	for _, text := range texts {
		if !strings.Contains(u.page(), text) {
			u.Fatalf("the page lacks %q:\n%s", text, u.page())
		}
	}
	return u
}

func (u *user) misses(texts ...string) *user {
	u.Helper()
	for _, text := range texts {
		if strings.Contains(u.page(), text) {
			u.Fatalf("the page has %q:\n%s", text, u.page())
		}
	}
	return u
}

func (u *user) row(label string) model.Row {
	u.Helper()
	rows := u.guide.Page().Rows
	i := slices.IndexFunc(rows, func(row model.Row) bool { return row.Label == label })
	if i < 0 {
		u.Fatalf("there is no row %q:\n%s", label, u.page())
	}
	return rows[i]
}

func (u *user) fill(label, text string) *user {
	u.Helper()
	u.guide = u.guide.Enter(u.row(label), text)
	return u
}

// choose takes the first choice whose label starts with the text.
func (u *user) choose(label, text string) *user {
	u.Helper()
	row := u.row(label)
	i := slices.IndexFunc(row.Choices, func(c model.Choice) bool { return strings.HasPrefix(c.Label, text) })
	if i < 0 {
		u.Fatalf("%s has no choice %q among %v", label, text, row.Choices)
	}
	u.guide = u.guide.Set(row, row.Choices[i].Value)
	return u
}

func (u *user) giveCA(pem []byte) *user {
	u.Helper()
	u.guide = u.guide.Set(u.row("CA certificate"), model.Text(string(pem)))
	return u
}

func (u *user) next() *user {
	u.Helper()
	var moved bool
	u.guide, moved = u.guide.Next(u.Context())
	if !moved {
		u.Fatalf("the guide did not go on:\n%s", u.page())
	}
	return u
}

// isStopped tries to go on, and wants the guide to stay and give the reasons.
func (u *user) isStopped(reasons ...string) *user {
	u.Helper()
	var moved bool
	u.guide, moved = u.guide.Next(u.Context())
	if moved {
		u.Fatalf("the guide went on to:\n%s", u.page())
	}
	return u.sees(reasons...)
}

// goTo goes on until the step with that title, taking what is suggested on the way.
func (u *user) goTo(title string) *user {
	u.Helper()
	for u.guide.Page().Title != title {
		if u.guide.Done() {
			u.Fatalf("no later step is called %q", title)
		}
		u.next()
	}
	return u
}

func (u *user) backTo(title string) *user {
	u.Helper()
	for u.guide.Page().Title != title {
		var moved bool
		u.guide, moved = u.guide.Back()
		if !moved {
			u.Fatalf("no earlier step is called %q", title)
		}
	}
	return u
}

// passesTest wants the login test to pass for that person, and the draft to be ready to commit.
func (u *user) passesTest(name string) *user {
	u.Helper()
	u.goTo("The test").sees("pass: " + name + " would log in, with write on AAA").next()
	if !u.guide.Done() {
		u.Fatalf("the test is not the last step:\n%s", u.page())
	}
	for _, finding := range u.guide.Draft.Plan(u.guide.Situation).Findings {
		if finding.Severity == model.Error {
			u.Errorf("the commit is blocked: %+v", finding)
		}
	}
	if commits := u.server.Commits(); len(commits) > 0 {
		u.Errorf("the guide itself committed %q", commits)
	}
	return u
}

// has compares a field of the draft's settings with its JSON.
func (u *user) has(dotted, want string) *user {
	u.Helper()
	got := u.guide.Draft.Document(model.SettingsResource).Get(strings.Split(dotted, ".")...).String()
	if got != want {
		u.Fatalf("%s is %s, want %s", dotted, got, want)
	}
	return u
}

// creates wants the draft to create objects of these names, and no others.
func (u *user) creates(names ...string) {
	u.Helper()
	var got []string
	for _, write := range u.guide.Draft.Writes() {
		if !write.Before.Exists() {
			got = append(got, write.After.Name())
		}
	}
	slices.Sort(got)
	if !slices.Equal(got, names) {
		u.Fatalf("the draft creates %q, want %q", got, names)
	}
}

func (u *user) certificateFile(name string) string {
	u.Helper()
	certificate, _ := u.server.ClientCertificate(name)
	path := filepath.Join(u.TempDir(), name+".pem")
	check(u.T, os.WriteFile(path, certificate, 0o600))
	return path
}
