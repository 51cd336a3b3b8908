package screens

import (
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// finishScreen ends the guided set-up with what changed and how to go back.
type finishScreen struct{ *textScreen }

func openFinish(a *app, plan model.Plan, entry int) {
	a.guide, a.pages, a.tried = nil, nil, trial{}
	a.open("Set-up is complete", finishScreen{&textScreen{app: a, help: "A profile saves typing next time; the file is for keeping in git.", draw: func(width int) []string {
		return slices.Concat(
			a.marked(ui.Good, "The new login is live on "+a.appliance.Name()+".", width),
			a.theme.Paragraph(ui.Plain, "    ", fmt.Sprintf("To go back, log in as admin and run 'spsauth revert %d', or press r on it in the History tab.", entry), width-2),
			[]string{""}, a.theme.Review(nil, plan.Changes, width, ui.NoCursor).Lines)
	}}})
}

func (f finishScreen) actions() []ui.Action {
	profile := ui.Action{Key: f.keys.keepProfile, Hint: "save a profile", Do: func() {
		askProfile(f.app, f.profile, func(p store.Profile) { f.profile = p })
	}}
	if f.options.ConfigDir == "" {
		profile.Unavailable = "The demo keeps no profiles."
	}
	return append([]ui.Action{
		profile,
		{Key: f.keys.keepFile, Hint: "save the settings file", Do: func() { saveSettings(f.app, model.SettingsResource) }},
		{Key: f.keys.enter, Hint: "editor", Do: f.back},
		{Key: f.keys.quit, Hint: "quit", Do: f.quit},
	}, f.textScreen.actions()...)
}
