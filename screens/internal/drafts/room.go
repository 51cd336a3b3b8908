// Package drafts has what is done to the draft as a whole, on any tab: undoing an edit, resetting it, reading
// live again, restoring one that was left behind, and asking about it before quitting.
package drafts

import (
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// Room is handed what it uses.
type Room struct {
	Shell      shell.Shell
	Session    *workflow.Session
	Draft      *workspace.Draft
	Autosave   *workspace.Autosave
	ForgetTabs func()
	Demo       bool // there is no next time to keep a draft for
}

// Actions are the keys that work on every tab.
func (r *Room) Actions() []ui.Action {
	keys := r.Shell.Keys
	return []ui.Action{
		widget.ReviewAction(r.Shell, r.Draft),
		r.undoAction(),
		r.redoAction(),
		{Key: keys.ResetAll, Do: r.resetAll, Unavailable: r.Draft.WhyNotReview()},
		{Key: keys.Reload, Do: r.reload},
	}
}

func (r *Room) resetAll() {
	text := "Drop " + ui.Count(r.Draft.Count(), "change") + " and go back to live?"
	widget.Confirm(r.Shell, "Reset", text, func() { r.Draft.Edit(r.Draft.Current().ResetAll()) })
}

func (r *Room) reload() {
	widget.Drive(r.Shell, r.Session.Reload(r.Draft.Current()), func(draft model.Draft, err error) {
		if widget.Succeeded(r.Shell, err) {
			r.Draft.Edit(draft)
			r.ForgetTabs()
			r.Shell.Notices.Say(ui.Good, "The settings were read from the appliance again.")
		}
	})
}

// ConfirmQuit calls quit, after asking about any uncommitted changes.
func (r *Room) ConfirmQuit(quit func()) {
	changes := r.Draft.Count()
	if changes == 0 {
		quit()
		return
	}
	drop := func() {
		r.Draft.Edit(r.Draft.Current().ResetAll())
		quit()
	}
	answers := []widget.Answer{{Label: "No"}, {Label: "Yes", Do: drop}}
	if r.Autosave.Enabled() && !r.Demo {
		answers = append(answers, widget.Answer{Label: "Keep it for next time", Do: func() { r.keepAndQuit(quit) }})
	}
	text := "The draft has " + ui.Count(changes, "uncommitted change") + ". Drop it and quit anyway?"
	widget.Ask(r.Shell, "Quit", widget.Texts(r.Shell, text), answers...)
}

// keepAndQuit stays if the draft cannot be saved.
func (r *Room) keepAndQuit(quit func()) {
	r.Autosave.Keep(r.Draft.Change(), func(err error) {
		if err != nil {
			widget.Inform(r.Shell, "Not kept", "The draft could not be saved, so the editor stays open.", "",
				workflow.Sentences(err))
			return
		}
		quit()
	})
}

// OfferLeft asks about a draft that an earlier editor left behind, if there is one.
func (r *Room) OfferLeft() {
	if len(r.Autosave.Unreadable) > 0 {
		r.Shell.Notices.Say(ui.Warn, workflow.Sentences(r.Autosave.Unreadable[0]))
	}
	if !r.Autosave.HasLeft() {
		return
	}
	left := r.Autosave.Left
	restore := widget.Answer{Label: "Restore", Do: r.restoreLeft}
	discard := widget.Answer{Label: "Discard", Do: func() { widget.Succeeded(r.Shell, r.Autosave.DiscardLeft()) }}
	later := widget.Answer{Label: "Later"}

	title, tone := "Unfinished draft", ui.Plain
	about := model.Printable(left.User) + " left a draft for this appliance on " + appliance.When(left.Time) + "."
	answers := []widget.Answer{restore, discard, later}
	foreign := r.Session.ForeignDraft(left)
	if foreign != "" {
		title, tone = "Unfinished draft, perhaps of another appliance", ui.Warn
		about = model.Printable(left.User) + " left a draft at this address on " + appliance.When(left.Time) + ". " +
			foreign + " Restore it only if it is meant for this appliance."
		answers = []widget.Answer{later, restore, discard}
	}
	changes := appliance.Replayed(r.Draft.Current(), left.Writes).Changes()
	body := func(width int) []string {
		draw := r.Shell.Draw
		return slices.Concat(draw.Text(tone, about, width), []string{""}, draw.Changes(changes, width))
	}
	widget.Ask(r.Shell, title, body, answers...)
}

// restoreLeft takes the file over only at the end, so that it outlives a hang-up during the questions.
func (r *Room) restoreLeft() {
	flow := r.Session.RestoreDraft(r.Draft.Change(), r.Autosave.Left)
	widget.Drive(r.Shell, flow, func(change workflow.Change, err error) {
		r.Autosave.TakeOverLeft()
		r.Draft.EditChange(change)
		if widget.Succeeded(r.Shell, err) {
			r.Shell.Notices.Say(ui.Good, "Your draft is restored, on top of the settings that are live now.")
		}
	})
}
