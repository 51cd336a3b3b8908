package screens

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// confirmScreen asks for the new login that lets a guarded commit stay.
type confirmScreen struct {
	*prompt
	commit *commitScreen
	guard  *appliance.Guard
}

func openConfirm(commit *commitScreen, guard *appliance.Guard) {
	c := &confirmScreen{prompt: newPrompt(commit.app, "log in"), commit: commit, guard: guard}
	c.submit, c.leave = c.logIn, nil
	c.fields = func() []model.Row { return credentialRows(c.prompt) }
	who := c.tried.person
	if who.User+who.ClientCert == "" {
		who = c.profile
	}
	who.LoginMethod = c.profile.LoginMethod
	fillCredentials(c.prompt, who, c.tried.password)
	if model.LoginOf(c.draft.Live(model.SettingsResource)).Method == "x509" {
		c.set(labelLoginBy, labelCertificate)
	}
	c.refresh(false)
	c.form.Focus(model.Path{labelUser})
	c.form.Focus(model.Path{labelCertificate})
	if c.tried.person != (Profile{}) {
		c.form.Move(far) // whoever was tried is the likeliest to confirm
	}
	c.dialogs = nil // a help menu that was opened during the commit has keys that mean something else now
	c.open("Confirm", c)
	c.tick()
	if target := c.appliance.Target(); c.hasObjects {
		c.start(func(ctx context.Context, _ func(event)) event {
			methods, _ := appliance.LoginMethods(ctx, target) // Without them, the present one is used.
			return func() { offerMethods(c.prompt, methods) }
		})
	}
}

func (c *confirmScreen) showing() bool {
	return slices.ContainsFunc(c.pages, func(l layer) bool { return l.screen == screen(c) })
}

// tick redraws the countdown.
func (c *confirmScreen) tick() {
	if c.showing() {
		c.after(time.Until(c.guard.Deadline)%time.Second+time.Second/20, c.tick)
	}
}

func (c *confirmScreen) logIn() {
	if !credentialsGiven(c.prompt) {
		return
	}
	who, password, passphrase := withCredentials(c.prompt, c.profile), c.secret(labelPassword), c.secret(labelPassphrase)
	options := c.options
	c.doing = "Logging in on a new connection"
	c.task = c.start(func(ctx context.Context, _ func(event)) event {
		target, err := options.target(who, passphrase)
		if err == nil {
			err = c.guard.Confirm(ctx, target, password)
		}
		return func() {
			if err != nil {
				credentialsRefused(c.prompt, err)
				return
			}
			c.commit.caveat = c.commit.plan.ProvesNothing(target.Account())
			c.commit.decided()
		}
	})
}

func (c *confirmScreen) actions() []ui.Action {
	undo := func() {
		confirm(c.app, "Undo", "Put the previous settings back now?", func() {
			c.guard.Reject("you said no")
			c.commit.decided()
		})
	}
	return append(c.prompt.actions(), ui.Action{Key: c.keys.back, Hint: "undo now", Do: undo}, ui.Action{Key: c.keys.interrupt, Do: undo})
}

func (c *confirmScreen) view(width, height int) ui.Page {
	left := max(0, time.Until(c.guard.Deadline).Round(time.Second))
	above := slices.Concat(
		c.marked(ui.Good, "Applied. Now show that people can still log in.", width),
		c.marked(ui.Warn, fmt.Sprintf("It is undone in %d:%02d unless a new login reaches the AAA settings.", int(left.Minutes()), int(left.Seconds())%60), width),
		c.theme.Paragraph(ui.Muted, "    ", appliance.GuardLimit, width-2))
	if caveat := c.commit.plan.ProvesNothing(c.get(labelUser)); caveat != "" && c.get(labelLoginBy) == labelPassword {
		above = append(above, c.marked(ui.Warn, caveat, width)...)
	}
	above = append(above, make([]string, max(0, 5-len(above)))...) // the form stays put as the caveat comes and goes
	page := c.prompt.view(width, height-len(above))
	page.Lines, page.Help = append(above, page.Lines...), "Any account with access to AAA will do; best is one that the change affects."
	return page
}
