package connect

import (
	"context"
	"errors"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

func (p *page) connect() {
	profile, ok := p.profile()
	if !ok || !p.complete() {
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
	if question.Kind == workflow.AskCommand {
		p.runCommand(question.Login.Command, reply)
		return true
	}
	p.dropTypedAhead()
	if question.Kind != workflow.AskLoginMethod {
		return false
	}
	unused := p.commandPassword
	reply(workflow.Answer{Err: workflow.ErrCancelled})
	p.commandPassword = unused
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
		result.Opened, err = session.OpenQuickly(ctx, p.needs.SettingsNeeded)
		if err == nil {
			err = result.findUnfinished(ctx, sh)
		}
		if err != nil {
			session.Close()
		}
		return err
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

// findUnfinished looks on disk for what an earlier editor left at this address. Only if there is
// something does it wait for the appliance's name, so that the question about it comes with the first
// frame, and never while the user is typing.
func (r *Result) findUnfinished(ctx context.Context, sh shell.Shell) (err error) {
	connected := r.Session.Appliance
	if entry, ok := connected.FindUnconfirmed(ctx, r.Session.Store.Index()); ok {
		r.Unconfirmed = &entry
		if err := connected.IdentifyIfOwed(ctx); err != nil {
			return err
		}
	}
	r.Autosave, err = workspace.OpenAutosave(ctx, sh.Tasks, sh.Notices, r.Session)
	return err
}

func (p *page) onFailure(err error) {
	p.commandPassword = model.Secret{}
	p.dropTypedAhead()
	if workflow.TrustDeclined(err) {
		p.prompt.Failure = "The appliance's certificate is not trusted, so nothing was sent to it. " +
			"Connect again to look at the certificate, or give its CA with --ca-file."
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
