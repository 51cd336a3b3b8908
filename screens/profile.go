package screens

import (
	"context"
	"errors"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// askProfile offers to save a connection under a name.
func askProfile(a *app, profile store.Profile, saved func(store.Profile)) {
	const name, colour, mode, none, readOnly = "Name", "Header colour", "Access", "none", "Read-only"
	at := a.options.store()
	p := newPrompt(a, "save", "A profile keeps the address, the user and the trust, but never a password.")
	p.set(name, profile.Name)
	p.set(colour, profile.Colour)
	if profile.ReadOnly {
		p.set(mode, readOnly)
	}
	p.fields = func() []model.Row {
		return []model.Row{
			p.field(model.ControlText, name, "What you will pass to --profile."),
			p.choice(colour, "Red is the custom for production.", append([]string{none}, store.Colours()...)...),
			p.choice(mode, "A read-only profile never sends a change.", "Read and write", readOnly),
		}
	}
	p.submit = func() {
		named := profile
		named.Name, named.Colour, named.ReadOnly = strings.TrimSpace(p.get(name)), strings.TrimPrefix(p.get(colour), none), p.get(mode) == readOnly
		p.attempt("Saving", func(context.Context) (event, error) {
			named, err := appliance.Portable(named, at)
			if err == nil {
				err = at.AddProfile(named, named.Name == profile.Name)
			}
			if errors.Is(err, store.ErrExists) {
				err = errors.New("there is a profile of that name already; choose another")
			}
			return func() {
				saved(named)
				a.say(ui.Good, "Saved. Next time: spsauth --profile "+named.Name)
			}, err
		})
	}
	p.show("Save a profile")
}
