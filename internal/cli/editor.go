package cli

import (
	"context"

	"github.com/spsauth/spsauth/internal/workflow"
)

// openEditor starts the editor on the appliance that the flags name, if they name one.
func (p *program) openEditor(ctx context.Context, o ScreenOptions) (err error) {
	if o.Profile, err = p.connection.resolveOne(); err != nil {
		return err
	}
	env, err := p.workflowWithStore()
	if err != nil {
		return err
	}
	if _, err := workflow.PasswordCommand(o.Profile); err != nil {
		return err
	}
	if o.Password, err = env.ProfilePassword(ctx, o.Profile); err != nil {
		return err
	}
	o.ConfigDir = env.Store.ConfigDir
	o.StateDir = env.Store.StateDir
	return p.runScreens(ctx, o)
}

func (p *program) runScreens(ctx context.Context, o ScreenOptions) (err error) {
	o.Version = p.env.version()
	if !p.console.CanDraw() {
		return workflow.Problem("the editor needs a terminal",
			"Over SSH, pass -t. 'spsauth --help' lists the commands that work without one.")
	}
	if o.Debug, err = p.debugLog(); err != nil {
		return err
	}
	o.Timeout = p.connection.timeout
	o.Input = p.env.In
	o.Output = p.env.Out
	o.Getenv = p.env.Getenv
	return p.env.Screens(ctx, o)
}
