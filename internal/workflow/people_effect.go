package workflow

import (
	"context"
	"errors"
	"path"
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// AccessResult is who gains and loses access by a draft, as it was worked out once.
type AccessResult struct {
	Effect people.Effect

	resource string
	draft    model.Draft
}

// holdsFor reports whether the result is still true of a draft.
func (a *AccessResult) holdsFor(draft model.Draft) bool {
	if a == nil {
		return false
	}
	bearsOnPeople := func(d model.Draft) []model.Write {
		return slices.DeleteFunc(d.Writes(), func(w model.Write) bool { return !model.InLocalDatabase(w.Resource) })
	}
	same := func(a, b model.Write) bool { return a.Resource == b.Resource && a.After.Equal(b.After) }
	return slices.EqualFunc(bearsOnPeople(a.draft), bearsOnPeople(draft), same) &&
		userDatabase(a.draft.Document(a.resource)).Equal(userDatabase(draft.Document(a.resource))) &&
		userDatabase(a.draft.Live(a.resource)).Equal(userDatabase(draft.Live(a.resource)))
}

// userDatabase is the part of a document that says where the people are.
func userDatabase(doc model.Value) model.Value {
	if model.LoginOf(doc).Method == "" {
		return doc
	}
	return doc.Get("backend")
}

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
		draft, err := read(s, sc, "Reading the ACLs and the local users", func(ctx context.Context) (model.Draft, error) {
			return s.withAccounts(ctx, draft)
		})
		if err != nil {
			return nil, err
		}
		resource := r.Resource
		if path.Dir(resource) != model.LDAPServersCollection {
			resource = model.SettingsResource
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

// Run reads both sides. An error means that the draft's side could not be read.
// progress is as for [Lookup.Run].
func (c *Comparison) Run(ctx context.Context, progress func(accounts int)) (*AccessResult, error) {
	var before *people.List
	whyNoBefore := c.whyNoBefore
	if c.before != nil {
		var list people.List
		if list, whyNoBefore = c.before.Run(ctx, progress); whyNoBefore == nil {
			before = &list
		}
	}
	if problem, ok := errors.AsType[*directory.Problem](whyNoBefore); ok && problem.Refused && c.sharePassword() {
		return nil, whyNoBefore // A refused password is never tried again.
	}
	after, err := c.after.Run(ctx, progress)
	if err != nil {
		return nil, err
	}
	result := c.result
	result.Effect = people.EffectOf(before, after)
	if before == nil {
		result.Effect.Notes = append(result.Effect.Notes, "Live's people were not read. "+Sentences(whyNoBefore))
	}
	return &result, nil
}

func (c *Comparison) sharePassword() bool {
	return c.before != nil && c.after.directory != nil &&
		c.before.directory.Account.Password.Reveal() == c.after.directory.Account.Password.Reveal()
}

// CompareAccess says who gains and loses by the draft of a login test that has run, with the secrets that
// the test was given. It asks nothing. The result is nil if the test has shown that there is no point, or if
// the draft leaves the user database alone.
func (t *LoginTest) CompareAccess(ctx context.Context, tested TestResult, progress func(int)) (*AccessResult, error) {
	s := t.session
	resource := tested.Resource
	unchanged := userDatabase(t.draft.Live(resource)).Equal(userDatabase(t.draft.Document(resource)))
	if s == nil || unchanged || tested.Report.SecretRefused {
		return nil, nil
	}
	draft, err := s.withAccounts(ctx, t.draft)
	if err != nil || s.Appliance.Situation().ACLs == nil {
		return nil, err
	}
	live := draft.ResetAll()
	c := &Comparison{
		before: &Lookup{network: s.Network, local: s.localPeople(live)},
		after:  &Lookup{network: s.Network, local: s.localPeople(draft)},
		result: AccessResult{resource: resource, draft: draft},
	}
	c.after.useDirectory(draft.Replace(resource, t.request.Settings), resource, t.request.DirectoryCAs)
	for _, row := range live.StoredSecrets(resource) {
		if draft.Document(resource).Get(row.Path...).Equal(row.Value) { // The person has typed live's own secret.
			live = live.Set(resource, row.Path, t.request.Settings.Get(row.Path...))
		}
	}
	c.before.useDirectory(live, resource, t.request.DirectoryCAs)
	return c.Run(ctx, progress)
}

// Access returns who gains and loses access by the change, or nil if that has not been worked out.
// Among local users it needs no directory, and so is always at hand where [Env.ShowsPeople] is set.
func (r Review) Access() *people.Effect {
	if r.Change.People.holdsFor(r.Draft) {
		return &r.Change.People.Effect
	}
	return r.localAccess
}

// localEffect is nil unless local accounts change, and they are the user database before and after.
func (s *Session) localEffect(draft model.Draft, writes []model.Write) *people.Effect {
	const settings = model.SettingsResource
	inDirectory := model.LoginOf(draft.Live(settings)).Directory || model.LoginOf(draft.Document(settings)).Directory
	changed := slices.ContainsFunc(writes, func(w model.Write) bool { return model.InLocalDatabase(w.Resource) })
	if !s.ShowsPeople || inDirectory || !changed || s.Appliance.Situation().ACLs == nil {
		return nil
	}
	return new(people.EffectOf(new(s.localPeople(draft.ResetAll())), s.localPeople(draft)))
}

func (r Review) accessRisks() []model.Finding {
	effect := r.Access()
	if effect == nil || !effect.LeavesOnlyAdmin {
		return nil
	}
	finding := model.Finding{
		Severity: model.Risk,
		Label:    "Access",
		Cause:    "After this change nobody but admin can change the AAA settings.",
		Fix:      "Keep an enabled account in a group that can write AAA, such as auth-write.",
		Overall:  true,
	}
	if model.LoginOf(r.Draft.Document(model.SettingsResource)).Method == "" {
		finding.Cause = "After this change nobody in this directory can change the AAA settings."
	}
	return []model.Finding{finding}
}
