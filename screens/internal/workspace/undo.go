package workspace

import (
	"slices"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// maxUndo is how many edits can be undone.
const maxUndo = 200

// editHistory is the drafts that Undo and Redo go back to, the nearest last.
type editHistory struct {
	done, undone []snapshot
	typingIn     string // the row that the last edit was typed into, if it was
}

// snapshot is a draft's edits alone, so that going back to it keeps whatever has been read since.
type snapshot struct {
	writes []model.Write

	// These are the fields of [workflow.Change] that belong to the edits.
	message, foreign string
	reverts          int
}

func snapshotOf(change workflow.Change) snapshot {
	return snapshot{
		writes:  change.Draft.Writes(),
		message: change.Message,
		foreign: change.Foreign,
		reverts: change.Reverts,
	}
}

// record notes an edit. Reading more of live is none.
func (h *editHistory) record(before, after workflow.Change, typedIn string) {
	if liveMoved(before.Draft, after.Draft) {
		*h = editHistory{} // Going back now would also take back what someone else has committed.
		return
	}
	was := snapshotOf(before)
	if slices.EqualFunc(was.writes, after.Draft.Writes(), sameWrite) {
		return
	}
	if typedIn == "" || typedIn != h.typingIn {
		h.done = append(h.done, was)
		h.done = h.done[max(0, len(h.done)-maxUndo):]
	}
	h.typingIn = typedIn
	h.undone = nil
}

func sameWrite(a, b model.Write) bool { return a.Resource == b.Resource && a.After.Equal(b.After) }

func liveMoved(before, after model.Draft) bool {
	return slices.ContainsFunc(before.Resources(), func(resource string) bool {
		return !before.Live(resource).Equal(after.Live(resource))
	})
}

// onto returns a change with the snapshot's edits in place of its own.
func (s snapshot) onto(now workflow.Change) workflow.Change {
	var resources []string
	var docs []model.Value
	edited := map[string]bool{}
	for _, w := range s.writes {
		edited[w.Resource] = true
		resources = append(resources, w.Resource)
		docs = append(docs, w.After)
	}
	for _, w := range now.Draft.Writes() {
		if !edited[w.Resource] {
			resources = append(resources, w.Resource)
			docs = append(docs, w.Before)
		}
	}
	// Where the edits came from belongs to them, and carries a risk.
	now.Reverts = s.reverts
	now.Foreign = s.foreign
	if now.Message == "" {
		now.Message = s.message
	}
	return now.With(now.Draft.ReplaceAll(resources, docs))
}

// CanUndo reports whether there is an edit to undo.
func (d *Draft) CanUndo() bool { return len(d.edits.done) > 0 }

// CanRedo reports whether there is an undone edit to make again.
func (d *Draft) CanRedo() bool { return len(d.edits.undone) > 0 }

// Undo takes the last edit back, and returns what that changed in the draft. There must be one.
func (d *Draft) Undo() []model.Change { return d.step(&d.edits.done, &d.edits.undone) }

// Redo makes the edit that was undone last, and returns what that changed in the draft. There must be one.
func (d *Draft) Redo() []model.Change { return d.step(&d.edits.undone, &d.edits.done) }

// ForgetEdits leaves nothing to undo or redo. It is for after a commit.
func (d *Draft) ForgetEdits() { d.edits = editHistory{} }

func (d *Draft) step(from, to *[]snapshot) []model.Change {
	before := d.change
	last := len(*from) - 1
	d.set((*from)[last].onto(before))
	*from = (*from)[:last]
	*to = append(*to, snapshotOf(before))
	d.edits.typingIn = ""
	d.onEdit()
	return between(before.Draft, d.Current())
}

// between returns the changes that lead from one draft's documents to another's.
func between(before, after model.Draft) []model.Change {
	var resources []string
	var old, docs []model.Value
	seen := map[string]bool{}
	for _, w := range slices.Concat(before.Writes(), after.Writes()) {
		if !seen[w.Resource] {
			seen[w.Resource] = true
			resources = append(resources, w.Resource)
			old = append(old, before.Document(w.Resource))
			docs = append(docs, after.Document(w.Resource))
		}
	}
	return model.Draft{}.TrackAll("", resources, old).ReplaceAll(resources, docs).Changes()
}
