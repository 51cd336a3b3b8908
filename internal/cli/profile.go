package cli

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
)

func newProfile(p *program) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "profile",
		Short: "Save where to connect under a name",
		Long: "A profile keeps an address, a user, trust, read-only mode and a header colour. " +
			"It never holds a password.",
		Args: noSuchCommand,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newProfileAdd(p), newProfileList(p), newProfileUse(p), newProfileRemove(p))
	return cmd
}

func newProfileUse(p *program) *cobra.Command {
	return &cobra.Command{
		Use:               "use NAME",
		Short:             "Make a profile the default",
		Args:              arguments(1, 1),
		ValidArgsFunction: p.connection.completeProfile,
		RunE: func(_ *cobra.Command, args []string) error {
			return changeProfile(p, args[0], store.Store.UseProfile, "is now the default profile.")
		},
	}
}

func newProfileRemove(p *program) *cobra.Command {
	return &cobra.Command{
		Use:               "remove NAME",
		Short:             "Remove a profile",
		Args:              arguments(1, 1),
		ValidArgsFunction: p.connection.completeProfile,
		RunE: func(_ *cobra.Command, args []string) error {
			return changeProfile(p, args[0], store.Store.RemoveProfile, "is removed.")
		},
	}
}

func changeProfile(p *program, name string, change func(store.Store, string) error, done string) error {
	folders, err := p.store()
	if err != nil {
		return err
	}
	if err := change(folders, name); err != nil {
		return err
	}
	p.console.Say(name + " " + done)
	return nil
}

func newProfileAdd(p *program) *cobra.Command {
	var replace bool
	cmd := &cobra.Command{
		Use:     "add NAME",
		Short:   "Save the connection flags as a profile",
		Example: "  spsauth profile add prod --url sps.example.com --user admin --ca-file ca.pem --colour red",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return addProfile(cmd.Context(), p, args[0], replace)
		},
	}
	given := &p.connection.given
	cmd.Flags().StringVar(&given.Colour, "colour", "", "the header's `colour`: "+strings.Join(store.Colours(), ", "))
	cmd.Flags().StringVar(&given.PasswordEnv, "password-env", "", "the `variable` that holds this profile's password")
	cmd.Flags().BoolVar(&replace, "replace", false, "replace a profile of that name")
	completeFrom(cmd, "colour", store.Colours())
	return cmd
}

func addProfile(ctx context.Context, p *program, name string, replace bool) error {
	profile := p.connection.given
	profile.Name = name
	if profile.URL == "" {
		return workflow.Problem("a profile needs an address", "Pass --url.")
	}
	env, err := p.workflowWithStore()
	if err != nil {
		return err
	}
	_, err = userfile.Await(ctx, func() (store.Profile, error) { return env.SaveProfile(profile, replace) })
	if errors.Is(err, store.ErrExists) {
		return workflow.Problem("there is a profile called "+name+" already", "Pass --replace to replace it.")
	}
	if err != nil {
		return err
	}
	use := cmdline.Spsauth("profile", "use")
	if strings.HasPrefix(name, "-") {
		use = append(use, "--")
	}
	p.console.Say("Saved. Use it with --profile " + name + ", or make it the default: " + append(use, name).String())
	return nil
}

func newProfileList(p *program) *cobra.Command {
	var output format
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List the profiles",
		Args:  arguments(0, 0),
		RunE:  func(*cobra.Command, []string) error { return listProfiles(p, output) },
	}
	outputFlag(cmd, &output, "text", formatJSON)
	return cmd
}

func listProfiles(p *program, output format) error {
	folders, err := p.store()
	if err != nil {
		return err
	}
	profiles, defaultName, err := folders.Profiles()
	switch {
	case err != nil:
		return err
	case output.json():
		neverNull := append([]store.Profile{}, profiles...)
		return report.Write(p.env.Out, report.Profiles{Default: defaultName, Profiles: neverNull})
	case len(profiles) == 0:
		p.console.Say("There are no profiles. 'spsauth profile add NAME --url ADDRESS' saves one.")
		return nil
	}
	rows := [][]string{{"NAME", "ADDRESS", "USER", "TRUST", "NOTES"}}
	for _, profile := range profiles {
		rows = append(rows, profileRow(profile, profile.Name == defaultName))
	}
	p.console.Table(p.env.Out, rows)
	return nil
}

func profileRow(profile store.Profile, isDefault bool) []string {
	var notes []string
	if isDefault {
		notes = append(notes, "default")
	}
	if profile.ReadOnly {
		notes = append(notes, "read-only")
	}
	if command, err := workflow.PasswordCommand(profile); err != nil {
		notes = append(notes, "password command with a mistake")
	} else if command != nil {
		notes = append(notes, "password from "+command.Program())
	}
	if profile.Colour != "" {
		notes = append(notes, profile.Colour)
	}
	trust := cmp.Or(profile.CAFile, "system CAs or first use")
	if profile.Fingerprint != "" {
		trust = "pinned"
	}
	user := cmp.Or(profile.User, profile.ClientCert)
	return []string{profile.Name, profile.URL, user, trust, strings.Join(notes, ", ")}
}
