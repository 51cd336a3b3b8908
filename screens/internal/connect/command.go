package connect

import (
	"strings"

	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/sps"
)

// commandApplies reports whether there is a password command for the form's address and user. One
// that came without a user serves whoever is typed.
func (p *page) commandApplies() bool {
	base := p.base
	origin, _ := sps.ParseAddress(p.prompt.Text(labelAddress)) // A bad address is nobody's.
	sameAddress := base.Name == "" || workflow.SameOrigin(base.URL, origin)
	sameUser := base.User == "" || base.User == strings.TrimSpace(p.prompt.Text(labelUser))
	return base.PasswordCommand != "" && sameAddress && sameUser
}

// complete reports whether a login can be tried, and otherwise complains under the row that is empty.
func (p *page) complete() bool {
	return p.commandApplies() && p.credentials.Login().User != "" || p.credentials.Complete()
}

// describeCommand says in the password's row that it may stay empty.
func (p *page) describeCommand(rows []model.Row) {
	command, err := workflow.PasswordCommand(p.base)
	if err != nil || !p.commandApplies() {
		return
	}
	for i, row := range rows {
		if row.Label == labelPassword && p.prompt.Secret(labelPassword).Empty() {
			rows[i].Shown = "from " + command.Program()
			rows[i].Help = "Leave this empty to get the password from " + command.Program() + ", or type it."
		}
	}
}

// runCommand runs the command only once if a login takes two attempts, to choose its method.
func (p *page) runCommand(command *passcmd.Command, reply func(workflow.Answer)) {
	if !p.commandPassword.Empty() {
		reply(workflow.Answer{Secret: p.commandPassword})
		return
	}
	p.prompt.FocusLast() // After a failure, Enter tries again.
	p.lending = true
	widget.RunPasswordCommand(p.needs.Shell, command, func(answer workflow.Answer) {
		p.lending = false
		p.commandPassword = answer.Secret
		reply(answer)
	})
}
