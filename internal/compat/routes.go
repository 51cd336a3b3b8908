package compat

import (
	"context"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// The routes outside the configuration whose replies are surveyed whole.
const (
	userInfoRoute  = "/api/user_info"
	endpointsRoute = "/api/endpoints"
	ldapTestRoute  = "/api/tools/ldaptest"
)

// readRoute adds a reply as a part, without its key and meta. It follows no link, since a tool may act on a request.
func (s *survey) readRoute(ctx context.Context, route string) {
	p := s.part(route)
	raw, err := s.getRaw(ctx, strings.Split(strings.TrimPrefix(route, "/api/"), "/")...)
	if err != nil {
		p.unread = failureOf(err)
		return
	}
	reply := literalValue(raw)
	if !reply.Exists() {
		p.unread = "the reply is not usable"
		return
	}
	if reply.Kind() == model.KindObject {
		reply = reply.With(model.Path{"key"}, model.Value{}).With(model.Path{"meta"}, model.Value{})
	}
	p.bodies = append(p.bodies, reply)
}

// endpoints also tells how fine the URLs are, which decides whether they can show a right to write.
func (s *survey) endpoints() judgement {
	replies := slices.Concat(s.under(userInfoRoute).bodies, s.under(endpointsRoute).bodies)
	if len(replies) == 0 {
		return undecided("neither route was read")
	}
	entries := objectsIn("url", replies...)
	if len(entries) == 0 {
		return confirmedIf(false, "no entry with a url")
	}
	var t tally
	for _, entry := range entries {
		methods := entry.Get("methods")
		t.note(methods.Kind() == model.KindList, "methods: "+kindName(methods))
		_, below, aboutAAA := strings.Cut(entry.Get("url").Text(), "/configuration/aaa")
		if aboutAAA && strings.Trim(below, "/") == "" {
			t.note(true, "a URL for aaa")
		} else if aboutAAA {
			t.note(true, "URLs below aaa")
		}
	}
	return t.judgement("no entry was read")
}

func (s *survey) ldapTest() judgement {
	listing := s.under(ldapTestRoute)
	if len(listing.bodies) == 0 {
		return undecided(listing.unread)
	}
	isAAA := func(item model.Value) bool { return item.Text() == "aaa" || item.Get("key").Text() == "aaa" }
	if slices.ContainsFunc(listing.bodies[0].Get("items").Items(), isAAA) {
		return confirmedIf(true, "an item aaa")
	}
	return confirmedIf(false, "no item aaa")
}
