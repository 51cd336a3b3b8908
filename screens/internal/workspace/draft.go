// Package workspace holds the one draft that all screens edit, and keeps it on disk.
package workspace

import (
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// Draft is the draft as it is now, with all that belongs to its commit.
type Draft struct {
	// Unlisted has the collections that could not be read for a pick-list.
	Unlisted map[string]error

	session  *workflow.Session
	change   workflow.Change
	changes  []model.Change
	autosave *Autosave
	onEdit   func()

	permission permission
	edits      editHistory
}

// NewDraft returns a draft without changes. The Edit methods call onEdit to show a change.
func NewDraft(session *workflow.Session, opened workflow.Opened, autosave *Autosave, onEdit func()) *Draft {
	return &Draft{
		Unlisted: opened.Unlisted,
		session:  session,
		change:   workflow.Change{Draft: opened.Draft},
		autosave: autosave,
		onEdit:   onEdit,
	}
}

// Current returns the draft. It is a value, which background work may keep.
func (d *Draft) Current() model.Draft { return d.change.Draft }

// Change returns the draft with its message, its last test and the rest.
func (d *Draft) Change() workflow.Change { return d.change }

// Changes returns how the draft differs from live.
func (d *Draft) Changes() []model.Change { return d.changes }

// Situation returns what the rules need to know about the appliance.
func (d *Draft) Situation() model.Situation { return d.session.Appliance.Situation() }

// Keep records an edit that the screen which made it is already showing.
func (d *Draft) Keep(draft model.Draft) { d.KeepChange(d.change.With(draft)) }

// Type is Keep for a character that is typed. All that is typed into a row in one go is one edit.
func (d *Draft) Type(row model.Row, draft model.Draft) {
	change := d.change.With(draft)
	d.edits.record(d.change, change, row.Resource+" "+row.Path.String())
	d.set(change)
}

// Edit records an edit and shows it.
func (d *Draft) Edit(draft model.Draft) { d.EditChange(d.change.With(draft)) }

// KeepChange is Keep for a whole change.
func (d *Draft) KeepChange(change workflow.Change) {
	d.edits.record(d.change, change, "")
	d.set(change)
}

func (d *Draft) set(change workflow.Change) {
	d.change = change
	d.changes = change.Draft.Changes()
	d.autosave.save(change)
}

// EditChange is Edit for a whole change.
func (d *Draft) EditChange(change workflow.Change) {
	d.KeepChange(change)
	d.onEdit()
}

// WhyNotReview returns the reason that there is nothing to review or reset, if there is one.
func (d *Draft) WhyNotReview() string {
	if !d.ReadOnly() && len(d.changes) == 0 {
		return "You have no uncommitted changes."
	}
	return d.WhyNotEdit()
}

// WhyNotTest returns the reason that no login can be tested against a resource, if there is one.
func (d *Draft) WhyNotTest(resource string) string {
	if !model.Triable(resource, d.Current().Document(resource)) {
		return "On this firmware, spsauth can test a login only against an LDAP server."
	}
	return ""
}
