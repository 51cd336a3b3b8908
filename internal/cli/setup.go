package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

type setupOptions struct {
	plain, demo bool
	simulator   sim.Options
}

func newSetup(p *program) *cobra.Command {
	var o setupOptions
	cmd := &cobra.Command{
		Use:     "setup",
		Short:   "Set the login up for the first time, step by step",
		Long:    "Answer a few questions, and end with a tested, committed and confirmed login.",
		Example: "  spsauth setup --demo\n  spsauth setup --url sps.example.com",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !o.demo && (cmd.Flags().Changed("scenario") || cmd.Flags().Changed("reach-network")) {
				return workflow.Problem("--scenario and --reach-network are for the built-in appliance", "Add --demo.")
			}
			return runSetup(cmd.Context(), p, o)
		},
	}
	cmd.Flags().BoolVar(&o.plain, "plain", false, "ask line by line, without escape codes (automatic with TERM=dumb)")
	cmd.Flags().BoolVar(&o.demo, "demo", false, "use the built-in appliance and its directory")
	simulatorFlags(cmd, &o.simulator)
	for _, name := range []string{"scenario", "reach-network"} {
		cmd.Flags().Lookup(name).Usage = "with --demo, " + cmd.Flags().Lookup(name).Usage
	}
	return cmd
}

func runSetup(ctx context.Context, p *program, o setupOptions) error {
	plain := o.plain || p.env.Getenv("TERM") == "dumb"
	p.console.Plain = plain
	start := ScreenOptions{Start: "setup"}
	switch {
	case !plain && !p.console.CanDraw():
		return workflow.Problem("the guided set-up needs a terminal", "Pass --plain to answer line by line.")
	case o.demo && plain:
		return withDemo(p, o.simulator, start, func(demo ScreenOptions) error { return p.setUpDemo(ctx, demo) })
	case o.demo:
		return withDemo(p, o.simulator, start, func(demo ScreenOptions) error { return p.runScreens(ctx, demo) })
	case !plain:
		return p.openEditor(ctx, start)
	}

	profile, err := p.connection.resolveOne()
	if err == nil && profile.URL == "" {
		profile.URL, err = p.console.ReadLine(ctx, "The appliance's address: ")
	}
	if err != nil {
		return err
	}
	env, err := p.workflow()
	if err != nil {
		return err
	}
	return p.setUpByLines(ctx, env, workflow.Connection{Profile: profile}, nil)
}

func (p *program) setUpDemo(ctx context.Context, demo ScreenOptions) error {
	env := &workflow.Env{
		Store:    store.Store{StateDir: demo.StateDir},
		Network:  probe.Network{LoopbackOnly: demo.LoopbackOnly},
		Getenv:   p.env.Getenv,
		Attended: true,
		Demo:     true,
	}
	connection := workflow.Connection{Profile: demo.Profile, Password: demo.Password}
	return p.setUpByLines(ctx, env, connection, demo.SetupHints)
}

func (p *program) setUpByLines(
	ctx context.Context, env *workflow.Env, c workflow.Connection, hints map[string]string,
) error {
	session, err := p.logIn(ctx, env, c)
	if err != nil {
		return err
	}
	defer session.Close()
	opened, err := session.Open(ctx, true)
	if err != nil {
		return err
	}
	guide, err := workflow.Run(ctx, session.StartSetup(opened.Draft, hints), p.console)
	if err != nil {
		return err
	}
	for {
		if guide, err = p.console.Interview(ctx, guide); err != nil {
			return fmt.Errorf("%w; nothing was changed", err)
		}
		p.console.Say(fmt.Sprintf("\nStep %[1]d of %[1]d: %[2]s", guide.Page().Total, setup.ReviewTitle))
		j, err := p.jobFor(ctx, session, workflow.Change{}.FromSetup(guide))
		if err != nil {
			return err
		}
		approval := workflow.SetupApproval(ctx, j.review.Change, p.console.AtTerminal())
		approval.AdminPassword.Variable = adminPasswordVariable
		code := p.tell(p.commitAll(ctx, []*job{j}, commitOptions{approval: approval}))
		switch {
		case j.state == stateSame:
			return nil
		case code == exitDone:
			p.finishSetup(ctx, session, j.outcome)
			return nil
		}
		if guide, err = workflow.Run(ctx, session.ResumeSetup(guide, j.outcome), p.console); err != nil {
			return code // The commit's own outcome says more than why the set-up was left.
		}
	}
}

// finishSetup comes after the commit, so input that ends here is no failure.
func (p *program) finishSetup(ctx context.Context, session *workflow.Session, outcome workflow.Outcome) {
	complete := "Set-up is complete."
	rescue := session.RescueCommand(outcome.Result.Entry, outcome.Change.Draft)
	if rescue != nil {
		complete += " To undo it, run: " + rescue.String()
	}
	p.console.Say(complete)
	if session.Store.ConfigDir != "" {
		p.offerToSave(ctx, "Save this connection as a profile called", func(name string) error {
			profile := session.Profile
			profile.Name = name
			_, err := session.SaveProfile(profile, false)
			return err
		})
	}
	live := outcome.Change.Draft.Live(model.SettingsResource)
	p.offerToSave(ctx, "Save the settings to a new file called", func(path string) error {
		return userfile.WriteFile(path, settings.Render(path, model.SettingsResource, live), false)
	})
}

func (p *program) offerToSave(ctx context.Context, question string, save func(answer string) error) {
	for {
		answer, err := p.console.ReadLine(ctx, question+" (or press Enter to skip): ")
		answer = strings.TrimSpace(answer)
		if err != nil || answer == "" {
			return
		}
		err = save(answer)
		if err == nil {
			p.console.Say("Saved.")
			return
		}
		p.console.Complain("spsauth", err)
	}
}
