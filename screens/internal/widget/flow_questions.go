package widget

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// showQuestion puts a flow's question as a dialog.
func showQuestion(sh shell.Shell, q workflow.Question, reply func(workflow.Answer)) {
	leave := func() { reply(workflow.Answer{Err: workflow.ErrCancelled}) }
	switch q.Kind {
	case workflow.AskText, workflow.AskSecret:
		askField(sh, q, reply, leave)
	case workflow.AskCommand:
		RunPasswordCommand(sh, q.Login.Command, reply)
	case workflow.AskIdentity:
		askCertificate(sh, certificateRequest{
			title:    q.Title,
			why:      strings.Join(q.Why, " "),
			identity: true,
			optional: q.Optional,
			done:     func(identity model.Value) { reply(workflow.Answer{Identity: identity}) },
			onLeave:  leave,
		})
	case workflow.AskChoice:
		dialog := &question{sh: sh, body: choiceBody(sh.Draw, q), onLeave: leave, fingerprint: q.Fingerprint()}
		for i, option := range q.Options {
			choose := func() { reply(workflow.Answer{Choice: i}) }
			dialog.answers = append(dialog.answers, Answer{Label: option, Do: choose})
		}
		sh.Nav.Ask(q.Title, dialog)
	default:
		// The connect form and the confirmation are the hosts of the flows that ask for a login.
		reply(workflow.Answer{Err: fmt.Errorf("the question %q cannot be asked on this screen", q.Title)})
	}
}

// askField shows the dialog for a question that is answered in one field.
func askField(sh shell.Shell, q workflow.Question, reply func(workflow.Answer), leave func()) {
	p := NewPrompt(sh, cmp.Or(q.Verb, "go on"))
	for i, paragraph := range q.Why {
		if i > 0 {
			p.Intro = append(p.Intro, "")
		}
		p.Intro = append(p.Intro, paragraph)
	}
	control := model.ControlSecret
	if q.Kind == workflow.AskText {
		control = model.ControlText
		p.SetText(q.Label, q.Typed)
	}
	help := ""
	if q.Optional {
		help = optionalHelp
	}
	row := func() model.Row { return p.Field(control, q.Label, help) }
	if q.IsPath {
		row = func() model.Row { return p.PathField(q.Label, help) }
	}
	p.Rows = func() []model.Row { return []model.Row{row()} }
	p.Submit = func() {
		answer := workflow.Answer{Text: p.Text(q.Label), Secret: p.Secret(q.Label)}
		if !q.Optional && strings.TrimSpace(answer.Text) == "" && answer.Secret.Empty() {
			p.Reject(q.Label, "Type your answer, or press Esc to cancel.")
			return
		}
		p.Close()
		reply(answer)
	}
	p.onLeave = leave
	p.Show(q.Title)
	switch {
	case q.Problem == nil:
	case q.Kind == workflow.AskText:
		p.Reject(q.Label, workflow.Sentences(q.Problem))
	default:
		p.Fail(q.Problem)
	}
}

func choiceBody(draw *shell.Painter, q workflow.Question) Body {
	return func(width int) []string {
		var lines []string
		add := func(block []string) {
			if len(block) > 0 {
				lines = slices.Concat(lines, block, []string{""})
			}
		}
		for _, paragraph := range q.Why {
			add(draw.Text(ui.Plain, paragraph, width))
		}
		var facts []string
		for _, fact := range q.Facts {
			name := fmt.Sprintf("    %-9s", fact.Name)
			facts = append(facts, draw.Theme.Paragraph(ui.Plain, name, fact.Value, width-2)...)
		}
		add(facts)
		add(draw.TestSteps(q.Steps, width))
		add(draw.Changes(q.Changes, width))
		if q.Problem != nil {
			add(draw.Marked(ui.Bad, workflow.Sentences(q.Problem), width))
		}
		return append(lines, draw.Text(ui.Strong, q.Prompt, width)...)
	}
}
