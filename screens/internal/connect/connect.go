package connect

import (
	"context"
	"errors"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

func (p *page) connect() {
	profile, ok := p.profile()
	if !ok || !p.credentials.Complete() {
		return
	}
	login := p.credentials.Login()
	flow := p.needs.Env.Connect(workflow.Connection{
		Profile:      profile,
		Password:     login.Password,
		Passphrase:   login.Passphrase,
		ChooseMethod: !p.unasked,
	})
	widget.DriveIn(p.needs.Shell, p, flow, func(session *workflow.Session, err error) {
		if err != nil {
			p.onFailure(err)
			return
		}
		p.open(session)
	})
}

// Work implements widget.Host.
func (p *page) Work(work workflow.Work, done func(error)) { p.prompt.Work(work, done) }

// Ask implements widget.Host. The login methods become a row of the form, in which anything else may
// be changed too; so this attempt ends, and the next one names its method.
func (p *page) Ask(question workflow.Question, reply func(workflow.Answer)) bool {
	p.dropTypedAhead()
	if question.Kind != workflow.AskLoginMethod {
		return false
	}
	reply(workflow.Answer{Err: workflow.ErrCancelled})
	p.credentials.OfferMethods(question.Methods)
	p.credentials.FocusMethod()
	p.needs.Shell.Notices.Say(ui.Warn, "This appliance has several login methods. Choose yours, and press Enter.")
	return true
}

// open reads what the editor starts from.
func (p *page) open(session *workflow.Session) {
	sh := p.needs.Shell
	result := Result{Session: session}
	read := func(ctx context.Context) (err error) {
		if result.Opened, err = session.Open(ctx, p.needs.SettingsNeeded); err != nil {
			session.Close()
			return err
		}
		result.Autosave = workspace.OpenAutosave(sh.Tasks, sh.Notices, session)
		if entry, ok := session.Appliance.Unconfirmed(); ok {
			result.Unconfirmed = &entry
		}
		return nil
	}
	p.prompt.Work(workflow.Work{Doing: "Reading the login settings", Run: read}, func(err error) {
		if err != nil {
			p.onFailure(err)
			return
		}
		result.TypedAhead = p.typedAhead
		p.needs.Connected(result)
	})
}

func (p *page) onFailure(err error) {
	p.dropTypedAhead()
	if workflow.TrustDeclined(err) {
		p.prompt.Failure = "The appliance's certificate is not trusted, so nothing was sent to it. " +
			"Connect again to see it, or give its CA with --ca-file."
		return
	}
	if errors.Is(err, sps.ErrUnreachable) || errors.Is(err, sps.ErrNotSPS) {
		p.prompt.Focus(labelAddress)
	}
	p.credentials.Refused(err)
}

func (p *page) dropTypedAhead() {
	p.unasked = false
	p.typedAhead = nil
}
