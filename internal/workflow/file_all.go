package workflow

import (
	"context"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

// FileReview is a settings file of either kind, against live.
type FileReview struct {
	Review
	Problems []settings.Problem // the file's own, with their places
	Left     []settings.Left    // the differences that the commit would leave
	Omitted  []string           // the parts of AAA that a file of all of it lacks, which were not compared
}

// ReviewFile reviews a file of one resource or of all of AAA. After an error only the problems are set.
// A secret that a file of all of AAA wants to keep, and the appliance lacks, is no such error:
// see [Env.AskMissingSecrets].
func (s *Session) ReviewFile(ctx context.Context, r FileRequest) (FileReview, error) {
	if !r.File.HasAll() {
		review, problems, err := s.PlanFile(ctx, r)
		return FileReview{Review: review, Problems: problems}, err
	}
	loaded, err := s.LoadAll(ctx, r)
	if err != nil {
		return FileReview{}, err
	}
	reviewed := FileReview{Problems: loaded.Problems}
	blocks := func(p settings.Problem) bool { return p.Severity == model.Error && !p.AsksForSecret }
	if slices.ContainsFunc(loaded.Problems, blocks) {
		return reviewed, RefuseErrors(loaded.Problems)
	}
	draft, err := s.Appliance.Complete(ctx, loaded.Draft)
	if err != nil {
		return FileReview{}, err
	}
	reviewed.Review = s.review(Change{Draft: draft, Whole: true})
	reviewed.Left = loaded.Left
	reviewed.Omitted = loaded.Omitted
	return reviewed, nil
}

// ReadAll reads all of AAA, as far as this account may.
func (s *Session) ReadAll(ctx context.Context) (settings.All, error) {
	everything, err := s.Appliance.ReadEverything(ctx)
	return settings.All(everything), err
}

// LoadAll reads all of AAA, and makes the edits that a file of all of it asks for.
func (s *Session) LoadAll(ctx context.Context, r FileRequest) (settings.Loaded, error) {
	live, err := s.ReadAll(ctx)
	if err != nil {
		return settings.Loaded{}, err
	}
	return s.loadOnto(ctx, live, r)
}

func (s *Session) loadOnto(ctx context.Context, live settings.All, r FileRequest) (settings.Loaded, error) {
	options := settings.AllOptions{Options: s.FileOptions(ctx, ""), Live: &live, Prune: r.Prune}
	options.KeepSecrets = r.KeepSecrets
	loaded := r.File.Until(ctx).LoadAll(options)
	return loaded, ctx.Err()
}

// MissingSecrets returns the problems that are about secrets which have yet to be entered.
func (r FileReview) MissingSecrets() []settings.Problem {
	return slices.DeleteFunc(slices.Clone(r.Problems), func(p settings.Problem) bool { return !p.AsksForSecret })
}

// AskMissingSecrets lists all the secrets that the appliances lack, and then asks for each.
// A place in the file is asked for once, and serves every appliance, as {env: NAME} would.
func (e *Env) AskMissingSecrets(reviews []FileReview) *Flow[[]FileReview] {
	return newFlow(e, func(s *script) ([]FileReview, error) {
		var missing []string
		listed := map[string]bool{}
		for _, r := range reviews {
			for _, p := range r.MissingSecrets() {
				if !listed[p.Place()] {
					listed[p.Place()] = true
					missing = append(missing, p.Place())
				}
			}
		}
		if len(missing) == 0 {
			return reviews, nil
		}
		s.tell(Info, "The file keeps "+count(len(missing), "secret")+" that the appliance does not have:")
		for _, place := range missing {
			s.tell(Info, "  "+place)
		}
		if !s.Attended {
			return nil, Problem("secrets are missing, and there is no terminal to ask on; nothing was changed",
				"In those places, write {env: NAME} or {file: PATH} for {keep: true}.")
		}
		given := map[string]model.Value{}
		supplied := slices.Clone(reviews)
		for i, r := range reviews {
			var err error
			if supplied[i], err = s.withMissingSecrets(r, given); err != nil {
				return nil, err
			}
		}
		return supplied, nil
	})
}

// withMissingSecrets asks for those that given lacks, and adds them to it by their places in the file.
func (s *script) withMissingSecrets(r FileReview, given map[string]model.Value) (FileReview, error) {
	missing := r.MissingSecrets()
	if len(missing) == 0 {
		return r, nil
	}
	rows := map[string]model.Row{}
	for _, row := range r.Draft.MissingSecrets() {
		rows[row.Resource+" "+row.Path.String()] = row
	}
	var asked []model.Row
	secrets := map[string]model.Value{} // by the same keys as rows
	for _, p := range missing {
		row, ok := rows[p.Resource+" "+p.Path.String()]
		if !ok {
			continue // The field does not apply.
		}
		if !given[p.Place()].Exists() {
			question := secretQuestion(row, row.Label, "The appliance does not have this secret.")
			question.Flag = "Write {env: NAME} or {file: PATH} in the file."
			secret, err := s.secretFor(row, nil, question)
			if err != nil {
				return r, err
			}
			given[p.Place()] = secret
		}
		asked = append(asked, row)
		secrets[row.Resource+" "+row.Path.String()] = given[p.Place()]
	}
	draft := r.Draft.EditRows(asked, func(own model.Draft, row model.Row) model.Draft {
		return own.Supply(row, secrets[row.Resource+" "+row.Path.String()])
	})
	r.Review = r.session.review(r.With(draft))
	r.Problems = slices.DeleteFunc(slices.Clone(r.Problems), func(p settings.Problem) bool { return p.AsksForSecret })
	return r, nil
}

// ResourceToTest returns the resource of a draft of all of AAA that a login test should try. wanted is
// what was asked for, and may have an object's name in place of its key.
func ResourceToTest(draft model.Draft, wanted string) (string, error) {
	var triable, names []string
	for _, resource := range draft.Resources() {
		doc := draft.Document(resource)
		if model.InLocalDatabase(resource) || !model.Triable(resource, doc) {
			continue
		}
		name := path.Dir(resource) + "/" + doc.Name()
		if resource == wanted || name == wanted {
			return resource, nil
		}
		triable = append(triable, resource)
		names = append(names, model.Printable(name))
	}
	switch {
	case len(triable) == 0:
		return "", Problem("the file has nothing that a login test can try",
			"It needs the settings of firmware 6, or an LDAP server.")
	case len(triable) == 1 && wanted == model.SettingsResource:
		return triable[0], nil
	case triable[0] == model.SettingsResource:
		return "", Problem("a login test of this file tries its settings", "Leave out --resource.")
	}
	slices.Sort(names)
	return "", Problem("say which LDAP server to try", "Pass --resource with one of "+strings.Join(names, ", ")+".")
}

// WithSecretsToAsk has a login test ask for the secrets that a resource lacks, as it does for stored ones.
func WithSecretsToAsk(draft model.Draft, resource string) model.Draft {
	for _, row := range draft.MissingSecrets() {
		if row.Resource == resource && row.Value.Collection() != "" {
			draft = draft.Set(resource, row.Path, model.Reference(row.Value.Collection(), "missing-"+row.Path.String()))
		}
	}
	return draft
}
