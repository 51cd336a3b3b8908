package workflow

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

// DraftFromAll makes a draft of a file of all of AAA, for a person to edit further. It asks whether to
// delete the objects that only the appliance has, and for the secrets that it lacks. A secret that is
// not entered stays an error in the draft.
func (s *Session) DraftFromAll(file *settings.File) *Flow[settings.Loaded] {
	return newFlow(s.Env, func(sc *script) (settings.Loaded, error) {
		// Live is read once, so that what is deleted is what the question named.
		live, err := read(s, sc, "Reading all of AAA", s.ReadAll)
		if err != nil {
			return settings.Loaded{}, err
		}
		load := func(prune bool) (settings.Loaded, error) {
			return read(s, sc, "Loading the file", func(ctx context.Context) (settings.Loaded, error) {
				return s.loadOnto(ctx, live, FileRequest{File: file, Prune: prune})
			})
		}
		loaded, err := load(false)
		if err != nil || slices.ContainsFunc(loaded.Problems, func(p settings.Problem) bool { return p.Unreadable }) {
			return loaded, err
		}
		prune, err := sc.asksToPrune(loaded.Left)
		if err == nil && prune {
			loaded, err = load(true)
		}
		if err != nil {
			return settings.Loaded{}, err
		}
		return sc.withSecretsOfFile(loaded)
	})
}

func (s *script) asksToPrune(left []settings.Left) (bool, error) {
	var extra []model.Change
	for _, difference := range left {
		if difference.Reason == settings.NeedsPrune {
			extra = append(extra, difference.Change)
		}
	}
	if len(extra) == 0 {
		return false, nil
	}
	const deleteThem = 1
	answer, err := s.ask(Question{
		Kind:    AskChoice,
		Title:   "Only on the appliance",
		Why:     []string{"The appliance has " + count(len(extra), "object") + " that the file does not have."},
		Changes: extra,
		Prompt:  "Should the draft keep them or delete them?",
		Options: []string{"Keep", "Delete"},
	})
	return answer.Choice == deleteThem, err
}

// withSecretsOfFile names all the missing secrets in each question, so that nobody starts on a list
// that they cannot finish.
func (s *script) withSecretsOfFile(loaded settings.Loaded) (settings.Loaded, error) {
	const mostNamed = 8
	rows := loaded.Draft.MissingSecrets()
	var labels []string
	for _, row := range rows[:min(len(rows), mostNamed)] {
		labels = append(labels, row.Label)
	}
	if len(rows) > mostNamed {
		labels = append(labels, "and others")
	}
	why := "The appliance lacks " + count(len(rows), "secret") + " of this file: " + strings.Join(labels, ", ") + "."
	var err error
	loaded.Draft, err = s.supplySecrets(loaded.Draft, nil, "", why)
	if errors.Is(err, ErrCancelled) {
		err = nil
	}
	entered := map[string]bool{} // by resource and path
	for _, row := range rows {
		entered[row.Resource+" "+row.Path.String()] = true
	}
	for _, row := range loaded.Draft.MissingSecrets() {
		delete(entered, row.Resource+" "+row.Path.String())
	}
	loaded.Problems = slices.DeleteFunc(loaded.Problems, func(p settings.Problem) bool {
		return entered[p.Resource+" "+p.Path.String()]
	})
	return loaded, err
}

// AllWithEdits reads all of AAA, and lays it out as a file with a draft's edits in it.
func (s *Session) AllWithEdits(ctx context.Context, draft model.Draft) (settings.AllFile, error) {
	all, err := s.ReadAll(ctx)
	if err != nil {
		return settings.AllFile{}, err
	}
	all.Draft = WithEdits(all.Draft, draft)
	return settings.NewAllFile(all), nil
}

// WithEdits returns a draft that has read more of live, with another one's edits in it.
func WithEdits(read, edited model.Draft) model.Draft {
	var resources []string
	var docs []model.Value
	for _, w := range edited.Writes() {
		resources = append(resources, w.Resource)
		docs = append(docs, w.After)
	}
	return read.ReplaceAll(resources, docs)
}
