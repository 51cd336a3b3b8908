package workspace

import (
	"context"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Autosave keeps the draft on disk after every edit, so that it outlives a dropped connection or a kill.
type Autosave struct {
	// Left is a draft that an earlier editor left behind, if HasLeft says so.
	Left       store.Draft
	Unreadable []error

	tasks    shell.Tasks
	notices  shell.Notices
	session  *workflow.Session
	file     *store.DraftFile // nil if nothing is kept
	leftFile *store.DraftFile // held until it is taken over, or this editor ends

	latest workflow.Change
	task   *shell.Task
	stale  bool // the draft has changed since the running save began
	failed bool // and the user has been told

	kept func(error) // of Keep, until the last save has ended
}

// OpenAutosave reads from disk, so it belongs in the background. If a draft was left at this address,
// it also identifies the appliance, whose name says whether the draft was meant for it.
func OpenAutosave(
	ctx context.Context, tasks shell.Tasks, notices shell.Notices, session *workflow.Session,
) (*Autosave, error) {
	s := &Autosave{tasks: tasks, notices: notices, session: session}
	if session.Store.StateDir == "" || session.ReadOnly() {
		return s, nil
	}
	s.leftFile, s.Left, s.Unreadable = session.LeftDraft()
	if s.HasLeft() {
		s.leftFile.Close()
		if err := session.Appliance.IdentifyIfOwed(ctx); err != nil {
			return nil, err
		}
		s.leftFile, s.Left, s.Unreadable = session.LeftDraft()
	}
	s.file = session.Store.NewDraft(session.Appliance.Origin())
	return s, nil
}

// Enabled reports whether the draft is kept at all.
func (s *Autosave) Enabled() bool { return s.file != nil }

// HasLeft reports whether an earlier editor left a draft.
func (s *Autosave) HasLeft() bool { return s.leftFile != nil }

// DiscardLeft deletes the draft that was left.
func (s *Autosave) DiscardLeft() error { return s.leftFile.Discard() }

// TakeOverLeft makes later saves go to the file of the draft that was left.
func (s *Autosave) TakeOverLeft() {
	s.file.Close()
	s.file = s.leftFile
	s.leftFile = nil
}

// save saves in the background, one save at a time so that the last edit wins.
func (s *Autosave) save(change workflow.Change) {
	s.latest = change
	s.stale = s.task.Running()
	if s.file == nil || s.stale {
		return
	}
	file := s.file
	s.task = s.tasks.Start(func(context.Context, func(shell.Event)) shell.Event {
		err := s.write(file, change)
		return func() { s.onSaved(err) }
	})
}

// Keep saves a change, and tells done how that went. Saving must be enabled.
func (s *Autosave) Keep(change workflow.Change, done func(error)) {
	s.kept = done
	s.save(change)
}

func (s *Autosave) write(file *store.DraftFile, change workflow.Change) error {
	stored := s.session.StoredDraft(change)
	if len(stored.Writes) == 0 {
		return file.Discard()
	}
	return file.Save(stored)
}

func (s *Autosave) onSaved(err error) {
	if err != nil && !s.failed {
		s.notices.Say(ui.Warn,
			"The draft cannot be saved, so it will be lost if your connection drops. "+workflow.Sentences(err))
	}
	s.failed = err != nil
	if s.stale {
		s.save(s.latest)
		return
	}
	done := s.kept
	s.kept = nil
	if done != nil {
		done(err)
	}
}

// Close makes the last save. No other may be under way.
func (s *Autosave) Close(last workflow.Change) {
	if s.file != nil {
		_ = s.write(s.file, last) // The screen is gone. Whoever asked to keep the draft has been told.
		s.file.Close()
	}
	if s.leftFile != nil {
		s.leftFile.Close()
	}
}
