package login

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// sideBySide is the width from which the review is shown beside the form.
const sideBySide = 130

// editor is the form of one whole resource of the draft.
type editor struct {
	sh      shell.Shell
	row     shell.TabRow
	intents Intents
	draft   *workspace.Draft
	session *workflow.Session

	resource string
	form     *widget.DraftForm
	searched string     // the last address at which no directory was found
	excused  model.Path // the address whose findings are held back, if any

	// Beside the review, a row that moves redraws both columns, which is dear on a slow link. So there
	// the review and any new finding wait until the field is no longer typed into.
	besideReview bool
	waiting      bool
	findings     []model.Finding
	previewed    model.Plan
}

func (e *editor) contents() ([]model.Row, []model.Finding) {
	draft := e.draft.Current()
	rows := draft.Rows(e.resource)
	findings := e.excuseAddress(rows, draft.Findings(e.resource, e.draft.Situation()))
	if e.waiting {
		findings = slices.DeleteFunc(findings, e.isNew)
	}
	e.findings = findings
	return rows, findings
}

func (e *editor) isNew(finding model.Finding) bool {
	return !slices.ContainsFunc(e.findings, func(shown model.Finding) bool {
		return shown.Cause == finding.Cause && slices.Equal(shown.Path, finding.Path)
	})
}

func (e *editor) onEdit(edit ui.Edit) {
	e.waiting = e.besideReview && !edit.Value.Exists()
	draft := e.draft.Current()
	if edit.Value.Exists() {
		e.draft.Keep(draft.Set(e.resource, edit.Row.Path, edit.Value))
	} else {
		e.draft.Type(edit.Row, draft.Enter(edit.Row, edit.Text))
	}
}

func (e *editor) take(msg tea.Msg) bool {
	taken := e.form.Take(msg)
	_, pasted := msg.(tea.PasteMsg)
	if e.waiting && (pasted || !taken) {
		e.waiting = false
		e.form.RefreshAround()
	}
	return taken
}

func (e *editor) actions() []ui.Action {
	keys := e.sh.Keys
	locked := e.draft.WhyNotEdit()
	test := ui.Action{Key: keys.Test, Hint: "test", Rank: shell.RankTest, Unavailable: e.draft.WhyNotTest(e.resource)}
	test.Do = func() { e.intents.TestLogin(e.resource) }
	asText := ui.Action{Key: keys.External, Hint: "as text", Rank: shell.RankRest, Unavailable: locked}
	asText.Do = e.editAsText
	if e.form.Form.Focused().Control == model.ControlFixed {
		asText.Rank = 0 // the only way to change this row
	}
	return slices.Concat(e.discoverActions(), e.form.Actions(), []ui.Action{test, asText}, e.files().actions())
}

func (e *editor) view(width, height int) ui.Page {
	e.endExcuse()
	form := e.form.Form
	form.Inactive = e.row.Focused()
	e.besideReview = width >= sideBySide && !e.draft.ReadOnly()
	if !e.besideReview {
		return form.View(width, height)
	}
	left := max(76, width*11/20)
	page := form.View(left, height)
	page.Lines = e.sh.Draw.Theme.Columns(page.Lines, e.preview(width-left-1, height), left, height)
	return page
}

// preview is the review, cut to a column.
func (e *editor) preview(width, height int) []string {
	if !e.waiting {
		e.previewed = e.session.Preview(e.draft.Change())
	}
	if len(e.previewed.Changes) == 0 {
		return e.sh.Draw.Text(ui.Muted, "Each change is listed here, with its risks, once you leave its field.", width)
	}
	theme := e.sh.Draw.Theme
	// The form shows each error at its field, once the user has been there.
	plan := e.previewed
	isError := func(f model.Finding) bool { return f.Severity == model.Error }
	plan.Findings = slices.DeleteFunc(slices.Clone(plan.Findings), isError)
	lines := e.sh.Draw.Preview(plan, width)
	errs := len(e.previewed.Findings) - len(plan.Findings)
	if errs > 0 {
		left := "Still to fill in or fix: " + ui.Count(errs, "field") + "."
		lines = slices.Concat(e.sh.Draw.Text(ui.Muted, left, width), []string{""}, lines)
	}
	if len(lines) > height {
		return append(lines[:height-1], "  "+theme.Paint(ui.Muted, "More in the review: "+e.sh.Keys.Review.Label()))
	}
	return lines
}
