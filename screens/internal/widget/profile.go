package widget

import (
	"context"
	"strings"

	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// AskProfile offers to save a connection under a name.
func AskProfile(sh shell.Shell, env *workflow.Env, profile store.Profile, saved func(store.Profile)) {
	const (
		labelName   = "Name"
		labelColour = "Header colour"
		labelAccess = "Access"
		noColour    = "none"
		readOnly    = "Read-only"
	)
	p := NewPrompt(sh, "save", "A profile keeps the address, the user and which certificate to trust. "+
		"It never keeps a password.")
	p.SetText(labelName, profile.Name)
	p.SetExample(labelName, "production")
	p.SetText(labelColour, profile.Colour)
	if profile.ReadOnly {
		p.SetText(labelAccess, readOnly)
	}
	p.Rows = func() []model.Row {
		colours := append([]string{noColour}, store.Colours()...)
		return []model.Row{
			p.Field(model.ControlText, labelName, "The name to give after --profile next time."),
			p.Choice(labelColour, "Many people choose red for a production appliance.", colours...),
			p.Choice(labelAccess, "A read-only profile never sends a change.", "Read and write", readOnly),
		}
	}
	p.Submit = func() {
		named := profile
		named.Name = strings.TrimSpace(p.Text(labelName))
		named.Colour = strings.TrimPrefix(p.Text(labelColour), noColour)
		named.ReadOnly = p.Text(labelAccess) == readOnly
		p.Attempt("Saving", func(context.Context) (shell.Event, error) {
			stored, err := env.SaveProfile(named, named.Name == profile.Name)
			return func() {
				saved(stored)
				sh.Notices.Say(ui.Good, "Saved. Next time: "+cmdline.Spsauth("--profile", stored.Name).String())
			}, err
		})
	}
	p.Show("Save a profile")
}
