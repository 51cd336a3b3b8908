package setup

import (
	"context"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	guided "github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// page is the guided set-up on screen: the editor's form, narrowed to one step at a time.
type page struct {
	sh    shell.Shell
	room  *Room
	draft *workspace.Draft

	step       guided.Page
	form       *widget.DraftForm
	pager      widget.Pager // of what is above the form
	task       *shell.Task
	typedAhead []tea.Msg // while a step was working
}

func (p *page) Title() string {
	return fmt.Sprintf("Step %d of %d: %s", p.step.Number, p.step.Total, p.step.Title)
}

func (p *page) onEdit(edit ui.Edit) {
	guide := p.room.current()
	if edit.Value.Exists() {
		p.room.keep(guide.Set(edit.Row, edit.Value))
	} else {
		p.room.keep(guide.Enter(edit.Row, edit.Text))
	}
}

func (p *page) contents() ([]model.Row, []model.Finding) {
	p.step = p.room.current().Page()
	rows := slices.Clone(p.step.Rows)
	for i := range rows {
		rows[i].Changed = false // on a first set-up that would be every row
	}
	goOn := model.Row{Control: model.ControlButton, Path: model.Path{"go on"}, Label: "Go on"}
	return append(rows, goOn), p.step.Findings
}

// showStep shows a new step, with the cursor on the first thing to answer.
func (p *page) showStep() {
	p.form = widget.NewDraftForm(p.sh, p.draft, p.contents, p.onEdit)
	p.pager = widget.Pager{}
	p.form.Refresh()
	if !p.focusFirst(unanswered) {
		p.form.Form.Move(shell.Far)
	}
}

func unanswered(row model.Row) bool {
	guidesOwnNo := row.Resource == "" && row.Control == model.ControlChoice && !row.Value.True()
	return row.Control != model.ControlList && (row.Shown == "" || guidesOwnNo)
}

// focusFirst puts the cursor on the first row that matches, and reports whether there is one.
func (p *page) focusFirst(matches func(model.Row) bool) bool {
	i := slices.IndexFunc(p.step.Rows, matches)
	if i >= 0 {
		p.form.Form.Focus(p.step.Rows[i].Path)
	}
	return i >= 0
}

func (p *page) goOn() {
	guide := p.room.current()
	p.task = p.sh.Tasks.Start(func(ctx context.Context, _ func(shell.Event)) shell.Event {
		next, moved := guide.Next(ctx)
		return func() { p.onStepDone(next, moved) }
	})
}

func (p *page) onStepDone(next guided.Guide, moved bool) {
	typed := p.typedAhead
	p.typedAhead = nil
	p.room.keep(next)
	switch {
	case !moved:
		p.showWhyStuck()
		// An answer that is wrong in itself is refused at once, so the keys since were typed at this
		// step. After a server's refusal they were meant for the next.
		if p.step.Blocked() {
			p.room.Go.Replay(typed)
		}
	case next.Done():
		p.room.review(p.step.Total)
	default:
		p.showStep()
		p.room.Go.Replay(typed)
	}
}

func (p *page) showWhyStuck() {
	p.form.Refresh()
	p.form.Form.ShowAllFindings(true)
	for _, finding := range p.step.Findings {
		if finding.Severity == model.Error {
			p.form.Form.Focus(finding.Path)
			return
		}
	}
	if p.step.Refused {
		p.focusFirst(func(row model.Row) bool { return row.Control == model.ControlSecret && !row.Value.Stored() })
	}
}

func (p *page) Take(msg tea.Msg) bool {
	switch {
	case !p.task.Running():
		return p.form.Take(msg)
	case p.sh.Keys.Cancels(msg):
		return false
	}
	p.typedAhead = append(p.typedAhead, msg)
	return true
}

func (p *page) cancel() {
	p.task.Abandon()
	p.typedAhead = nil
}

func (p *page) Actions() []ui.Action {
	keys := p.sh.Keys
	if p.task.Running() {
		return []ui.Action{{Key: keys.Back, Hint: "cancel", Do: p.cancel}}
	}
	own := []ui.Action{
		p.backAction(),
		{Key: keys.Setup, Hint: "full editor", Rank: shell.RankReview, Do: p.room.Go.ShowTabs},
		{Key: keys.PageDown, Do: func() { p.pager.Scroll(p.pager.PageSize()) }},
		{Key: keys.PageUp, Do: func() { p.pager.Scroll(-p.pager.PageSize()) }},
	}
	fields := p.form.Actions()
	if p.form.EnterAction().Hint == "" || answeredInDialog(p.form.Form.Focused()) {
		own = append(own, p.enterAction())
		fields[0].Hint = "" // Enter does what Tab's hint would say
	}
	return append(own, fields...)
}

func (p *page) backAction() ui.Action {
	action := ui.Action{Key: p.sh.Keys.Back, Hint: "back", Rank: shell.RankReview}
	previous, ok := p.room.current().Back()
	if !ok {
		action.Unavailable = "This is the first step. " + p.sh.Keys.Setup.Label() + " goes to the full editor."
	}
	action.Do = func() {
		p.room.keep(previous)
		p.showStep()
	}
	return action
}

// answeredInDialog reports whether a row has been answered in a dialog, which Enter should not open
// again. Typing or the arrow keys still change it.
func answeredInDialog(row model.Row) bool {
	return (widget.HoldsCertificates(row) || row.Control == model.ControlReference) && row.Value.Text() != ""
}

// enterAction moves past rows that add to a list, and from the last question goes on.
func (p *page) enterAction() ui.Action {
	rows := p.step.Rows
	focused := p.form.Form.Focused().Path
	at := slices.IndexFunc(rows, func(r model.Row) bool { return slices.Equal(r.Path, focused) })
	skipped := slices.IndexFunc(rows[at+1:], func(r model.Row) bool { return r.Control != model.ControlList })
	if at < 0 || skipped < 0 {
		return ui.Action{Key: p.sh.Keys.Enter, Hint: "go on", Do: p.goOn}
	}
	return ui.Action{Key: p.sh.Keys.Enter, Hint: "next", Do: func() { p.form.Form.Move(skipped + 1) }}
}

func (p *page) View(width, height int) ui.Page {
	const leastForm = 6
	draw := p.sh.Draw
	text := p.pager.View(p.explanation(width), width, height-1-min(leastForm, len(p.step.Rows)+1))
	gap := ""
	if text.Below {
		gap = "    " + draw.Theme.Paint(ui.Accent, p.sh.Keys.PageDown.Label()+" shows more")
	}
	p.form.Form.Inactive = p.task.Running()
	view := shell.Below(append(text.Lines, gap), p.form.Form.View, width, height)
	view.Above = text.Above
	if p.task.Running() {
		view.Help = draw.Spinner() + " " + p.step.Doing
	}
	return view
}

// explanation is why the step is there, and what the guide has found out.
func (p *page) explanation(width int) []string {
	draw := p.sh.Draw
	lines := draw.Text(ui.Muted, p.step.Why, width)
	if len(p.step.Notes) > 0 {
		lines = append(lines, "")
	}
	for _, note := range p.step.Notes {
		lines = append(lines, draw.Marked(ui.StatusRole(note.Status.String()), note.Text, width)...)
	}
	if len(p.step.Checked) > 0 {
		lines = slices.Concat(lines, []string{""}, draw.TestSteps(p.step.Checked, width))
	}
	return lines
}
