package workflow

import (
	"context"
	"path"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

// AuditFile is [Session.AuditFacts] for live as it would be with a file applied. The ACLs stay those of live,
// as no file can change them. The problems are those that keep the file from being judged, and come with an error.
func (s *Session) AuditFile(ctx context.Context, r FileRequest) (audit.Facts, []settings.Problem, error) {
	everything, err := s.Appliance.ReadEverything(ctx)
	if err != nil {
		return audit.Facts{}, nil, err
	}
	facts, err := s.auditFactsOf(ctx, everything)
	if err != nil {
		return audit.Facts{}, nil, err
	}
	var problems []settings.Problem
	if r.File.HasAll() {
		live := settings.All(everything)
		loaded := r.File.Until(ctx).LoadAll(settings.AllOptions{Options: s.FileOptions(ctx, ""), Live: &live})
		facts.Draft, problems = loaded.Draft, loaded.Problems
	} else {
		if !facts.Draft.Live(r.Resource).Exists() {
			live, err := s.Appliance.Read(ctx, r.Resource)
			if err != nil {
				return audit.Facts{}, nil, err
			}
			facts.Draft = facts.Draft.Track(r.Resource, live)
		}
		facts.Draft, problems = r.File.Until(ctx).Load(facts.Draft, s.FileOptions(ctx, r.Resource))
	}
	return judgeable(ctx, facts, problems)
}

// AuditFileAlone is [Session.AuditFile] without an appliance. Only what the file has is known, its ACLs included.
func (e *Env) AuditFileAlone(ctx context.Context, r FileRequest) (audit.Facts, []settings.Problem, error) {
	facts := audit.Facts{Now: time.Now(), Offline: true}
	options := settings.Options{Getenv: e.secretFromVariable, Situation: model.Situation{Now: facts.Now}}
	var problems []settings.Problem
	if r.File.HasAll() {
		loaded := r.File.Until(ctx).LoadAll(settings.AllOptions{Options: options})
		facts.Draft, problems = withWholeCollections(loaded.Draft), loaded.Problems
		facts.ACLs = loaded.ACLs
	} else {
		options.Resource = r.Resource
		facts.Draft, problems = r.File.Until(ctx).Load(model.Draft{}, options)
	}
	facts.HasObjects = slices.ContainsFunc(facts.Draft.Resources(), func(resource string) bool {
		if resource == model.SettingsResource {
			return !model.Triable(resource, facts.Draft.Document(resource))
		}
		return path.Dir(resource) == model.LoginMethodsCollection || path.Dir(resource) == model.LDAPServersCollection
	})
	return judgeable(ctx, facts, problems)
}

// withWholeCollections has the objects of a file count as all that there are of their kind. Groups do so only
// beside the users, without whom they would seem to have no members.
func withWholeCollections(draft model.Draft) model.Draft {
	has := map[string]bool{}
	for _, resource := range draft.Resources() {
		has[path.Dir(resource)] = true
	}
	has[model.GroupsCollection] = has[model.GroupsCollection] && has[model.UsersCollection]
	for _, collection := range []string{
		model.UsersCollection, model.GroupsCollection, model.LoginMethodsCollection, model.LDAPServersCollection,
	} {
		if has[collection] {
			draft = draft.TrackAll(collection, nil, nil)
		}
	}
	return draft
}

// judgeable refuses a file with errors, other than missing secrets: no rule needs one.
func judgeable(ctx context.Context, facts audit.Facts, problems []settings.Problem) (
	audit.Facts, []settings.Problem, error,
) {
	if err := ctx.Err(); err != nil {
		return audit.Facts{}, nil, err
	}
	onlyASecret := func(p settings.Problem) bool { return lacksSecret(facts.Draft, p) }
	errs := slices.DeleteFunc(ErrorsAmong(problems), onlyASecret)
	if len(errs) > 0 {
		return audit.Facts{}, errs, RefuseErrors(errs)
	}
	return facts, nil, nil
}

// lacksSecret reports whether an error is only about a secret that is not at hand.
func lacksSecret(draft model.Draft, p settings.Problem) bool {
	value := draft.Document(p.Resource).Get(p.Path...)
	return p.AsksForSecret || !p.Unreadable && value.Kind() == model.KindSecret && value.Secret().Empty()
}
