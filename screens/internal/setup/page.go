package setup

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/probe"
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
	typedAhead []tea.Msg  // while a step was working
	strayText  bool       // the last key was text that no field took
	listed     model.Path // the row whose list of groups was opened last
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
	rows = append(rows, goOn)
	if p.step.Outline != "" {
		// It is below the questions, so that they stay in place as it grows and shrinks.
		rows = append(rows,
			model.Row{Control: model.ControlNote},
			model.Row{Control: model.ControlNote, Label: p.step.Outline})
	}
	return rows, p.step.Findings
}

// showStep shows a new step, with the cursor on the first thing to answer.
func (p *page) showStep() {
	p.form = widget.NewDraftForm(p.sh, p.draft, p.contents, p.onEdit)
	completePath := widget.CompletePath()
	p.form.Form.Completions = func(row model.Row, typed string) []string {
		if !guided.TakesPath(row) {
			return nil
		}
		return completePath(typed)
	}
	widget.AddDirectoryHints(p.form, p.room.Session)
	p.pager = widget.Pager{}
	p.listed = nil
	p.form.Refresh()
	if !p.focusFirst(unanswered) {
		p.form.Form.Move(shell.Far)
	}
}

// showEarlierStep shows a step that the user has come back to, with the cursor on a field.
func (p *page) showEarlierStep() {
	p.showStep()
	if p.onButton() {
		p.focusField()
	}
}

func (p *page) onButton() bool { return p.form.Form.Focused().Control == model.ControlButton }

// focusField puts the cursor on the first field to type into, or else on the first of any kind.
func (p *page) focusField() {
	if !p.focusFirst(typedInto) {
		p.form.Form.Move(-shell.Far)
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
		return p.takeInput(msg)
	case p.sh.Keys.Cancels(msg):
		return false
	}
	p.typedAhead = append(p.typedAhead, msg)
	return true
}

// StopWork implements shell.WorkingPage.
func (p *page) StopWork() {
	p.task.Abandon()
	p.typedAhead = nil
}

func (p *page) Actions() []ui.Action {
	keys := p.sh.Keys
	if p.task.Running() {
		return []ui.Action{{Key: keys.Back, Hint: "cancel", Do: p.StopWork}}
	}
	own := []ui.Action{
		p.backAction(),
		{Key: keys.Setup, Hint: "full editor", Rank: shell.RankReview, Do: p.room.Go.ShowTabs},
		{Key: keys.PageDown, Do: func() { p.pager.Scroll(p.pager.PageSize()) }},
		{Key: keys.PageUp, Do: func() { p.pager.Scroll(-p.pager.PageSize()) }},
	}
	own = append(own, p.copyActions()...)
	fields := p.form.Actions()
	focused := p.form.Form.Focused()
	if guided.PicksGroups(focused) {
		own = append(own, p.groupActions(focused)...)
	}
	if p.form.EnterAction().Hint == "" || answeredInDialog(focused) {
		own = append(own, p.enterAction())
		fields[0].Hint = "" // Enter does what Tab's hint would say
	}
	return append(own, fields...)
}

// copyActions copy the page's fingerprint or its result, except where a field has text of its own to copy.
func (p *page) copyActions() []ui.Action {
	switch {
	case typedInto(p.form.Form.Focused()):
		return nil
	case p.step.Fingerprint != "":
		action := p.sh.CopyAction("the CA's fingerprint", p.step.Fingerprint)
		return []ui.Action{shell.Ranked(0, action)} // among the field's own keys, so that its hint is not cut
	case !p.onButton():
		return nil
	}
	var lines []string
	for _, note := range p.step.Notes {
		if note.Status >= probe.Pass { // The others are advice, and a demo's passwords.
			lines = append(lines, note.Text)
		}
	}
	for _, step := range p.step.Summary() {
		lines = append(lines, strings.TrimSpace(step.Name+": "+step.Detail+" "+step.Fix))
	}
	if len(lines) == 0 {
		return nil
	}
	return []ui.Action{p.sh.CopyAction("this step's result", strings.Join(lines, "\n"))}
}

func (p *page) backAction() ui.Action {
	action := ui.Action{Key: p.sh.Keys.Back, Hint: "back", Rank: shell.RankReview}
	previous, ok := p.room.current().Back()
	if !ok {
		action.Unavailable = "This is the first step. " + p.sh.Keys.Setup.Label() + " goes to the full editor."
	}
	action.Do = func() {
		p.room.keep(previous)
		p.showEarlierStep()
	}
	return action
}

// answeredInDialog reports whether a row has been answered in a dialog, which Enter should not open
// again. Typing or the arrow keys still change it.
func answeredInDialog(row model.Row) bool {
	return (widget.HoldsCertificates(row) || row.Control == model.ControlReference) && row.Value.Text() != ""
}

// enterAction moves to the next question, and from the last one goes on. Rows that add to a list are
// not questions, and neither are those that the directory has answered. Tab reaches both.
func (p *page) enterAction() ui.Action {
	rows := p.step.Rows
	focused := p.form.Form.Focused().Path
	at := slices.IndexFunc(rows, func(r model.Row) bool { return slices.Equal(r.Path, focused) })
	skipped := slices.IndexFunc(rows[at+1:], func(r model.Row) bool {
		found := slices.ContainsFunc(p.step.Found, func(path model.Path) bool { return slices.Equal(path, r.Path) })
		return r.Control != model.ControlList && !found
	})
	if at < 0 || skipped < 0 {
		return ui.Action{Key: p.sh.Keys.Enter, Hint: "go on", Do: p.goOn}
	}
	return ui.Action{Key: p.sh.Keys.Enter, Hint: "next", Do: func() { p.form.Form.Move(skipped + 1) }}
}
