package workflow_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// body is a document as the simulator holds it.
type body = map[string]any

const secretWhenAsked = "Typed-0n-the-terminal!"

// siteTester is a *testing.T or a *rapid.T.
type siteTester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
	Context() context.Context
}

// site is a simulator, admin's session with it, and a person who types whatever secret is asked for.
type site struct {
	t       siteTester
	server  *sim.Server
	session *workflow.Session
}

func startSite(t siteTester, options sim.Options) *site {
	t.Helper()
	s := &site{t: t}
	var err error
	s.server, err = sim.Start(options)
	s.check(err)
	t.Cleanup(s.server.Close)
	home, err := os.MkdirTemp("", "spsauth-test")
	s.check(err)
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	env := &workflow.Env{
		Store:    store.Store{ConfigDir: home, StateDir: home},
		Network:  probe.Network{LoopbackOnly: true},
		Getenv:   func(string) string { return "" },
		Attended: true,
	}
	s.session, err = workflow.Run(t.Context(), env.Connect(workflow.Connection{
		Profile:  store.Profile{URL: s.server.URL(), Fingerprint: s.server.Fingerprint(), User: model.Admin},
		Password: model.NewSecret(sim.Password),
	}), s)
	s.check(err)
	t.Cleanup(s.session.Close)
	return s
}

func (s *site) Tell(workflow.Notice) {}

func (s *site) Ask(_ context.Context, q workflow.Question) workflow.Answer {
	if q.Kind != workflow.AskSecret || q.Problem != nil {
		s.t.Fatalf("asked %+v", q)
	}
	return workflow.Answer{Secret: model.NewSecret(secretWhenAsked)}
}

func (s *site) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("%s", workflow.Sentences(err))
	}
}

// file returns what get --all prints, as the name's ending asks.
func (s *site) file(name string) []byte {
	s.t.Helper()
	all, err := s.session.ReadAll(s.t.Context())
	s.check(err)
	file := settings.NewAllFile(all)
	if len(file.LeftOut) > 0 {
		s.t.Fatalf("left out: %q", file.LeftOut)
	}
	return file.Render(name)
}

// review reviews a file with prune, and types the missing secrets.
func (s *site) review(file []byte) workflow.FileReview {
	s.t.Helper()
	request := workflow.FileRequest{File: settings.ParseFile("aaa", file), Prune: true}
	reviewed, err := s.session.ReviewFile(s.t.Context(), request)
	if err != nil {
		s.t.Fatalf("%v: %v", err, workflow.ErrorsAmong(reviewed.Problems))
	}
	reviews, err := workflow.Run(s.t.Context(), s.session.AskMissingSecrets([]workflow.FileReview{reviewed}), s)
	s.check(err)
	return reviews[0]
}

func (s *site) approve(review workflow.Review, a workflow.Approval) *workflow.Commit {
	s.t.Helper()
	a.Yes = true
	a.AcceptRisk = true
	review.Message = "why"
	commits, err := workflow.Run(s.t.Context(), s.session.ApproveAll([]workflow.Review{review}, a), s)
	if err != nil {
		errs := slices.DeleteFunc(review.Plan.Findings, func(f model.Finding) bool { return f.Severity != model.Error })
		s.t.Fatalf("%v: %v", err, errs)
	}
	return commits[0]
}

func (s *site) commit(review workflow.Review) {
	s.t.Helper()
	outcome := s.approve(review, workflow.Approval{}).Run(s.t.Context(), workflow.Observer{})
	if outcome.Err() != nil {
		s.t.Fatalf("%s: %q %v", outcome.Status, outcome.Remarks(), outcome.Result.Differences)
	}
}

func (s *site) entries() []store.Entry {
	s.t.Helper()
	entries, _, err := s.session.Store.History()
	s.check(err)
	return entries
}

func (s *site) body(resource string) body {
	var b body
	_ = json.Unmarshal(s.server.Body(resource), &b) // nil if nothing is there
	return b
}

func nameOfBody(b body) string {
	name, _ := b["name"].(string)
	title, _ := b["title"].(string)
	return name + title
}

// keysByName returns a collection's keys in the order of their names, as the keys themselves are random.
func (s *site) keysByName(collection string) []string {
	keys := s.server.Keys(collection)
	names := map[string]string{}
	for _, key := range keys {
		names[key] = nameOfBody(s.body(collection + "/" + key))
	}
	slices.SortFunc(keys, func(a, b string) int { return strings.Compare(names[a], names[b]) })
	return keys
}

// state is the oracle. It reads the simulator itself, and lists all of AAA but ACLs and secrets, a value a line.
// A reference to a CA list stands for all that the list holds.
func (s *site) state() []string {
	var lines []string
	for _, resource := range []string{model.SettingsResource, "aaa/saml2", "management/accounting"} {
		lines = append(lines, s.flatten(resource, "", s.body(resource))...)
	}
	for _, collection := range []string{
		model.UsersCollection, model.GroupsCollection, model.LDAPServersCollection, model.LoginMethodsCollection,
	} {
		for _, key := range s.server.Keys(collection) {
			b := s.body(collection + "/" + key)
			lines = append(lines, s.flatten(fmt.Sprintf("%s[%q]", collection, nameOfBody(b)), "", b)...)
		}
	}
	slices.Sort(lines)
	return lines
}

func (s *site) flatten(at, field string, v any) []string {
	var lines []string
	switch v := v.(type) {
	case body:
		for name, member := range inOneSpelling(field, v) {
			lines = append(lines, s.flatten(at+"."+name, name, member)...)
		}
		return lines
	case []any:
		for i, item := range v {
			if field == "members" {
				i = 0 // Their order means nothing.
			}
			lines = append(lines, s.flatten(fmt.Sprintf("%s[%d]", at, i), field, item)...)
		}
		return lines
	}
	key, _ := v.(string)
	_, isSecret := s.server.Secret(key)
	switch {
	case field == "password_created", field == "authentication_protocol" && v == "pap":
		return nil
	case isSecret:
		v = "a secret"
	case field == "members":
		v = nameOfBody(s.body(model.UsersCollection + "/" + key))
	case field == "made_up_ldap_server":
		v = nameOfBody(s.body(model.LDAPServersCollection + "/" + key))
	case strings.Contains(field, "trusted_ca"):
		return s.flatten(at, "", s.body(model.TrustedCACollection+"/"+key))
	}
	return []string{fmt.Sprintf("%s = %#v", at, v)}
}

// inOneSpelling undoes the switches that only change how the simulator spells a value of that field.
func inOneSpelling(field string, b body) body {
	if strings.HasPrefix(field, "member") && b["enabled"] == false {
		return body{"enabled": false}
	}
	if field != "method" {
		return b
	}
	if b["dn"] == "CN" {
		b["dn"] = "commonName"
	}
	if b["dn"] != nil {
		b["username_attribute"] = b["dn"]
	}
	servers, _ := b["servers"].([]any)
	for _, server := range servers {
		if b["authentication_protocol"] != nil {
			server.(body)["authentication_protocol"] = b["authentication_protocol"]
		}
	}
	delete(b, "dn")
	delete(b, "authentication_protocol")
	return b
}

func (s *site) wantState(when string, want []string) {
	s.t.Helper()
	got := s.state()
	if !slices.Equal(got, want) {
		s.t.Fatalf("%s, it has\n%s\nand lacks\n%s", when, linesOnlyIn(got, want), linesOnlyIn(want, got))
	}
}

func linesOnlyIn(lines, others []string) string {
	only := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
	return strings.Join(only, "\n")
}
