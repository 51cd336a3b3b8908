package cli

import (
	"context"
	"fmt"
	"net"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

type setupOptions struct {
	plain, demo bool
	simulator   sim.Options
}

func newSetup(conn *connection) *cobra.Command {
	var o setupOptions
	cmd := &cobra.Command{
		Use:     "setup",
		Short:   "Set the login up for the first time, step by step",
		Long:    "Answer a few questions, and end with a tested, committed and confirmed login.",
		Example: "  spsauth setup --demo\n  spsauth setup --url sps.example.com",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !o.demo && (cmd.Flags().Changed("scenario") || cmd.Flags().Changed("reach-network")) {
				return problem("--scenario and --reach-network are for the built-in appliance", "Add --demo.")
			}
			return runSetup(cmd.Context(), conn, o)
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

func runSetup(ctx context.Context, conn *connection, o setupOptions) error {
	conn.plain = o.plain || conn.Getenv("TERM") == "dumb"
	start := ScreenOptions{Start: "setup"}
	switch {
	case !conn.plain && !conn.canDraw():
		return problem("the guided set-up needs a terminal", "Pass --plain to answer line by line.")
	case o.demo:
		return withDemo(conn, o.simulator, start, func(demo ScreenOptions) error {
			if !conn.plain {
				return conn.screens(ctx, demo)
			}
			on, err := appliance.Connect(ctx, appliance.Target{Store: store.Store{StateDir: demo.StateDir}}.With(demo.Profile), demo.Password)
			if err != nil {
				return err
			}
			return conn.setUpPlainly(ctx, &job{on: on}, setup.Surroundings{Network: probe.Network{LoopbackOnly: demo.LoopbackOnly}, Hints: demo.SetupHints})
		})
	case !conn.plain:
		return conn.openScreens(ctx, start)
	}
	p, err := conn.resolveOne()
	if err == nil && p.URL == "" {
		p.URL, err = conn.ask(ctx, "The appliance's address", "Pass --url.")
	}
	if err != nil {
		return err
	}
	on, err := conn.login(ctx, p)
	if err != nil {
		return err
	}
	return conn.setUpPlainly(ctx, &job{profile: p, on: on}, setup.Surroundings{})
}

func demoHints(demo sim.Demo, dir string) map[string]string {
	at := func(port int) string { return net.JoinHostPort(demo.Host, strconv.Itoa(port)) }
	return setup.Demo{
		ADServer: at(demo.AD.TLSPort), ADAccount: demo.AD.BindDN, LDAPServer: at(demo.POSIX.TLSPort), LDAPAccount: demo.POSIX.BindDN,
		AccountPassword: demo.AD.BindPassword, User: "jsmith", LocalUser: "operator", Password: sim.Password,
		RADIUS:      fmt.Sprintf("%s, port %d, with the secret %s", demo.IP, demo.RADIUSPort, demo.RADIUSSecret),
		Certificate: "staff-ca issued " + filepath.Join(dir, jsmithFile) + "; for a new list, its CA is " + staffCAFile + " in that folder",
	}.Hints()
}

func (c *connection) setUpPlainly(ctx context.Context, j *job, in setup.Surroundings) error {
	defer j.on.Close()
	draft, err := j.on.Open(ctx)
	if err != nil {
		return err
	}
	if model.LoginOf(draft.Live(model.SettingsResource)).Method == "" {
		return problem(setup.Unavailable, "Run 'spsauth', or use 'spsauth get --resource aaa' and 'apply --resource'.")
	}
	if err := j.writable(); err != nil {
		return err
	}
	listing, err := j.on.ReadAccess(ctx, nil)
	if err != nil {
		return err
	}
	draft, _ = j.on.Offering(ctx, listing.Into(draft), model.TrustedCACollection) // Without the privilege, the key is typed.
	in.Situation, in.Authorities = j.on.Situation(), j.on.Authorities
	guide, err := c.interview(ctx, setup.New(draft, in))
	if err != nil {
		return fmt.Errorf("%w; nothing was changed", err)
	}
	c.say(fmt.Sprintf("\nStep %[1]d of %[1]d: Review and commit", guide.Page().Total))
	o := commitOptions{confirm: confirmOptions{within: appliance.ConfirmWithin, network: in.Network}}
	if user, password, certificate := guide.Person(); user != "" && !password.Empty() {
		o.confirm.user, o.confirm.password = user, password
	} else if pair, err := certs.KeyPair(certificate, "", model.Secret{}); err == nil && pair != nil {
		o.confirm.certificate = certificate // A sample without its key cannot log in, so the confirmation asks.
	}
	j.adopt(guide.Draft, nil)
	if err := c.commitAll(ctx, []*job{j}, o); err != nil || j.state == stateSame {
		return err
	}
	c.say(fmt.Sprintf("Set-up is complete. To go back, log in as admin and run 'spsauth revert %d'.", j.result.Entry))
	c.offerToSave(ctx, j)
	return nil
}

// offerToSave comes after the commit, so input that ends here is no failure.
func (c *connection) offerToSave(ctx context.Context, j *job) {
	offer := func(question string, save func(answer string) error) {
		for {
			answer, err := c.read(ctx, question+" (Enter skips): ", false)
			if answer = strings.TrimSpace(answer); err != nil || answer == "" {
				return
			}
			if err = save(answer); err == nil {
				c.say("Saved.")
				return
			}
			c.complain("spsauth", err)
		}
	}
	if at := j.on.Target().Store; at.ConfigDir != "" {
		offer("Save this connection as a profile called", func(name string) error {
			p := j.profile
			p.Name, p.User = name, j.on.Target().User
			p, err := appliance.Portable(p, at)
			if err != nil {
				return err
			}
			return at.AddProfile(p, false)
		})
	}
	doc := j.result.Live[model.SettingsResource]
	if !doc.Exists() {
		doc = j.draft.Live(model.SettingsResource)
	}
	offer("Save the settings to a new file called", func(path string) error {
		return userfile.WriteFile(path, settings.Render(path, model.SettingsResource, doc), false)
	})
}
