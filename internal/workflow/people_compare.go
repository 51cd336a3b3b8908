package workflow

import (
	"context"
	"errors"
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
		resource := model.SettingsResource
		if isLDAPServer(r.Resource) {
			resource = r.Resource
			if draft, err = s.withLoginMethods(sc, draft); err != nil {
				return nil, err
			}
		}
		if err := r.SecretFiles.check(draft); err != nil {
			return nil, err
		}
		c := newComparison(draft, resource)
		return c, c.prepare(s, sc, &directoryKeys{request: r, ownPassword: s.Appliance.Password()})
	})
}

func newComparison(draft model.Draft, resource string) *Comparison {
	read := scopeOf(draft).sidesOf(resource)
	return &Comparison{result: AccessResult{resource: read.main(), sides: read, draft: draft}}
}

// prepare makes the lookups of both sides, and gives them their secrets.
func (c *Comparison) prepare(s *Session, sc *script, keys *directoryKeys) error {
	draft := c.result.draft
	live := draft.ResetAll()
	read := c.result.sides
	before, err := s.newLookup(sc, live, read.before, keys)
	if err == nil {
		c.after, err = s.newLookup(sc, draft, read.after, keys)
	}
	if err != nil {
		return err
	}
	if before.directory != nil {
		c.whyNoBefore = keys.unlock(sc, before, live, read.before, nil)
	}
	switch {
	case c.whyNoBefore == nil:
		c.before = before
	case errors.Is(c.whyNoBefore, ErrCancelled):
		return c.whyNoBefore
	}
	switch {
	case c.after.directory == nil:
		return nil
	case read.before == read.after || !live.Document(read.after).Exists():
		return keys.unlock(sc, c.after, draft, read.after, before)
	}
	return keys.unlockSpare(sc, c.after, draft, read.after, before)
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
