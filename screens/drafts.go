package screens

import (
	"context"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// autosave keeps the draft on disk after every edit, so that it outlives a dropped connection or a kill.
type autosave struct {
	file   *store.DraftFile // nil if nothing is kept
	task   *task
	stale  bool // the draft has changed since the last save began
	failed bool // and the user has been told

	// left is a draft that an earlier editor left behind, held until it is taken or this one ends.
	left       *store.DraftFile
	leftDraft  store.Draft
	unreadable []error
}

func openAutosave(on *appliance.Appliance) (s autosave) {
	if at := on.Target().Store; at.StateDir != "" && !on.Target().ReadOnly {
		s.file = at.NewDraft(on.Origin())
		s.left, s.leftDraft, s.unreadable = at.AbandonedDraft(on.Origin())
	}
	return s
}

// snapshot returns the work of saving the draft as it is now.
func (w *workspace) snapshot() func() error {
	file, on, draft, message := w.saving.file, w.appliance, w.draft, w.message
	return func() error {
		writes := draft.Writes()
		if len(writes) == 0 {
			return file.Discard()
		}
		return file.Save(store.Draft{Time: time.Now(), Origin: on.Origin(), User: on.Target().Account(), Message: message, Writes: appliance.Stored(writes)})
	}
}

// saveDraft saves in the background, one save at a time so that the last edit wins.
func (a *app) saveDraft() {
	s := &a.saving
	if s.stale = s.task.running(); s.file == nil || s.stale {
		return
	}
	save := a.snapshot()
	s.task = a.start(func(context.Context, func(event)) event {
		err := save()
		return func() {
			if err != nil && !s.failed {
				a.say(ui.Warn, "The draft would not survive a dropped connection. "+explain(err))
			}
			if s.failed = err != nil; s.stale {
				a.saveDraft()
			}
		}
	})
}

// closeDraft makes the last save, once no other is under way.
func (w *workspace) closeDraft() {
	if w.saving.file != nil {
		_ = w.snapshot()() // A failure has been reported by an earlier save, and the screen is gone.
		w.saving.file.Close()
	}
	if w.saving.left != nil {
		w.saving.left.Close()
	}
}

// offerDraft asks about a draft that an earlier editor left behind.
func (a *app) offerDraft() {
	s := &a.saving
	if len(s.unreadable) > 0 {
		a.say(ui.Warn, explain(s.unreadable[0]))
	}
	if s.left == nil {
		return
	}
	changes := appliance.Replayed(a.draft, s.leftDraft.Writes).Changes()
	body := func(width int) []string {
		about := model.Printable(s.leftDraft.User) + " left a draft for this appliance on " + appliance.When(s.leftDraft.Time) + "."
		return slices.Concat(a.text(ui.Plain, about, width), []string{""}, a.theme.Review(nil, changes, width, ui.NoCursor).Lines)
	}
	discard := func() {
		if err := s.left.Discard(); err != nil {
			a.complain(err)
		}
	}
	a.ask("Unfinished draft", &question{app: a, body: body, answers: []answer{{"Restore", a.restoreDraft}, {"Discard", discard}, {"Later", nil}}})
}

func (a *app) restoreDraft() {
	s, draft := &a.saving, a.draft
	for _, w := range s.leftDraft.Writes {
		for _, at := range w.Retype {
			w.Before = w.Before.With(at, model.Null()) // so that the merge does not take it for unedited
		}
		draft = draft.Track(w.Resource, w.Before).Replace(w.Resource, w.After)
	}
	s.file.Close()
	s.file, s.left, a.message = s.left, nil, s.leftDraft.Message
	a.edit(draft)
	a.reload(func() {
		askMissing(a, "Secrets are never saved with a draft. Enter this one again.", func() {
			a.say(ui.Good, "The draft is back, on top of today's live.")
		})
	})
}
