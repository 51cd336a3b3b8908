package workflow

import (
	"context"
	"errors"
	"path"
	"slices"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// Comparison is a reading of who has access on live and under a draft, with all that it needs.
type Comparison struct {
	before, after *Lookup
	whyNoBefore   error // if before is nil
	result        AccessResult
}

// PrepareComparison collects what it takes to say who gains and loses access by a draft.
// If live's secret is not to be had, only the draft's side is read.
func (s *Session) PrepareComparison(draft model.Draft, r PeopleRequest) *Flow[*Comparison] {
	return newFlow(s.Env, func(sc *script) (*Comparison, error) {
		const doing = "Reading the ACLs and the local users"
		draft, err := read(s, sc, doing, func(ctx context.Context) (model.Draft, error) {
			return s.withAccounts(ctx, draft)
		})
		if err != nil {
			return nil, err
		}
		draft, resource, err := s.comparedResource(sc, draft, r.Resource)
		if err != nil {
			return nil, err
		}
		c := &Comparison{result: AccessResult{resource: resource, draft: draft}}
		keys := &directoryKeys{request: r, ownPassword: s.Appliance.Password()}
		live := draft.ResetAll()
		if err := r.SecretFiles.check(live); err != nil {
			return nil, err
		}
		before, err := s.newLookup(sc, live, resource, keys)
		if err == nil {
			c.after, err = s.newLookup(sc, draft, resource, keys)
		}
		if err != nil {
			return nil, err
		}

		if before.directory != nil {
			c.whyNoBefore = keys.unlock(sc, before, live, resource, nil)
		}
		switch {
		case c.whyNoBefore == nil:
			c.before = before
		case errors.Is(c.whyNoBefore, ErrCancelled):
			return nil, c.whyNoBefore
		}
		if c.after.directory != nil {
			err = keys.unlock(sc, c.after, draft, resource, before)
		}
		return c, err
	})
}

// comparedResource returns the resource that says where the people of a change are. From SPS 7 on it
// refuses a change whose effect a comparison would get wrong.
func (s *Session) comparedResource(sc *script, draft model.Draft, changed string) (model.Draft, string, error) {
	switch path.Dir(changed) {
	case model.LoginMethodsCollection:
		return draft, "", Problem("who gains and loses by a change of a login method cannot be worked out",
			"Leave --people out. To list the people of an LDAP server: "+s.Command("acls", "--people").String())
	case model.LDAPServersCollection:
		draft, err := s.withLoginMethods(sc, draft)
		if err == nil && isSpareServer(draft, changed) {
			return draft, model.SettingsResource, nil // Nobody has access through it.
		}
		return draft, changed, err
	}
	return draft, model.SettingsResource, nil
}

func (s *Session) withAccounts(ctx context.Context, draft model.Draft) (model.Draft, error) {
	if s.Appliance.Situation().ACLs == nil || !slices.Contains(draft.Collections(), model.GroupsCollection) {
		listing, err := s.Appliance.ReadAccess(ctx, nil)
		if err != nil {
			return draft, err
		}
		draft = listing.Into(draft)
	}
	return s.Appliance.WithSettings(ctx, draft)
}

// Run reads both sides. An error means that the draft's side could not be read. That side goes first, so
// that a password which both use is refused only once. progress is as for [Lookup.Run].
func (c *Comparison) Run(ctx context.Context, progress func(accounts int)) (*AccessResult, error) {
	after, err := c.after.Run(ctx, progress)
	if err != nil {
		return nil, err
	}
	var before *people.List
	whyNoBefore := c.whyNoBefore
	if c.before != nil {
		var list people.List
		list, whyNoBefore = c.before.Run(ctx, progress)
		if whyNoBefore == nil {
			before = &list
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result := c.result
	result.Effect = people.EffectOf(before, after)
	if before == nil {
		result.Effect.Notes = append(result.Effect.Notes,
			"The people who have access now were not read. "+Sentences(whyNoBefore))
	}
	return &result, nil
}
