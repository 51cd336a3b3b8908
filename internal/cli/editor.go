package cli

import (
	"context"
	"fmt"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
)

// openScreens starts the editor on the appliance that the flags name, if they name one.
func (c *connection) openScreens(ctx context.Context, o ScreenOptions) (err error) {
	if o.Profile, err = c.resolveOne(); err != nil {
		return err
	}
	if o.Password, err = userfile.SecretFrom(o.Profile.PasswordFile, o.Profile.PasswordEnv, c.Getenv); err != nil {
		return fmt.Errorf("password file: %w", err)
	}
	s, err := store.Locate(c.Getenv)
	if err != nil {
		return err
	}
	o.ConfigDir, o.StateDir = s.ConfigDir, s.StateDir
	return c.screens(ctx, o)
}

func (c *connection) screens(ctx context.Context, o ScreenOptions) (err error) {
	if !c.canDraw() {
		return problem("the editor needs a terminal", "Over SSH, pass -t. 'spsauth --help' lists the commands that work without one.")
	}
	if o.Debug, err = c.debugLog(); err != nil {
		return err
	}
	o.Timeout, o.Input, o.Output, o.Getenv = c.timeout, c.In, c.Out, c.Getenv
	return c.Screens(ctx, o)
}
