package setup

import (
	"slices"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// Finish ends a set-up that is under way, with what its commit changed and how to go back.
func (r *Room) Finish(plan model.Plan, entry int) {
	if !r.Started() {
		return
	}
	r.guide = nil
	change := r.Draft.Change()
	change.Test = workflow.TestResult{} // It holds the password of the test user.
	r.Draft.KeepChange(change)

	live := "The new login is live on " + r.Session.Appliance.Name() + "."
	rescue := r.Session.RescueCommand(entry, change.Draft)
	draw := r.Shell.Draw
	r.Go.ShowTabs()
	r.Shell.Nav.Open(&widget.TextPage{
		Shell:   r.Shell,
		Heading: "Set-up is complete",
		Help:    "A profile saves you typing next time. You can keep the settings file in git.",
		Keys:    func() []ui.Action { return r.finishActions(rescue.String()) },
		Lines: func(width int) []string {
			back := "To undo this change, select it in the History tab and press r."
			command := draw.Command(rescue, width)
			if command != nil {
				back += " If you cannot log in, run:"
			}
			return slices.Concat(
				draw.Marked(ui.Good, live, width),
				draw.Indented(ui.Plain, back, width),
				command,
				[]string{""},
				draw.Changes(plan.Changes, width))
		},
	})
}

func (r *Room) finishActions(rescue string) []ui.Action {
	keys := r.Shell.Keys
	profile := ui.Action{Key: keys.KeepProfile, Hint: "save a profile", Do: r.saveProfile}
	if r.Session.Store.ConfigDir == "" {
		profile.Unavailable = "The demo keeps no profiles."
	}
	return []ui.Action{
		profile,
		{Key: keys.KeepFile, Hint: "save a file", Do: r.saveSettings},
		{Key: keys.Enter, Hint: "editor", Do: r.Shell.Nav.Back},
		r.Shell.CopyAction("the command that undoes this change", rescue),
		{Key: keys.Quit, Hint: "quit", Do: r.Shell.Nav.Quit},
	}
}

func (r *Room) saveProfile() {
	widget.AskProfile(r.Shell, r.Session.Env, r.Session.Profile, func(saved store.Profile) {
		r.Session.Profile = saved
	})
}

func (r *Room) saveSettings() {
	widget.SaveSettings(r.Shell, r.Session, r.Draft.Current(), model.SettingsResource)
}
