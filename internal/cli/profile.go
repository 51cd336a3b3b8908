package cli

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/store"
)

func newProfile(conn *connection) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "profile",
		Short: "Save where to connect under a name",
		Long:  "A profile keeps an address, a user, trust, read-only mode and a header colour. It never holds a password.",
		Args:  noSuchCommand,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	byName := func(use, short, done string, change func(store.Store, string) error) *cobra.Command {
		return &cobra.Command{
			Use: use + " NAME", Short: short, Args: arguments(1, 1), ValidArgsFunction: conn.completeProfile,
			RunE: func(_ *cobra.Command, args []string) error {
				s, err := store.Locate(conn.Getenv)
				if err == nil {
					err = change(s, args[0])
				}
				if err == nil {
					conn.say(args[0] + " " + done)
				}
				return err
			},
		}
	}
	cmd.AddCommand(newProfileAdd(conn), newProfileList(conn),
		byName("use", "Make a profile the default", "is now the default profile.", store.Store.UseProfile),
		byName("remove", "Remove a profile", "is removed.", store.Store.RemoveProfile))
	return cmd
}

func newProfileAdd(conn *connection) *cobra.Command {
	var replace bool
	cmd := &cobra.Command{
		Use:     "add NAME",
		Short:   "Save the connection flags as a profile",
		Example: "  spsauth profile add prod --url sps.example.com --user admin --ca-file ca.pem --colour red",
		Args:    arguments(1, 1),
		RunE:    func(_ *cobra.Command, args []string) error { return addProfile(conn, args[0], replace) },
	}
	cmd.Flags().StringVar(&conn.given.Colour, "colour", "", "the header's colour: "+strings.Join(store.Colours(), ", "))
	cmd.Flags().StringVar(&conn.given.PasswordEnv, "password-env", "", "the `variable` that holds this profile's password")
	cmd.Flags().BoolVar(&replace, "replace", false, "replace a profile of that name")
	_ = cmd.RegisterFlagCompletionFunc("colour", cobra.FixedCompletions(store.Colours(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func addProfile(conn *connection, name string, replace bool) (err error) {
	p := conn.given
	if p.Name = name; p.URL == "" {
		return problem("a profile needs an address", "Pass --url.")
	}
	if _, err := certs.Roots(p.CAFile); err != nil {
		return err
	}
	s, err := store.Locate(conn.Getenv)
	if err != nil {
		return err
	}
	if p, err = appliance.Portable(p, s); err != nil {
		return err
	}
	if err = s.AddProfile(p, replace); errors.Is(err, store.ErrExists) {
		return problem("there is a profile called "+name+" already", "Pass --replace to replace it.")
	} else if err == nil {
		conn.say("Saved. Use it with --profile " + name + ", or make it the default with 'spsauth profile use " + name + "'.")
	}
	return err
}

func newProfileList(env *connection) *cobra.Command {
	var output format
	cmd := &cobra.Command{
		Use: "list", Short: "List the profiles", Args: arguments(0, 0),
		RunE: func(*cobra.Command, []string) error { return listProfiles(env.Environment, output) },
	}
	outputFlag(cmd, &output, "text", formatJSON)
	return cmd
}

func (env *Environment) allProfiles() (profiles []store.Profile, defaultName string, err error) {
	s, err := store.Locate(env.Getenv)
	if err != nil {
		return nil, "", err
	}
	return s.Profiles()
}

func listProfiles(env *Environment, output format) error {
	profiles, defaultName, err := env.allProfiles()
	switch {
	case err != nil:
		return err
	case output.json():
		return writeJSON(env.Out, struct {
			Default  string          `json:"default"`
			Profiles []store.Profile `json:"profiles"`
		}{defaultName, append([]store.Profile{}, profiles...)})
	case len(profiles) == 0:
		env.say("There are no profiles. 'spsauth profile add NAME --url ADDRESS' saves one.")
		return nil
	}
	rows := [][]string{{"NAME", "ADDRESS", "USER", "TRUST", "NOTES"}}
	for _, p := range profiles {
		var notes []string
		if p.Name == defaultName {
			notes = append(notes, "default")
		}
		if p.ReadOnly {
			notes = append(notes, "read-only")
		}
		trust := cmp.Or(p.CAFile, "system CAs or first use")
		if p.Fingerprint != "" {
			trust = "pinned"
		}
		rows = append(rows, []string{p.Name, p.URL, cmp.Or(p.User, p.ClientCert), trust, strings.Join(append(notes, strings.Fields(p.Colour)...), ", ")})
	}
	env.table(rows)
	return nil
}

func (env *Environment) completeProfile(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	profiles, _, _ := env.allProfiles() // Completion has nowhere to report a damaged file.
	names := make([]string, len(profiles))
	for i, p := range profiles {
		names[i] = p.Name
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
