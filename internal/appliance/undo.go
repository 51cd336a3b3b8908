package appliance

import (
	"context"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// undoing is the way back of one guard, from one attempt to the next.
type undoing struct {
	guard  *Guard
	reason string

	via            *Appliance // the old login session, or one that took its place
	adminPasswords []model.Secret

	committed map[string]model.Value // as the guarded commit left them; nil while that has not been seen
	unseen    *Result                // the last commit of the way back, while its effect has not been seen
	findings  undoFindings
}

// undoFindings are what the way back has learnt beyond its result.
type undoFindings struct {
	landed      bool     // the guarded commit is known to have been applied
	theirs      []string // the fields that someone else has changed since, and that stay as they are
	overwritten []string // the fields that go back with our change, although their values were not the ones sent
	left        []string // sentences on what the way back leaves changed
}

func newUndoing(g *Guard, reason string) *undoing {
	u := &undoing{guard: g, reason: reason, via: g.wayBack.appliance, adminPasswords: g.wayBack.adminPasswords()}
	if g.applied.Outcome == Applied {
		u.committed = g.applied.Live
		u.findings.landed = true
	}
	return u
}

func (u *undoing) close() {
	if u.via != u.guard.wayBack.appliance {
		u.via.Close()
	}
}

// attempt reads live, and undoes what it still has of the guarded change. Its result is Applied
// without an error only if live has then been seen without that change.
func (u *undoing) attempt(ctx context.Context, progress func(Progress)) Result {
	if r, ok := u.checkUnseen(ctx); ok {
		return r
	}
	written := u.guard.applied.written
	live, err := u.via.readWritten(ctx, written)
	if err != nil {
		return u.failed(err)
	}
	if u.committed == nil {
		switch {
		case hasChanges(written, live):
			u.committed = live
			u.findings.landed = true
		case u.guard.wayBack.appliance.rulesOut(written, live):
			return Result{Outcome: Applied, Live: live}
		case u.guard.wayBack.appliance.commitMayLand.Load():
			return u.failed(errNotLanded)
		default:
			return u.failed(errNeither) // What differs from the old settings may all be someone else's.
		}
	}

	plan := u.plan(live)
	if len(plan.Writes) == 0 {
		if u.unseen == nil {
			u.findings.overwritten = nil
		}
		return Result{Outcome: Applied, Live: live}
	}
	r := u.via.Commit(ctx, plan, CommitOptions{
		Message:       wayBackMessage(u.reason),
		Reverts:       u.guard.applied.Entry,
		Progress:      progress,
		restoresLogin: true,
	})
	switch {
	case r.Outcome == NotApplied:
		return u.failed(r.Err)
	case r.Err != nil:
		u.unseen = &r
	}
	return r
}

// failed is the result of an attempt that changed nothing. An earlier one may have.
func (u *undoing) failed(err error) Result {
	if u.unseen != nil || !u.findings.landed {
		return Result{Outcome: Unknown, Err: err}
	}
	return Result{Outcome: NotApplied, Err: err}
}

// checkUnseen looks for the effect of an earlier attempt, and reports whether that settles this one.
func (u *undoing) checkUnseen(ctx context.Context) (r Result, settled bool) {
	if u.unseen == nil {
		return Result{}, false
	}
	r = *u.unseen
	live, err := u.via.readWritten(ctx, r.written)
	if err != nil {
		return u.failed(err), true
	}
	if r.Outcome != Applied && !hasChanges(r.written, live) {
		return Result{}, false // To undo it again does no harm, even if the first one lands after all.
	}
	if r.Entry > 0 {
		r.Unrecorded = u.via.target.Store.Amend(r.Entry, func(e *store.Entry) { e.Outcome = string(Applied) })
	}
	r.Outcome = Applied
	r.Err = nil
	r.StillLocked = false
	r.Live = live
	r.Differences = differences(r.written, live)
	return r, true
}

// plan returns the writes that take the guarded change out of live, and no one else's. The old
// settings were live, so they are not validated: nothing but the appliance may stop the way back.
func (u *undoing) plan(live map[string]model.Value) model.Plan {
	u.findings.theirs = nil
	if u.unseen == nil { // Otherwise an earlier attempt may have replaced them already.
		u.findings.overwritten = nil
	}
	u.findings.left = nil
	var changed []model.Write
	sent := map[string]model.Value{}
	for _, w := range u.guard.applied.written {
		now := live[w.Resource]
		neverDeleted := !w.After.Exists() && now.Exists()
		if !now.Equal(w.Before) && !neverDeleted {
			changed = append(changed, w)
			sent[w.Resource] = w.After
		}
	}
	draft := model.Draft{}.TrackEach(sent).Undo(u.guard.wayBack.writesToUndo(changed))
	kept := slices.DeleteFunc(slices.Clone(changed), func(w model.Write) bool { return !w.After.Exists() })
	draft = u.ontoLive(draft, kept, live)
	u.noteLostPasswords(changed, live)
	return model.Plan{Writes: draft.Writes()}
}

// ontoLive moves the undoing of the writes from what was sent onto what is live now, and notes what that
// does to other people's values.
func (u *undoing) ontoLive(draft model.Draft, writes []model.Write, live map[string]model.Value) model.Draft {
	// What live had right after the commit counts as ours, however the appliance spelt it.
	ours := map[string]model.Value{}
	now := map[string]model.Value{}
	altered := map[string]bool{} // by the appliance, or by someone who was quicker than the read-back
	for _, w := range writes {
		now[w.Resource] = live[w.Resource]
		ours[w.Resource] = u.committedAs(w, live[w.Resource])
		altered[w.Resource] = len(w.Differences(ours[w.Resource])) > 0
	}
	overwritten := u.findings.overwritten
	draft, conflicts := draft.MergeAll(ours, nil)
	for _, c := range conflicts {
		if altered[c.Resource] {
			overwritten = append(overwritten, fullLabel(c.Section, c.Label))
		}
	}
	draft, conflicts = draft.MergeAll(now, func(model.Conflict) bool { return false })
	for _, c := range conflicts {
		u.noteConflict(c, ours[c.Resource].Get(c.Path...), now[c.Resource].Get(c.Path...))
	}
	// A field that the old settings do not allow is turned off, whoever has set it.
	for _, w := range writes {
		theirs := now[w.Resource]
		for _, d := range w.Differences(theirs) {
			_, inList := listOn(theirs, d.Path)
			if !inList && !draft.Document(w.Resource).Get(d.Path...).Equal(theirs.Get(d.Path...)) {
				overwritten = append(overwritten, fullLabel(d.Section, d.Label))
			}
		}
	}
	u.findings.overwritten = withoutRepeats(overwritten)
	return draft
}

func fullLabel(section, label string) string { return strings.TrimPrefix(section+": "+label, ": ") }

func withoutRepeats(labels []string) []string {
	var once []string
	seen := map[string]bool{}
	for _, label := range labels {
		if !seen[label] {
			once = append(once, label)
		}
		seen[label] = true
	}
	return once
}

// committedAs returns the document as the guarded commit left it, as far as that is known.
func (u *undoing) committedAs(w model.Write, now model.Value) model.Value {
	if len(w.Differences(now)) == 0 {
		return now
	}
	if doc, ok := u.committed[w.Resource]; ok {
		return doc
	}
	return w.After
}

// noteConflict records a value that someone else has changed since. If they replaced it, ours is gone.
// If they changed only a part of it, the rest is still ours, and cannot go without taking theirs along.
func (u *undoing) noteConflict(c model.Conflict, ours, theirs model.Value) {
	label := fullLabel(c.Section, c.Label)
	composite := ours.Kind() == model.KindList || ours.Kind() == model.KindObject
	sameKind := ours.Kind() == theirs.Kind() && ours.Get("selection").Equal(theirs.Get("selection"))
	if composite && sameKind {
		u.findings.left = append(u.findings.left,
			label+" stays as it is, since someone else has changed it meanwhile. "+
				"It may still hold part of your change.")
	} else {
		u.findings.theirs = append(u.findings.theirs, label)
	}
}

func (u *undoing) noteLostPasswords(changed []model.Write, live map[string]model.Value) {
	var deleted, renewed []model.Write
	for _, w := range lostPasswords(changed) {
		switch {
		case !w.After.Exists():
			deleted = append(deleted, w)
		case live[w.Resource].Get("password").Equal(w.After.Get("password")):
			renewed = append(renewed, w)
		}
	}
	u.findings.left = slices.Concat(u.findings.left,
		aboutUsers(deleted,
			"The user %s is back, but needs a new password.",
			"%s are back, but need new passwords."),
		aboutUsers(renewed,
			"%s keeps the new password: the old one cannot be put back.",
			"%s keep their new passwords: the old ones cannot be put back."))
}
