package workflow

import (
	"context"
	"fmt"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Reload reads the draft's resources again, and moves the draft onto them as [Env.Merge] does.
func (s *Session) Reload(draft model.Draft) *Flow[model.Draft] {
	return newFlow(s.Env, func(sc *script) (model.Draft, error) { return s.reload(sc, draft) })
}

func (s *Session) reload(sc *script, draft model.Draft) (model.Draft, error) {
	live, err := read(s, sc, "Reading live", func(ctx context.Context) (map[string]model.Value, error) {
		return s.Appliance.ReadAgain(ctx, draft)
	})
	if err != nil {
		return draft, err
	}
	return sc.merge(draft, live)
}

// Merge moves a draft onto newer live documents, and puts each conflict to the person.
// After an error the draft is as it was.
func (e *Env) Merge(draft model.Draft, live map[string]model.Value) *Flow[model.Draft] {
	return newFlow(e, func(s *script) (model.Draft, error) { return s.merge(draft, live) })
}

func (s *script) merge(draft model.Draft, live map[string]model.Value) (model.Draft, error) {
	var keepMine []bool
	for {
		merged, err := fetch(s, "Merging", func(context.Context) (mergedDraft, error) {
			return mergeAll(draft, live, keepMine), nil
		})
		if err != nil {
			return draft, err
		}
		answered := len(keepMine)
		if answered == len(merged.conflicts) {
			return merged.draft, nil
		}
		mine, err := s.keepsMine(merged.conflicts[answered], answered+1, len(merged.conflicts))
		if err != nil {
			return draft, err
		}
		keepMine = append(keepMine, mine)
	}
}

type mergedDraft struct {
	draft     model.Draft
	conflicts []model.Conflict // the settled ones too
}

// mergeAll settles the first conflicts by keepMine.
func mergeAll(draft model.Draft, live map[string]model.Value, keepMine []bool) mergedDraft {
	met := 0
	merged, conflicts := draft.MergeAll(live, func(model.Conflict) bool {
		met++
		return met <= len(keepMine) && keepMine[met-1]
	})
	return mergedDraft{draft: merged, conflicts: conflicts}
}

func (s *script) keepsMine(c model.Conflict, number, total int) (bool, error) {
	const mine = 1
	answer, err := s.ask(Question{
		Kind:    AskChoice,
		Title:   fmt.Sprintf("Conflict %d of %d", number, total),
		Why:     []string{"Someone else has changed this too.", strings.TrimPrefix(c.Section+": "+c.Label, ": ")},
		Facts:   []Fact{{"Theirs", c.Theirs}, {"Mine", c.Mine}},
		Prompt:  "Which value should the draft keep?",
		Options: []string{"Theirs", "Mine"},
	})
	return answer.Choice == mine, err
}
