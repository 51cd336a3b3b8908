package workflow_test

import (
	"context"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

const (
	resource     = model.SettingsResource
	bindPassword = servers.BindPassword
	passphrase   = "open sesame"

	leave = "(leave)" // the answer of a person who cancels
	undo  = "(undo)"
)

// dialogue is the questions that a flow must ask, each followed by its answer. A question is known by
// a part of its problem, reasons or prompt. A login is answered as "NAME" or "NAME PASSWORD".
type dialogue []string

// fixture is a simulator, and a person who answers from a dialogue.
type fixture struct {
	*testing.T
	server    *sim.Server
	env       *workflow.Env
	variables map[string]string

	due   dialogue
	asked []workflow.Question
	told  string
}

func start(t *testing.T, options sim.Options) *fixture {
	t.Helper()
	t.Parallel()
	f := &fixture{T: t, variables: map[string]string{}}
	var err error
	f.server, err = sim.Start(options)
	f.check(err)
	t.Cleanup(f.server.Close)
	f.env = &workflow.Env{
		Store:    store.Store{ConfigDir: t.TempDir(), StateDir: t.TempDir()},
		Network:  probe.Network{LoopbackOnly: true},
		Getenv:   func(name string) string { return f.variables[name] },
		Attended: true,
	}
	return f
}

func withServers(scenario string) sim.Options { return sim.Options{Scenario: scenario, Servers: true} }

func (f *fixture) Tell(n workflow.Notice) { f.told += n.Text + "\n" }

func (f *fixture) Ask(_ context.Context, q workflow.Question) workflow.Answer {
	f.Helper()
	f.asked = append(f.asked, q)
	text := strings.Join(q.Why, " ") + " " + q.Prompt
	if q.Problem != nil {
		text = workflow.Sentences(q.Problem) + " " + text
	}
	if len(f.due) == 0 || !strings.Contains(text, f.due[0]) {
		f.Fatalf("asked %q, want %q", text, f.due)
	}
	typed := f.due[1]
	f.due = f.due[2:]
	switch {
	case typed == leave:
		return workflow.Answer{Err: workflow.ErrCancelled}
	case q.Kind == workflow.AskChoice && !slices.Contains(q.Options, typed):
		f.Fatalf("%q is not among %q", typed, q.Options)
	case q.Kind == workflow.AskLogin:
		name, password, _ := strings.Cut(typed, " ")
		login := workflow.ParseLogin(name)
		login.Password = model.NewSecret(password)
		return workflow.Answer{Login: login, Undo: typed == undo}
	}
	return workflow.Answer{Text: typed, Secret: model.NewSecret(typed), Choice: slices.Index(q.Options, typed)}
}

// run takes a flow through the whole of a dialogue.
func run[T any](f *fixture, flow *workflow.Flow[T], d ...string) (T, error) {
	f.Helper()
	f.due = d
	result, err := workflow.Run(f.Context(), flow, f)
	if len(f.due) > 0 {
		f.Fatalf("never asked %q; the flow ended with %v", f.due, err)
	}
	return result, err
}

// must is run for a flow that has to succeed.
func must[T any](f *fixture, flow *workflow.Flow[T], d ...string) T {
	f.Helper()
	result, err := run(f, flow, d...)
	f.check(err)
	return result
}

func (f *fixture) check(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// wantError wants an error with that text in its cause or fix. Without a text it wants none.
func (f *fixture) wantError(err error, text string) {
	f.Helper()
	if text == "" {
		f.check(err)
		return
	}
	if err == nil {
		f.Fatalf("no error, want %q", text)
	}
	f.wantIn(workflow.Sentences(err), text)
}

func (f *fixture) wantIn(got, part string) {
	f.Helper()
	if !strings.Contains(strings.ToLower(got), strings.ToLower(part)) {
		f.Errorf("no %q in %q", part, got)
	}
}

func want[T comparable](f *fixture, what string, got, want T) {
	f.Helper()
	if got != want {
		f.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (f *fixture) file(content []byte) string {
	f.Helper()
	path := filepath.Join(f.TempDir(), "file.pem")
	f.check(os.WriteFile(path, content, 0o600))
	return path
}

// encryptedIdentity returns the file of operator's certificate and key, which needs the passphrase.
func (f *fixture) encryptedIdentity() string {
	certificate, key := f.server.ClientCertificate("operator")
	return f.file(certtest.WithEncryptedKey(certificate, key, passphrase))
}

func (f *fixture) as(user string) workflow.Connection {
	return workflow.Connection{
		Profile:  store.Profile{URL: f.server.URL(), Fingerprint: f.server.Fingerprint(), User: user},
		Password: model.NewSecret(sim.Password),
	}
}

// open logs in and starts a change.
func (f *fixture) open(user string) (*workflow.Session, workflow.Change) {
	f.Helper()
	session := must(f, f.env.Connect(f.as(user)))
	f.Cleanup(session.Close)
	opened, err := session.Open(f.Context(), true)
	f.check(err)
	return session, workflow.Change{Draft: opened.Draft}
}

// edit is a field of the settings, by its dotted path, with a new value.
type edit struct {
	field string
	value model.Value
}

func (e edit) path() model.Path { return strings.Split(e.field, ".") }

func expiry(days string) edit { return edit{"backend.expiration_days", model.Number(days)} }
func newBindPassword() edit {
	return edit{"backend.bind_password", model.Password(model.NewSecret("rotated"))}
}
func widerBase() edit   { return edit{"backend.user_base_dn", model.Text("dc=example,dc=com")} }
func noFallback() edit  { return edit{"method.admin_fallback", model.Bool(false)} }
func requireLog() edit  { return edit{"require_commitlog", model.Bool(true)} }
func invalidEdit() edit { return expiry("-1") }

func edited(c workflow.Change, edits ...edit) workflow.Change {
	for _, e := range edits {
		c = c.With(c.Draft.Set(resource, e.path(), e.value))
	}
	return c
}

func field(doc model.Value, path string) model.Value { return doc.Get(strings.Split(path, ".")...) }

// live returns a committed value as text, and for a stored password the password itself.
func (f *fixture) live(path string) string {
	f.Helper()
	var body model.Value
	f.check(json.Unmarshal(f.server.Body(resource), &body))
	if plain, ok := f.server.Secret(field(body, path).Text()); ok {
		return plain
	}
	return strings.Trim(field(body, path).String(), `"`)
}

// meddle sets a number of the backend, as another administrator.
func (f *fixture) meddle(name string, value int) {
	f.Helper()
	f.check(f.server.Change(resource, func(body map[string]any) { body["backend"].(map[string]any)[name] = value }))
}

func (f *fixture) logins() int {
	other := func(r sim.Request) bool { return r.Path != "/api/authentication" }
	return len(slices.DeleteFunc(f.server.Requests(), other))
}

func (f *fixture) wantUntouched() {
	f.Helper()
	writes := slices.DeleteFunc(f.server.Requests(), func(r sim.Request) bool { return r.Method == http.MethodGet })
	if len(writes) > 0 {
		f.Errorf("the appliance was sent %v", writes)
	}
}

// history returns how each entry stands, oldest first.
func (f *fixture) history() string {
	f.Helper()
	entries, _, err := f.env.Store.History()
	f.check(err)
	var statuses []string
	for _, entry := range slices.Backward(entries) {
		statuses = append(statuses, appliance.EntryStatus(entry))
	}
	return strings.Join(statuses, "; ")
}

// approve reviews a change and gets the consent to it, as the commands do.
func (f *fixture) approve(
	session *workflow.Session, c workflow.Change, a workflow.Approval, d ...string,
) (*workflow.Commit, error) {
	f.Helper()
	review := must(f, session.Prepare(c))
	commits, err := run(f, f.env.ApproveAll([]workflow.Review{review}, a), d...)
	if err != nil {
		return nil, err
	}
	return commits[0], nil
}

// commit commits a change unasked and unguarded, whatever its risks.
func (f *fixture) commit(session *workflow.Session, c workflow.Change) workflow.Outcome {
	f.Helper()
	commit, err := f.approve(session, c, workflow.Approval{Yes: true, AcceptRisk: true})
	f.check(err)
	return commit.Run(f.Context(), workflow.Observer{})
}

// guard runs a guarded commit, and calls meanwhile while its clock runs.
func (f *fixture) guard(commit *workflow.Commit, meanwhile func(*workflow.Confirmation)) workflow.Outcome {
	f.Helper()
	guarding := make(chan *workflow.Confirmation, 1)
	ended := make(chan workflow.Outcome, 1)
	go func() {
		defer close(guarding)
		ended <- commit.Run(f.Context(), workflow.Observer{
			Guarding: func(_ workflow.Outcome, c *workflow.Confirmation) { guarding <- c },
		})
	}()
	confirmation, ok := <-guarding
	if !ok {
		f.Fatalf("the commit was not guarded: %v", (<-ended).Remarks())
	}
	meanwhile(confirmation)
	return <-ended
}
