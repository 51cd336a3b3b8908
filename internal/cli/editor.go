package cli

import "context"

func runEditor(ctx context.Context, conn *connection) error {
	target, done, err := conn.target()
	if err != nil {
		return err
	}
	defer done()
	password, err := conn.password()
	if err != nil {
		return err
	}
	return conn.env.screens(ctx, ScreenOptions{Connection: target.Config, User: target.User, Password: password})
}

func (env *Environment) screens(ctx context.Context, options ScreenOptions) error {
	if !env.readsTerminal() || !env.writesTerminal() || env.Getenv("TERM") == "dumb" {
		return problem("the editor needs a terminal", "Over SSH, pass -t. 'spsauth --help' lists the commands that work without one.")
	}
	options.Input, options.Output = env.In, env.Out
	return env.Screens(ctx, options)
}
