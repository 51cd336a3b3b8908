package screens

import (
	"errors"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// editor is the form of one resource of the draft.
type editor struct {
	*app
	resource string
	form     *ui.Form

	// The guided set-up puts rows of its own among the draft's, and hears every edit.
	contents func() ([]model.Row, []model.Finding)
	answer   func(ui.Edit)
}

func newEditor(a *app, resource string) *editor {
	e := &editor{app: a, resource: resource, form: ui.NewForm(a.theme)}
	e.form.ReadOnly, e.contents, e.answer = a.readOnly(), e.wholeForm, e.editDraft
	return e
}

func (e *editor) wholeForm() ([]model.Row, []model.Finding) {
	return e.draft.Rows(e.resource), e.draft.Findings(e.resource, e.appliance.Situation())
}

func (e *editor) editDraft(edit ui.Edit) {
	if edit.Value.Exists() {
		e.keep(e.draft.Set(e.resource, edit.Row.Path, edit.Value))
	} else {
		e.keep(e.draft.Enter(edit.Row, edit.Text))
	}
}

func (e *editor) set(row model.Row, v model.Value) {
	e.answer(ui.Edit{Row: row, Value: v})
	e.refresh(false)
}

func (e *editor) refresh(keepInput bool) {
	rows, findings := e.contents()
	for i, row := range rows {
		if row.Control == model.ControlReference && len(row.Choices) == 0 {
			rows[i].Help = whyNoChoices(e.unlisted[row.Collection])
		}
	}
	if len(e.changes) == 0 && !keepInput {
		e.form.ShowAllFindings(false)
	}
	e.form.SetRows(rows, findings, keepInput)
}

func whyNoChoices(err error) string {
	switch {
	case errors.Is(err, sps.ErrForbidden):
		return "Type the key: this account lacks the privilege to list these by name."
	case err != nil:
		return "Type the key: the list could not be read from the appliance."
	}
	return "The appliance has none to choose from. Make one in its web interface."
}

func (e *editor) change(draft model.Draft) {
	e.keep(draft)
	e.refresh(false)
}

func (e *editor) take(msg tea.Msg) bool {
	row := e.form.Focused()
	press, isPress := msg.(tea.KeyPressMsg)
	paste, isPaste := msg.(tea.PasteMsg)
	typed := isPaste || isPress && press.Text != "" && press.Text != "?"
	switch {
	case e.readOnly() && (typed || isPress && slices.Contains(e.keys.choose.Names, press.String())):
		e.say(ui.Warn, readOnlyNotice)
		return true
	case typed && holdsCertificates(row):
		return e.askCertificate(row).take(msg)
	case isPaste && row.Control != model.ControlSecret && strings.Contains(paste.Content, "PRIVATE KEY-----"):
		e.say(ui.Warn, "That is a private key, which does not belong in this field.")
		return true
	}
	wasTyping := e.form.Typing()
	return e.form.Update(msg, func(edit ui.Edit) {
		if e.form.Typing() && !wasTyping {
			e.holdAround(e.form)
		}
		e.answer(edit)
		e.refresh(true)
		e.held.marked = e.held.marked && len(e.changes) > 0
	})
}

func holdsCertificates(row model.Row) bool {
	return row.Control == model.ControlCertificates || row.Control == model.ControlIdentity
}

func (e *editor) askCertificate(row model.Row) *certificateDialog {
	return askCertificate(e.app, row.Label, row.Control == model.ControlIdentity, func(v model.Value) { e.set(row, v) })
}

func (e *editor) actions() []ui.Action {
	outside := ui.Action{Key: e.keys.external, Hint: "as text", Rank: rankRest, Unavailable: e.whyNotEdit(), Do: e.editOutside}
	if e.form.Focused().Control == model.ControlFixed {
		outside.Rank = 0 // the only way to change this row
	}
	return append(e.fieldActions(), e.tryAction(e.resource), outside,
		ui.Action{Key: e.keys.load, Hint: "load", Rank: rankRest, Unavailable: e.whyNotEdit(), Do: e.loadSettings},
		ui.Action{Key: e.keys.save, Hint: "save", Rank: rankRest, Do: func() { saveSettings(e.app, e.resource) }})
}

// fieldActions are the keys for the focused row.
func (e *editor) fieldActions() []ui.Action {
	row, locked := e.form.Focused(), e.whyNotEdit()
	actions := append(e.keys.filling(e.form), e.enterAction(row, locked))
	if actions[len(actions)-1].Hint != "" && locked == "" {
		actions[0].Rank = rankRest // Enter has more to offer here than Tab
	}
	reset := ui.Action{Key: e.keys.reset, Hint: "reset field", Rank: rankReset, Unavailable: locked, Do: func() { e.change(e.draft.Reset(row)) }}
	if !row.Changed && locked == "" {
		reset.Unavailable = "This field is as live has it."
	}
	actions = append(actions, reset)
	if row.Entry == nil {
		return actions
	}
	rank := rankRest
	if row.Depth == 0 {
		rank = rankEntry // the row that stands for the whole entry
	}
	move := func(key ui.Key, hint string, by int) ui.Action {
		draft, to := e.draft.Move(row, by)
		action := ui.Action{Key: key, Hint: hint, Rank: rank, Unavailable: locked, Do: func() { e.change(draft); e.form.Focus(to) }}
		if slices.Equal(to, row.Path) && locked == "" {
			action.Unavailable = "It cannot move further."
		}
		return action
	}
	return append(actions,
		ui.Action{Key: e.keys.remove, Hint: "remove", Rank: rank, Unavailable: locked, Do: func() { e.remove(row) }},
		move(e.keys.moveUp, "up", -1), move(e.keys.moveDown, "down", 1))
}

func (e *editor) remove(row model.Row) {
	e.change(e.draft.Remove(row))
	e.form.Focus(row.Entry)
}

func (e *editor) enterAction(row model.Row, locked string) ui.Action {
	action := ui.Action{Key: e.keys.enter, Unavailable: locked}
	split, splits := e.draft.Split(row)
	switch {
	case row.Control == model.ControlList:
		action.Hint, action.Do = "add", func() {
			draft, entry := e.draft.Add(row)
			e.change(draft)
			e.form.Focus(entry)
		}
	case holdsCertificates(row):
		action.Hint, action.Do = "file or paste", func() { e.askCertificate(row) }
	case row.Control == model.ControlReference && len(row.Choices) > 0:
		action.Hint, action.Do = "list", func() { e.pick(row) }
	case splits:
		action.Hint, action.Do = "split into fields", func() { e.change(split) }
	default:
		action.Unavailable, action.Do = "", func() { e.form.Move(1) }
	}
	return action
}

func (e *editor) pick(row model.Row) {
	items := make([]menuItem, len(row.Choices))
	for i, choice := range row.Choices {
		items[i] = menuItem{text: choice.Label, do: func() { e.set(row, choice.Value) }}
	}
	openMenu(e.app, row.Label, "choose", items)
}

// sideBySide is the width from which the review is shown beside the form.
const sideBySide = 130

func (e *editor) view(width, height int) ui.Page {
	e.form.Inactive = e.onTabs && len(e.pages) == 0
	beside := width >= sideBySide && !e.readOnly()
	draft, changes := e.drawnDraft()
	if e.form.Leaps = beside && len(changes) > 0; !beside {
		return e.form.View(width, height)
	}
	left := max(76, width*11/20)
	page := e.form.View(left, height)
	page.Lines = e.theme.Columns(page.Lines, e.preview(draft, changes, width-left-1, height), left, height)
	return page
}

// preview is the review, cut to a column.
func (a *app) preview(draft model.Draft, changes []model.Change, width, height int) []string {
	if len(changes) == 0 {
		return a.text(ui.Muted, "Each change is listed here, with its risks, once you leave its field.", width)
	}
	plan := draft.Plan(a.appliance.Situation())
	lines := a.theme.Review(plan.Findings, plan.Changes, width, far).Lines
	if len(lines) > height {
		return append(lines[:height-1], "  "+a.theme.Paint(ui.Muted, "More in the review: "+a.keys.review.Label()))
	}
	return lines
}
