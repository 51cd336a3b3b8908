package widget

import (
	"cmp"
	"errors"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Prompt is a short form whose values belong to no draft. It is a dialog, or part of a page.
// Its values go by the labels of their rows.
type Prompt struct {
	Intro  []string
	Verb   string             // what Enter does on the last field
	Rows   func() []model.Row // called again after every edit, so rows may come and go
	Submit func()

	// These may be nil.
	OnEdit      func(label string)
	SubmitsFrom func(label string) bool // whether Enter submits from a row before the last

	Failure string // shown below the form

	sh     shell.Shell
	form   *ui.Form
	values map[string]model.Value
	faults []model.Finding // shown under their fields
	work   *pendingWork    // the last that was started

	// These go by label.
	paths    map[string]bool // the rows that name a file
	examples map[string]string
	offered  map[string]bool // the secrets that were not typed here

	isDialog bool
	take     func(tea.Msg) bool // in place of takeInForm; may be nil
	onLeave  func()             // may be nil
}

// NewPrompt returns a prompt that still needs Rows and Submit.
func NewPrompt(sh shell.Shell, verb string, intro ...string) *Prompt {
	p := &Prompt{Intro: intro, Verb: verb, sh: sh, form: ui.NewForm(sh.Draw.Theme)}
	p.values = map[string]model.Value{}
	p.paths = map[string]bool{}
	p.examples = map[string]string{}
	p.offered = map[string]bool{}
	completePath := CompletePath()
	p.form.Completions = func(row model.Row, typed string) []string {
		if !p.paths[row.Label] {
			return nil
		}
		return completePath(typed)
	}
	return p
}

// Show opens the prompt as a dialog.
func (p *Prompt) Show(title string) {
	p.isDialog = true
	p.Refresh()
	p.sh.Nav.Ask(title, p)
}

// Close closes the dialog once it has done its job.
func (p *Prompt) Close() { p.sh.Nav.Dismiss(p) }

// Field returns the row for the value with that label.
func (p *Prompt) Field(control model.Control, label, help string) model.Row {
	row := model.Row{Path: model.Path{label}, Control: control, Label: label, Help: help, Value: p.values[label]}
	row.Shown = model.Printable(row.Value.Text())
	row.Example = p.examples[label]
	row.Suggested = true // the form knows which texts are the user's own
	if control == model.ControlSecret {
		row.Collection = model.PasswordsCollection
		row.Suggested = p.offered[label]
	}
	return row
}

// PathField returns the row for the path of a file, which Tab completes.
func (p *Prompt) PathField(label, help string) model.Row {
	p.paths[label] = true
	row := p.Field(model.ControlText, label, help)
	row.Example = cmp.Or(row.Example, "~/folder/file")
	return row
}

// SetExample sets what a row shows while it is empty. It shows after the next Refresh.
func (p *Prompt) SetExample(label, example string) { p.examples[label] = example }

// Choice returns a row that picks one of the options, the first by default.
func (p *Prompt) Choice(label, help string, options ...string) model.Row {
	if !slices.Contains(options, p.Text(label)) {
		p.SetText(label, options[0])
	}
	row := p.Field(model.ControlChoice, label, help)
	for _, option := range options {
		row.Choices = append(row.Choices, model.Choice{Value: model.Text(option), Label: model.Printable(option)})
	}
	return row
}

// Text returns what was typed or chosen in a row.
func (p *Prompt) Text(label string) string { return p.values[label].Text() }

// Secret returns what was typed in a secret's row.
func (p *Prompt) Secret(label string) model.Secret { return p.values[label].Secret() }

// SetText sets a row's value, which typing then replaces. It shows after the next Refresh.
func (p *Prompt) SetText(label, text string) { p.values[label] = model.Text(text) }

// SetSecret sets the value of a secret's row. It shows after the next Refresh.
func (p *Prompt) SetSecret(label string, secret model.Secret) {
	p.values[label] = model.Password(secret)
}

// OfferSecret is SetSecret for one that typing replaces, since nobody adds to a password that they cannot see.
func (p *Prompt) OfferSecret(label string, secret model.Secret) {
	p.SetSecret(label, secret)
	p.offered[label] = true
}

// Refresh loads the rows and their values into the form.
func (p *Prompt) Refresh() { p.form.SetRows(p.Rows(), p.faults, false) }

// RefreshAround is Refresh that leaves the cursor of the focused field where it is.
func (p *Prompt) RefreshAround() { p.form.SetRows(p.Rows(), p.faults, true) }

// Focus puts the cursor on a row, if there is one with that label.
func (p *Prompt) Focus(label string) { p.form.Focus(model.Path{label}) }

// FocusLast puts the cursor on the last row.
func (p *Prompt) FocusLast() { p.form.Move(shell.Far) }

// Reject puts a complaint under a field, and the cursor in it. The input stays.
func (p *Prompt) Reject(label, why string) {
	p.faults = []model.Finding{{Severity: model.Error, Path: model.Path{label}, Cause: model.Printable(why)}}
	p.form.ShowAllFindings(true)
	p.Refresh()
	p.Focus(label)
}

// Work implements Host. Meanwhile the form takes no keys, and Esc cancels.
func (p *Prompt) Work(work workflow.Work, done func(error)) { p.work = startWork(p.sh, work, done) }

// Ask implements Host, and leaves every question to a dialog.
func (p *Prompt) Ask(workflow.Question, func(workflow.Answer)) bool { return false }

// Busy reports whether work is under way.
func (p *Prompt) Busy() bool { return p.work.running() }

// Fail shows an error below the form, unless it only says that the user cancelled.
func (p *Prompt) Fail(err error) {
	if !errors.Is(err, workflow.ErrCancelled) {
		p.Failure = workflow.Sentences(err)
	}
}

// Attempt does a dialog's slow work. Success closes the dialog; an error stays in it, with the input.
func (p *Prompt) Attempt(doing string, job Job) { p.attempt(doing, job, p.Fail) }

func (p *Prompt) attempt(doing string, job Job, failed func(error)) {
	work, then := job.asWork(doing)
	p.Work(work, func(err error) {
		if err != nil {
			failed(err)
			return
		}
		p.Close()
		then()
	})
}

// Cancelled implements shell.Dialog.
func (p *Prompt) Cancelled() {
	p.work.cancel()
	if p.onLeave != nil {
		p.onLeave()
	}
}

// Take implements shell.Screen.
func (p *Prompt) Take(msg tea.Msg) bool {
	switch {
	case p.Busy():
		return false
	case p.take != nil:
		return p.take(msg)
	}
	return p.takeInForm(msg)
}

func (p *Prompt) takeInForm(msg tea.Msg) bool {
	if p.isTyping(msg) && p.onChoiceAboveText() {
		// The user has passed over the choice without looking. If their text were dropped, each later
		// answer would land one field early, and a password where it can be read.
		p.form.Move(1)
	}
	return takeInField(p.sh, p.form, msg, p.apply)
}

// isTyping reports whether a message is text that means nothing to a choice.
func (p *Prompt) isTyping(msg tea.Msg) bool {
	if _, ok := msg.(tea.PasteMsg); ok {
		return true
	}
	press, _ := msg.(tea.KeyPressMsg)
	return press.Text != "" && !shell.Pressed(msg, p.sh.Keys.Choose, p.sh.Keys.Help)
}

func (p *Prompt) onChoiceAboveText() bool {
	focused := p.form.Focused()
	if focused.Control != model.ControlChoice {
		return false
	}
	rows := p.Rows()
	next := 1 + slices.IndexFunc(rows, func(row model.Row) bool { return row.Label == focused.Label })
	return next < len(rows) && rows[next].Control == model.ControlText
}

func (p *Prompt) apply(edit ui.Edit) {
	label := edit.Row.Label
	switch {
	case edit.Value.Exists():
		p.values[label] = edit.Value
	case edit.Row.Control == model.ControlSecret:
		p.SetSecret(label, model.NewSecret(edit.Text))
	default:
		p.SetText(label, edit.Text)
	}
	delete(p.offered, label)
	p.faults = nil
	if p.OnEdit != nil {
		p.OnEdit(label)
	}
	p.RefreshAround()
}

func (p *Prompt) submit() {
	p.faults = nil
	p.Failure = ""
	p.Refresh()
	p.Submit()
}

func (p *Prompt) enter() ui.Action {
	rows := p.Rows()
	label := p.form.Focused().Label
	if label == rows[len(rows)-1].Label || p.SubmitsFrom != nil && p.SubmitsFrom(label) {
		return ui.Action{Key: p.sh.Keys.Enter, Hint: p.Verb, Do: p.submit}
	}
	return ui.Action{Key: p.sh.Keys.Enter, Hint: "next", Do: func() { p.form.Move(1) }}
}

// Actions implements shell.Screen.
func (p *Prompt) Actions() []ui.Action {
	keys := p.sh.Keys
	if p.Busy() {
		return []ui.Action{{Key: keys.Back, Hint: "cancel", Do: p.work.cancel}}
	}
	actions := []ui.Action{p.enter()}
	if len(p.Rows()) > 1 || p.form.CanComplete() || len(p.form.Focused().Choices) > 0 {
		filling := fillingActions(p.sh, p.form, p.apply)
		filling[0].Hint = "" // Enter does what Tab's hint would say
		actions = append(actions, filling...)
	}
	if p.isDialog {
		actions = append(actions, ui.Action{Key: keys.Back, Hint: "back", Do: func() { p.sh.Nav.Cancel(p) }})
	}
	// A page may have something better to copy than a field, such as the rescue command.
	if p.isDialog || p.Failure != "" || len(p.faults) > 0 {
		actions = append(actions, p.copyAction())
	}
	return actions
}

// copyAction copies the error that is shown, or else the focused field's value.
func (p *Prompt) copyAction() ui.Action {
	switch {
	case p.Failure != "":
		return copyInForm(p.sh, "the message", p.Failure)
	case len(p.faults) > 0:
		return copyInForm(p.sh, "the message", p.faults[0].Cause)
	}
	return copyRowAction(p.sh, p.form.Focused())
}

// View implements shell.Screen.
func (p *Prompt) View(width, height int) ui.Page {
	above := []string{""}
	if len(p.Intro) > 0 {
		above = slices.Concat(above, p.sh.Draw.Paragraphs(p.Intro, width), []string{""})
	}
	below := []string{""}
	switch {
	case p.Busy():
		below = append(below, p.sh.Draw.Busy(p.work.doing), "")
	case p.Failure != "":
		below = slices.Concat(below, p.sh.Draw.Marked(ui.Bad, p.Failure, width), []string{""})
	}
	const leastForm = 4
	room := max(0, height-len(below)-min(leastForm, 2*len(p.Rows())))
	if len(above) > room {
		above = above[len(above)-room:] // the end of an introduction is the question
	}
	p.form.Inactive = p.Busy()
	page := p.form.View(width, max(leastForm, height-len(above)-len(below)))
	page.Lines = slices.Concat(above, page.Lines, below)
	return page
}
