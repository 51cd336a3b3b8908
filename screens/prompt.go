package screens

import (
	"context"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// prompt is a short form whose values belong to no draft, as a page or in a dialog.
type prompt struct {
	*app
	form   *ui.Form
	values map[string]model.Value

	intro  []string
	fields func() []model.Row // called again after every edit, so rows may come and go
	verb   string             // what Enter does on the last field
	submit func()
	leave  func()

	edited  func(label string) // may be nil
	refused func(error)        // shows the error of an attempt; nil puts it below the form

	methods []sps.LoginMethod // for credentialRows

	faults  []model.Finding // under their fields
	failure string          // below the form
	doing   string
	task    *task
}

func newPrompt(a *app, verb string, intro ...string) *prompt {
	return &prompt{app: a, form: ui.NewForm(a.theme), values: map[string]model.Value{}, verb: verb, intro: intro, leave: a.dismiss}
}

// show opens the prompt as a dialog.
func (p *prompt) show(title string) {
	p.refresh(false)
	p.ask(title, p)
}

// field returns the row for the value with that label.
func (p *prompt) field(control model.Control, label, help string) model.Row {
	row := model.Row{Path: model.Path{label}, Control: control, Label: label, Help: help, Value: p.values[label]}
	row.Shown = model.Printable(row.Value.Text())
	if control == model.ControlSecret {
		row.Collection = model.PasswordsCollection
	}
	return row
}

// choice returns a row that picks one of the labels, the first by default.
func (p *prompt) choice(label, help string, labels ...string) model.Row {
	if !slices.Contains(labels, p.get(label)) {
		p.set(label, labels[0])
	}
	row := p.field(model.ControlChoice, label, help)
	for _, option := range labels {
		row.Choices = append(row.Choices, model.Choice{Value: model.Text(option), Label: model.Printable(option)})
	}
	return row
}

func (p *prompt) get(label string) string          { return p.values[label].Text() }
func (p *prompt) secret(label string) model.Secret { return p.values[label].Secret() }
func (p *prompt) set(label, text string)           { p.values[label] = model.Text(text) }

func (p *prompt) refresh(keepInput bool) { p.form.SetRows(p.fields(), p.faults, keepInput) }

// reject puts a complaint under a field, and the cursor in it. The input stays.
func (p *prompt) reject(label, why string) {
	p.faults = []model.Finding{{Severity: model.Error, Path: model.Path{label}, Cause: model.Printable(why)}}
	p.form.ShowAllFindings(true)
	p.refresh(false)
	p.form.Focus(model.Path{label})
}

// attempt does a dialog's slow work. Success closes it; an error stays in it, with the input.
func (p *prompt) attempt(doing string, work func(context.Context) (event, error)) {
	p.doing = doing
	p.task = p.start(func(ctx context.Context, _ func(event)) event {
		done, err := work(ctx)
		return func() {
			switch {
			case err == nil:
				p.dismiss()
				done()
			case p.refused != nil:
				p.refused(err)
			default:
				p.failure = explain(err)
			}
		}
	})
}

func (p *prompt) stop() { p.task.abandon() }

func (p *prompt) take(msg tea.Msg) bool {
	return !p.task.running() && p.form.Update(msg, func(e ui.Edit) {
		switch {
		case e.Value.Exists():
			p.values[e.Row.Label] = e.Value
		case e.Row.Control == model.ControlSecret:
			p.values[e.Row.Label] = model.Password(model.NewSecret(e.Text))
		default:
			p.set(e.Row.Label, e.Text)
		}
		p.faults = nil
		if p.edited != nil {
			p.edited(e.Row.Label)
		}
		p.refresh(true)
	})
}

func (p *prompt) actions() []ui.Action {
	if p.task.running() {
		return []ui.Action{{Key: p.keys.back, Hint: "cancel", Do: p.stop}}
	}
	rows, submit := p.fields(), func() {
		p.faults, p.failure = nil, ""
		p.refresh(false)
		p.submit()
	}
	enter := ui.Action{Key: p.keys.enter, Hint: "next", Do: func() { p.form.Move(1) }}
	if slices.Equal(p.form.Focused().Path, rows[len(rows)-1].Path) {
		enter.Hint, enter.Do = p.verb, submit
	}
	if p.form.Focused().Label == labelMethod && !p.secret(labelPassword).Empty() {
		enter.Hint, enter.Do = p.verb, submit // all else has been typed already
	}
	actions := []ui.Action{enter}
	if len(rows) > 1 {
		actions = append(actions, p.keys.filling(p.form)...)
		actions[1].Hint = ""
	}
	if p.leave != nil {
		actions = append(actions, ui.Action{Key: p.keys.back, Hint: "back", Do: p.leave})
	}
	return actions
}

func (p *prompt) view(width, height int) ui.Page {
	above, below := []string{""}, []string{""}
	if len(p.intro) > 0 {
		above = slices.Concat(above, p.paragraphs(p.intro...)(width), []string{""})
	}
	switch {
	case p.task.running():
		below = append(below, p.busy(p.doing), "")
	case p.failure != "":
		below = slices.Concat(below, p.marked(ui.Bad, p.failure, width), []string{""})
	}
	const leastForm = 4
	if room := max(0, height-len(below)-min(leastForm, 2*len(p.fields()))); len(above) > room {
		above = above[len(above)-room:] // the end of an introduction is the question
	}
	p.form.Inactive = p.task.running()
	page := p.form.View(width, max(leastForm, height-len(above)-len(below)))
	page.Lines = slices.Concat(above, page.Lines, below)
	return page
}
