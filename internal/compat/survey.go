package compat

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	maxDepth      = 6 // ends the walk of a tree that lists itself
	parallelReads = 4
	methodsShape  = "/api/authentication/login_methods/*"
)

// survey is the replies that a compatibility report is made from. It holds the appliance's data.
type survey struct {
	source  *appliance.Appliance
	account string
	silent  atomic.Bool // a request got no reply, so no more are waited for

	parts       []*part
	collections []envelope

	types, methods, transaction, absent envelope
	methodsRead                         bool
}

// part is the bodies that share one shape, with their keys.
type part struct {
	path   string
	keys   []string
	bodies []model.Value
	unread string
	denied bool
}

// envelope is a reply of any route, or the reason why there is none.
type envelope struct {
	Key, Meta, Types, Transaction model.Value
	Body                          json.RawMessage
	Items                         []envelope
	LoginMethods                  json.RawMessage `json:"login_methods"`

	err error
}

func (e envelope) body() (v model.Value) {
	_ = json.Unmarshal(e.Body, &v) // It stays absent.
	return v
}

func readReplies(ctx context.Context, a *appliance.Appliance) *survey {
	s := &survey{source: a, account: a.Target().Account()}
	for _, root := range []string{
		"aaa", "management/accounting", "management/webinterface", model.TrustedCACollection, "trust_stores",
	} {
		at := strings.Split("configuration/"+root, "/")
		s.walk(ctx, root, at, s.get(ctx, at...))
	}
	if s.parts[0].path == "aaa" { // Its listing was refused, which its settings may not be.
		at := []string{"configuration", "aaa", "settings"}
		s.walk(ctx, model.SettingsResource, at, s.get(ctx, at...))
	}
	s.types = s.get(ctx, "authentication", "types")
	s.transaction = s.get(ctx, "transaction")
	s.absent = s.get(ctx, "configuration", "aaa", "spsauth_compat_absent")
	s.methods = s.get(ctx, "authentication", "login_methods")
	if s.methods.err == nil {
		understood, _ := a.LoginMethods(ctx)
		s.methodsRead = len(understood) > 0
		s.part(methodsShape).bodies = methodEntries(s.methods.LoginMethods)
	}
	for _, route := range []string{userInfoRoute, endpointsRoute, ldapTestRoute} {
		s.readRoute(ctx, route)
	}
	return s
}

func (s *survey) get(ctx context.Context, at ...string) envelope {
	raw, err := s.getRaw(ctx, at...)
	if err != nil {
		return envelope{err: err}
	}
	var e envelope
	e.err = json.Unmarshal(raw, &e)
	return e
}

func (s *survey) getRaw(ctx context.Context, at ...string) (json.RawMessage, error) {
	if s.silent.Load() {
		return nil, sps.ErrNoReply
	}
	raw, err := s.source.Raw(ctx, at...)
	if err != nil {
		_, answered := errors.AsType[*sps.APIError](err)
		if !answered && (errors.Is(err, sps.ErrNoReply) || errors.Is(err, sps.ErrUnreachable)) {
			s.silent.Store(true)
		}
	}
	return raw, err
}

// walk adds a reply, and all below it, to the part whose path is shown. Keys are known to be the
// firmware's own words only in the two documented branches. Any other listing is merged as a collection.
func (s *survey) walk(ctx context.Context, shown string, at []string, e envelope) {
	switch {
	case e.err != nil:
		p := s.part(shown)
		p.unread = failureOf(e.err)
		p.denied = errors.Is(e.err, sps.ErrForbidden)
		return
	case e.Items == nil && !e.body().Exists():
		s.part(shown).unread = "the reply has no usable body or items"
		return
	case e.Body != nil:
		p := s.part(shown)
		p.keys = append(p.keys, at[len(at)-1])
		p.bodies = append(p.bodies, e.body())
	}
	if e.Items == nil {
		return
	}
	if len(at) > maxDepth {
		s.part(shown + "/*").unread = "it is nested too deep"
		return
	}
	branch := shown == "aaa" || shown == "aaa/local_database"
	if !branch {
		s.collections = append(s.collections, e)
		s.part(shown + "/*")
	}
	below := func(item envelope) []string { return append(slices.Clone(at), item.Key.Text()) }
	items := slices.Clone(e.Items)
	var reads errgroup.Group
	reads.SetLimit(parallelReads)
	for i, item := range items {
		if item.Body == nil {
			reads.Go(func() error {
				items[i] = s.get(ctx, below(item)...)
				return nil
			})
		}
	}
	_ = reads.Wait() // Each envelope has its own error.
	for i, item := range e.Items {
		child := shown + "/*"
		if branch && identifier().MatchString(item.Key.Text()) {
			child = shown + "/" + item.Key.Text()
		}
		s.walk(ctx, child, below(item), items[i])
	}
}

// part returns the part at path, which it adds if need be.
func (s *survey) part(path string) *part {
	i := slices.IndexFunc(s.parts, func(p *part) bool { return p.path == path })
	if i >= 0 {
		return s.parts[i]
	}
	s.parts = append(s.parts, &part{path: path})
	return s.parts[len(s.parts)-1]
}

// under merges the parts whose paths start with prefix.
func (s *survey) under(prefix string) (all part) {
	for _, p := range s.parts {
		if strings.HasPrefix(p.path+"/", prefix+"/") {
			all.keys = append(all.keys, p.keys...)
			all.bodies = append(all.bodies, p.bodies...)
			all.unread = cmp.Or(all.unread, p.unread)
			all.denied = all.denied || p.denied
		}
	}
	return all
}

func (s *survey) settings() model.Value {
	bodies := s.under(model.SettingsResource).bodies
	if len(bodies) == 0 {
		return model.Value{}
	}
	return bodies[0]
}

// methodEntries returns the entries of a list, or of a map without its keys.
func methodEntries(raw json.RawMessage) (entries []model.Value) {
	var list []json.RawMessage
	var byID map[string]json.RawMessage
	if json.Unmarshal(raw, &list) != nil && json.Unmarshal(raw, &byID) == nil {
		for _, id := range slices.Sorted(maps.Keys(byID)) {
			list = append(list, byID[id])
		}
	}
	for _, item := range list {
		entries = append(entries, literalValue(item))
	}
	return entries
}

// literalValue keeps an object with key and meta from passing for a reference.
func literalValue(raw json.RawMessage) model.Value {
	var fields map[string]model.Value
	if json.Unmarshal(raw, &fields) != nil {
		return envelope{Body: raw}.body()
	}
	object := model.Object()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		object = object.With(model.Path{name}, fields[name])
	}
	return object
}

// failureOf words an error without its text, which may quote addresses, keys and names.
func failureOf(err error) string {
	refusal, refused := errors.AsType[*sps.APIError](err)
	switch {
	case errors.Is(err, sps.ErrForbidden):
		return "this account may not read it (403)"
	case errors.Is(err, sps.ErrNotFound):
		return "it does not exist (404)"
	case refused:
		return fmt.Sprintf("status %d", refusal.Status)
	case errors.Is(err, sps.ErrNoReply), errors.Is(err, sps.ErrUnreachable):
		return "the appliance stopped answering"
	}
	return "the reply is not usable"
}
