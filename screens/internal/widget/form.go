package widget

import (
	"errors"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// DraftForm is a form whose rows belong to the draft: the Login tab's, or a step of the guided set-up.
type DraftForm struct {
	Form *ui.Form

	sh       shell.Shell
	draft    *workspace.Draft
	contents func() ([]model.Row, []model.Finding)
	onEdit   func(ui.Edit)
}

// NewDraftForm returns a form that shows what contents returns. onEdit must take each edit into the draft.
func NewDraftForm(
	sh shell.Shell, draft *workspace.Draft, contents func() ([]model.Row, []model.Finding), onEdit func(ui.Edit),
) *DraftForm {
	form := ui.NewForm(sh.Draw.Theme)
	form.ReadOnly = draft.Locked()
	return &DraftForm{Form: form, sh: sh, draft: draft, contents: contents, onEdit: onEdit}
}

// Refresh shows the draft as it is now.
func (f *DraftForm) Refresh() {
	if len(f.draft.Changes()) == 0 {
		f.Form.ShowAllFindings(false)
	}
	f.setRows(false)
}

// RefreshAround is Refresh that leaves the focused field as it is.
func (f *DraftForm) RefreshAround() { f.setRows(true) }

func (f *DraftForm) setRows(keepInput bool) {
	rows, findings := f.contents()
	for i, row := range rows {
		if row.Control == model.ControlReference && len(row.Choices) == 0 {
			rows[i].Help = whyNoChoices(f.draft.Unlisted[row.Collection])
		}
	}
	f.Form.SetRows(rows, findings, keepInput)
}

func whyNoChoices(err error) string {
	switch {
	case errors.Is(err, workflow.ErrNotListedYet):
		return "The list is still being read from the appliance."
	case errors.Is(err, sps.ErrForbidden):
		return "Your account may not list these by name. Type the key instead."
	case err != nil:
		return "The list could not be read from the appliance. Type the key instead."
	}
	return "The appliance has none to choose from. Make one in its web interface."
}

// Replace takes another draft, and shows it.
func (f *DraftForm) Replace(draft model.Draft) {
	f.draft.Keep(draft)
	f.Refresh()
}

// Reveal puts the cursor on a field, and shows its findings even if it is empty.
func (f *DraftForm) Reveal(at model.Path) {
	f.Refresh()
	f.Form.Focus(at)
	f.Form.Move(0) // which counts as a visit
}

func (f *DraftForm) set(row model.Row, value model.Value) {
	f.onEdit(ui.Edit{Row: row, Value: value})
	f.Refresh()
}

// Take offers a key or paste to the focused field.
func (f *DraftForm) Take(msg tea.Msg) bool {
	row := f.Form.Focused()
	press, _ := msg.(tea.KeyPressMsg)
	paste, pasted := msg.(tea.PasteMsg)
	typed := pasted || press.Text != "" && !shell.Pressed(msg, f.sh.Keys.Help)
	switch {
	case f.draft.ReadOnly() && (typed || shell.Pressed(msg, f.sh.Keys.Choose)):
		f.sh.Notices.Say(ui.Warn, f.draft.WhyNotEdit())
		return true
	case typed && HoldsCertificates(row):
		return f.askCertificate(row).Take(msg)
	case row.Control != model.ControlSecret && strings.Contains(paste.Content, "PRIVATE KEY-----"):
		f.sh.Notices.Say(ui.Warn, "That is a private key, which does not belong in this field.")
		return true
	}
	return takeInField(f.sh, f.Form, msg, f.apply)
}

func (f *DraftForm) apply(edit ui.Edit) {
	if f.draft.ReadOnly() { // The form itself knows only of read-only mode.
		f.sh.Notices.Say(ui.Warn, f.draft.WhyNotEdit())
		f.Refresh()
		return
	}
	f.onEdit(edit)
	f.RefreshAround()
}

// HoldsCertificates reports whether a row is filled from a file or a paste.
func HoldsCertificates(row model.Row) bool {
	return row.Control == model.ControlCertificates || row.Control == model.ControlIdentity
}

func (f *DraftForm) askCertificate(row model.Row) *Prompt {
	return askCertificate(f.sh, certificateRequest{
		title:    row.Label,
		identity: row.Control == model.ControlIdentity,
		done:     func(value model.Value) { f.set(row, value) },
	})
}

// Actions returns the keys for the focused row. The first is the one for the next field.
func (f *DraftForm) Actions() []ui.Action {
	row := f.Form.Focused()
	locked := f.draft.WhyNotEdit()
	actions := fillingActions(f.sh, f.Form, f.apply)
	enter := f.EnterAction()
	if enter.Hint != "" && locked == "" {
		actions[0].Rank = shell.RankRest // Enter has more to offer here than Tab
	}
	reset := ui.Action{Key: f.sh.Keys.Reset, Hint: "reset field", Rank: shell.RankReset, Unavailable: locked}
	reset.Do = func() { f.Replace(f.draft.Current().Reset(row)) }
	if !row.Changed && locked == "" {
		reset.Unavailable = "This field has no change to reset."
	}
	actions = append(actions, enter, reset)
	if row.Entry != nil {
		actions = append(actions, f.entryActions(row)...)
	}
	return append(actions, copyRowAction(f.sh, row))
}

// entryActions are the keys for a row that is part of a list's entry.
func (f *DraftForm) entryActions(row model.Row) []ui.Action {
	locked := f.draft.WhyNotEdit()
	rank := shell.RankRest
	if row.Depth == 0 {
		rank = shell.RankEntry // the row that stands for the whole entry
	}
	action := func(key ui.Key, hint string, do func()) ui.Action {
		return ui.Action{Key: key, Hint: hint, Rank: rank, Unavailable: locked, Do: do}
	}
	move := func(key ui.Key, hint string, by int) ui.Action {
		draft, to := f.draft.Current().Move(row, by)
		moving := action(key, hint, func() { f.replaceAndFocus(draft, to) })
		if slices.Equal(to, row.Path) && locked == "" {
			moving.Unavailable = "This entry is at that end of the list already."
		}
		return moving
	}
	remove := action(f.sh.Keys.Remove, "remove", func() { f.replaceAndFocus(f.draft.Current().Remove(row), row.Entry) })
	return []ui.Action{remove, move(f.sh.Keys.MoveUp, "up", -1), move(f.sh.Keys.MoveDown, "down", 1)}
}

func (f *DraftForm) replaceAndFocus(draft model.Draft, at model.Path) {
	f.Replace(draft)
	f.Form.Focus(at)
}

// EnterAction returns what Enter does on the focused row. It has no hint if it only moves on.
func (f *DraftForm) EnterAction() ui.Action {
	row := f.Form.Focused()
	edit := func(hint string, do func()) ui.Action {
		return ui.Action{Key: f.sh.Keys.Enter, Hint: hint, Do: do, Unavailable: f.draft.WhyNotEdit()}
	}
	split, splits := f.draft.Current().Split(row)
	switch {
	case row.Control == model.ControlList:
		return edit("add", func() { f.replaceAndFocus(f.draft.Current().Add(row)) })
	case HoldsCertificates(row):
		return edit("file or paste", func() { f.askCertificate(row) })
	case row.Control == model.ControlReference && len(row.Choices) > 0:
		return edit("list", func() { f.pick(row) })
	case splits:
		return edit("split into fields", func() { f.Replace(split) })
	}
	return ui.Action{Key: f.sh.Keys.Enter, Do: func() { f.Form.Move(1) }}
}

func (f *DraftForm) pick(row model.Row) {
	items := make([]MenuItem, len(row.Choices))
	for i, choice := range row.Choices {
		items[i] = MenuItem{Text: choice.Label, Do: func() { f.set(row, choice.Value) }}
	}
	ShowMenu(f.sh, Menu{Title: row.Label, Verb: "choose", Items: items})
}
