package workflow

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

const notKnownWho = "It is not known who gains or loses access. "

var errNoACLs = Problem("the ACLs could not be read", "Use an account with read access to AAA.")

// AccessResult is who gains and loses access by a draft, as it was worked out once.
type AccessResult struct {
	Effect people.Effect
	// Unknown says why there is no Effect, if the draft's people could not be read. It is safe to print.
	Unknown string

	resource string
	sides    sides // matter only if the resource is an LDAP server
	draft    model.Draft
	unasked  bool // the guided set-up worked it out by itself
}

// holdsFor reports whether the result is still true of a change.
func (a *AccessResult) holdsFor(scope accessScope) bool {
	if a == nil || isLDAPServer(a.resource) && a.sides != scope.sidesOf(a.resource) {
		return false
	}
	draft := scope.draft
	ofLive := cmp.Or(a.sides.before, a.resource)
	accountWrites := func(d model.Draft) []model.Write {
		return slices.DeleteFunc(d.Writes(), func(w model.Write) bool { return !model.InLocalDatabase(w.Resource) })
	}
	same := func(a, b model.Write) bool { return a.Resource == b.Resource && a.After.Equal(b.After) }
	return slices.EqualFunc(accountWrites(a.draft), accountWrites(draft), same) &&
		userDatabase(a.draft.Document(a.resource)).Equal(userDatabase(draft.Document(a.resource))) &&
		userDatabase(a.draft.Live(ofLive)).Equal(userDatabase(draft.Live(ofLive)))
}

// userDatabase is the part of a document that says where the people are.
func userDatabase(doc model.Value) model.Value {
	if model.LoginOf(doc).Method == "" {
		return doc
	}
	return doc.Get("backend")
}

// TestComparesAccess reports whether the login test of this change also says who gains and loses access.
func (r Review) TestComparesAccess() bool {
	resource, _ := r.TestState()
	return r.scope().testCompares(resource)
}

// Affected returns what is known of who gains and loses access by the change, or nil if nobody has looked.
// Among local users it needs no directory, and so is always at hand where [Env.ShowsPeople] is set.
func (r Review) Affected() *AccessResult {
	if r.localAccess == nil || !r.session.ShowsPeople {
		return r.scope().qualified(r.affectedOr(nil))
	}
	return r.scope().qualified(r.affectedOr(r.localAccess))
}

// affectedOr returns the last comparison of people if it still holds, and otherwise the local one.
func (r Review) affectedOr(local *AccessResult) *AccessResult {
	if r.People.holdsFor(r.scope()) && (r.People.Unknown == "" || local == nil) {
		return r.People
	}
	return local
}

// Access returns who gains and loses access by the change, or nil if that is not known.
func (r Review) Access() *people.Effect {
	affected := r.Affected()
	if affected == nil || affected.Unknown != "" {
		return nil
	}
	return &affected.Effect
}

// comparesLocalPeople reports whether the review needs to know who gains and loses among local users.
// That takes local accounts that change, and that are the user database before and after.
func (s *Session) comparesLocalPeople(c Change) bool {
	const settings = model.SettingsResource
	inDirectory := model.LoginOf(c.Draft.Live(settings)).Directory ||
		model.LoginOf(c.Draft.Document(settings)).Directory
	ofAccount := func(w model.Write) bool { return model.InLocalDatabase(w.Resource) }
	changed := slices.ContainsFunc(c.Draft.Writes(), ofAccount)
	return (s.ShowsPeople || c.Whole) && changed && !inDirectory
}

// lacksLocalPeople reports whether the review has yet to read the ACLs or the users, to say who is affected.
func (s *Session) lacksLocalPeople(c Change) bool {
	read := s.Appliance.Situation().ACLs != nil && slices.Contains(c.Draft.Collections(), model.UsersCollection)
	return !read && s.comparesLocalPeople(c)
}

func (s *Session) localEffect(c Change) *AccessResult {
	draft := c.Draft
	switch {
	case !s.comparesLocalPeople(c):
		return nil
	case s.Appliance.Situation().ACLs == nil:
		return &AccessResult{Unknown: notKnownWho + Sentences(errNoACLs)}
	}
	before := s.localPeople(draft.ResetAll())
	return &AccessResult{Effect: people.EffectOf(&before, s.localPeople(draft)), resource: model.SettingsResource}
}

func (r Review) accessRisks() []model.Finding {
	affected := r.affectedOr(r.localAccess)
	if affected == nil || !affected.Effect.LeavesOnlyAdmin || r.ownRiskCovers(affected.Effect) {
		return nil
	}
	if affected.unasked && !r.session.ShowsPeople {
		return nil // One more question would upset a set-up whose answers come from a pipe.
	}
	finding := model.Finding{
		Severity: model.Risk,
		Label:    "Access",
		Cause:    "After this change nobody but admin can change the AAA settings.",
		Fix:      "Keep an enabled account in a group that can write AAA, such as auth-write.",
		Overall:  true,
	}
	// From SPS 7 on, there may be administrators in directories that were not read.
	switch {
	case affected.resource != model.SettingsResource:
		finding.Cause = "After this change nobody in this directory can change the AAA settings."
	case model.LoginOf(r.Draft.Document(model.SettingsResource)).Method == "":
		finding.Cause = "After this change no local user but admin can change the AAA settings."
	}
	return []model.Finding{finding}
}

// ownRiskCovers reports whether only the account that commits loses anything, and the plan has that risk.
func (r Review) ownRiskCovers(effect people.Effect) bool {
	own := r.session.Appliance.Situation().User
	othersLose := slices.ContainsFunc(effect.Changes, func(c people.Change) bool { return !c.Gain() && c.User != own })
	return !othersLose && slices.ContainsFunc(r.ofDraft.Findings, func(f model.Finding) bool {
		return f.Severity == model.Risk && model.InLocalDatabase(f.Resource)
	})
}

// administers reports whether an account was seen to write AAA afterwards. Directories ignore case.
func administers(effect people.Effect, account string) bool {
	return slices.ContainsFunc(effect.Administrators, func(p people.Person) bool {
		return strings.EqualFold(p.Name, account)
	})
}

// demotes reports whether an account was seen to lose access, and not to write AAA afterwards.
func (r Review) demotes(account string) bool {
	effect := r.Access()
	loses := func(c people.Change) bool { return !c.Gain() && strings.EqualFold(c.User, account) }
	return effect != nil && slices.ContainsFunc(effect.Changes, loses) && !administers(*effect, account)
}

// directoryAdministrator returns someone in the directory who was seen to write AAA afterwards, or "".
// Whoever logged in last is likeliest to be at hand.
func (r Review) directoryAdministrator() string {
	effect := r.Access()
	if effect == nil {
		return ""
	}
	var chosen people.Person
	for _, p := range effect.Administrators {
		if p.Source == people.Directory && (chosen.Name == "" || p.LastLogin.After(chosen.LastLogin)) {
			chosen = p
		}
	}
	return chosen.Name
}
