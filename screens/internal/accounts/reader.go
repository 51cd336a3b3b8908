package accounts

import (
	"strings"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
)

const (
	labelReadAs  = "Read as"
	labelAccount = "Account"

	asService = "Service account"
	asMyself  = "Myself"
)

// ReaderPrompt is a dialog that asks as whom to read the directory.
type ReaderPrompt struct {
	Title, Verb, Intro string
	BindAs             string // the last answer, if it was not the service account
}

// AskReader shows the dialog. It stays open until submit closes it, so that an error does not lose the input.
func AskReader(sh shell.Shell, ask ReaderPrompt, submit func(p *widget.Prompt, request workflow.PeopleRequest)) {
	p := widget.NewPrompt(sh, ask.Verb, ask.Intro)
	if ask.BindAs != "" {
		p.SetText(labelReadAs, asMyself)
	}
	p.SetText(labelAccount, ask.BindAs)
	p.SetExample(labelAccount, "jsmith@example.com")
	p.Rows = func() []model.Row { return readerRows(p) }
	p.Submit = func() {
		request := workflow.PeopleRequest{Remember: true}
		if p.Text(labelReadAs) == asMyself {
			request.BindAs = strings.TrimSpace(p.Text(labelAccount))
			if request.BindAs == "" {
				p.Reject(labelAccount, "Enter your name in the directory.")
				return
			}
		}
		submit(p, request)
	}
	p.Show(ask.Title)
}

func readerRows(p *widget.Prompt) []model.Row {
	const help = "If you lack the bind password, read as yourself. You may then see less."
	rows := []model.Row{p.Choice(labelReadAs, help, asService, asMyself)}
	if p.Text(labelReadAs) == asMyself {
		const help = "Your name in the directory: name@example.com, or a full DN."
		rows = append(rows, p.Field(model.ControlText, labelAccount, help))
	}
	return rows
}
