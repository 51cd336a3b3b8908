package workflow

import (
	"context"
	"crypto/x509"
	"errors"
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// testedDraft is a resource of a draft with the secrets that were typed to test it. Who gains and loses
// by it can be read without a question: each secret goes only where it was given for.
type testedDraft struct {
	draft    model.Draft
	resource string
	settings model.Value // the resource, with those secrets
	cas      []*x509.Certificate
	ofLive   model.Draft // live with the secrets that were given for it alone, if any were

	memory     *secretMemory // may be nil
	remembered []string      // the labels of the secrets that were not typed for this test
}

// directorySecrets returns the stored secrets that it takes to read the directory of a resource.
func directorySecrets(draft model.Draft, resource string) []model.Row {
	return slices.DeleteFunc(draft.StoredSecrets(resource), func(row model.Row) bool {
		return !isBindPassword(row) && row.Control != model.ControlIdentity
	})
}

func isBindPassword(row model.Row) bool { return row.Path[len(row.Path)-1] == "bind_password" }

// liveResource returns the resource that says where live's people are. It is empty if they are only local.
func (d testedDraft) liveResource() string { return scopeOf(d.draft).sidesOf(d.resource).before }

// live returns live with those of its secrets that have been typed, or are remembered for its servers.
func (d testedDraft) live() model.Draft {
	resource := d.liveResource()
	if d.ofLive.Document(resource).Exists() {
		return d.ofLive
	}
	live := d.draft.ResetAll()
	for _, row := range directorySecrets(live, resource) {
		keptByDraft := resource == d.resource && d.draft.Document(d.resource).Get(row.Path...).Equal(row.Value)
		typed := d.settings.Get(row.Path...)
		remembered := d.memory.recall(recipientOf(row, live.Document(resource), d.cas))
		switch {
		case remembered.Exists():
			live = live.Supply(row, remembered)
		case keptByDraft && !typed.Stored() && !slices.Contains(d.remembered, row.Label):
			live = live.Supply(row, typed)
		}
	}
	return live
}

// compare reads both sides. An error means that the draft's could not be read.
func (d testedDraft) compare(ctx context.Context, s *Session, progress func(int)) (*AccessResult, error) {
	draft, err := s.withAccounts(ctx, d.draft)
	if err != nil {
		return nil, err
	}
	if s.Appliance.Situation().ACLs == nil {
		return nil, errNoACLs
	}
	c := newComparison(draft, d.resource)
	c.after, err = d.lookup(s, draft, draft.Replace(d.resource, d.settings), c.result.sides.after)
	if err != nil {
		return nil, err
	}
	c.before, c.whyNoBefore = d.lookup(s, draft.ResetAll(), d.live(), c.result.sides.before)
	return c.Run(ctx, progress)
}

// lookup takes the local people from one draft, and the directory with its secrets from another.
// resource is empty if there is no directory to read.
func (d testedDraft) lookup(s *Session, accounts, withSecrets model.Draft, resource string) (*Lookup, error) {
	lacking := directorySecrets(withSecrets, resource)
	if len(lacking) > 0 {
		return nil, errors.New(lacking[0].Label + " was not given")
	}
	lookup := &Lookup{network: s.observedNetwork(), local: s.localPeople(accounts)}
	lookup.useDirectory(withSecrets, resource, d.cas)
	return lookup, nil
}

func (t *LoginTest) tested() testedDraft {
	return testedDraft{
		draft:    t.draft,
		resource: t.result.Resource,
		settings: t.request.Settings,
		cas:      t.request.DirectoryCAs,
		ofLive:   t.liveWithSecrets,

		memory:     t.memory,
		remembered: t.Remembered,
	}
}

// ComparesAccess reports whether [LoginTest.CompareAccess] has anything to find out.
func (t *LoginTest) ComparesAccess() bool {
	return t.session != nil && scopeOf(t.draft).testCompares(t.result.Resource)
}

// CompareAccess says who gains and loses by the draft of a login test that has run. It asks nothing.
// If the draft's people cannot be read, or ctx is cancelled, the result says so.
// progress is as for [Lookup.Run].
func (t *LoginTest) CompareAccess(ctx context.Context, tested TestResult, progress func(int)) *AccessResult {
	scope := scopeOf(t.draft)
	unknown := func(why string) *AccessResult {
		read := scope.sidesOf(tested.Resource)
		return &AccessResult{Unknown: notKnownWho + why, resource: tested.Resource, sides: read, draft: t.draft}
	}
	if tested.Report.SecretRefused {
		return unknown("A secret was refused in the login test, and is not tried again.")
	}
	result, err := t.tested().compare(ctx, t.session, progress)
	switch {
	case err == nil:
		return scope.qualified(result)
	case ctx.Err() != nil:
		return unknown("The lookup was cancelled.")
	}
	return unknown(Sentences(err))
}

// LacksLiveSecret reports whether reading live's directory takes a secret that the test was not given.
func (t *LoginTest) LacksLiveSecret() bool {
	return len(directorySecrets(t.tested().live(), t.tested().liveResource())) > 0
}

// WithLiveSecrets asks for those secrets, and returns a test that has them. They go to live's servers only.
func (t *LoginTest) WithLiveSecrets() *Flow[*LoginTest] {
	const why = storedSecretWhy + " Enter it to read who has access now. " +
		"It goes only to the servers of the live settings, and is never saved."
	return newFlow(t.session.Env, func(sc *script) (*LoginTest, error) {
		live := t.tested().live()
		for _, row := range directorySecrets(live, t.tested().liveResource()) {
			secret, err := sc.secretFor(row, nil, secretQuestion(row, row.Label+" of the live settings", why))
			if err != nil {
				return nil, err
			}
			live = live.Supply(row, secret)
		}
		unlocked := *t
		unlocked.liveWithSecrets = live
		return &unlocked, nil
	})
}

// exposureWarning tells whoever is about to type a stored secret for a test that it would go further than
// live sends it. It is nil if it would not.
func exposureWarning(draft model.Draft, row model.Row) []string {
	live, hasDirectory := directory.SettingsOf(draft.Live(row.Resource), nil)
	drafted, staysThere := directory.SettingsOf(draft.Document(row.Resource), nil)
	if !staysThere || !isBindPassword(row) {
		return nil
	}
	exposure := exposureOf(drafted, nil)
	if hasDirectory {
		exposure = exposureOf(drafted, &live)
	}
	if exposure == "" {
		return nil
	}
	warning := "With this draft it goes " + exposure + ". Leave it empty if it should not be sent."
	return []string{model.Printable(warning)}
}
