package cli

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// connection is the flags that say where to connect and as whom.
type connection struct {
	getenv func(string) string
	flags  *pflag.FlagSet

	given    store.Profile // by flags
	profiles string
	timeout  time.Duration
	debug    string
}

func profileFlags(p *store.Profile) *pflag.FlagSet {
	flags := pflag.NewFlagSet("connection", pflag.ContinueOnError)
	flags.StringVar(&p.URL, "url", "", "the appliance's `address`: host, host:port or URL")
	flags.StringVar(&p.User, "user", "", "the `account` to log in as")
	flags.StringVar(&p.PasswordFile, "password-file", "",
		"read the password from this `file` (or set "+workflow.PasswordVariable+")")
	flags.StringVar(&p.PasswordCommand, "password-command", "",
		"run this `command`, without a shell, and take its output as the password")
	flags.StringVar(&p.CAFile, "ca-file", "", "trust the appliance if a CA in this `file` issued its certificate")
	flags.StringVar(&p.Fingerprint, "fingerprint", "", "trust only the certificate with this `SHA256` fingerprint")
	flags.StringVar(&p.ClientCert, "client-cert", "", "log in with the certificate in this `file`")
	flags.StringVar(&p.ClientKey, "client-key", "", "the `file` with that certificate's private key")
	flags.StringVar(&p.LoginMethod, "login-method", "", "the `ID` of the login method to use, on SPS 7 and later")
	flags.BoolVar(&p.ReadOnly, "read-only", false, "change nothing: send only GET requests")
	return flags
}

func (c *connection) register(root *cobra.Command) {
	c.flags = profileFlags(&c.given)
	c.flags.StringVar(&c.profiles, "profile", "",
		"the saved profile's `name`; diff, apply and audit take several, with commas")
	c.flags.DurationVar(&c.timeout, "timeout", 30*time.Second, "time limit for each request")
	c.flags.StringVar(&c.debug, "debug", "", "log each request and why it failed to this `file`, without secrets")
	root.PersistentFlags().AddFlagSet(c.flags)
	_ = root.RegisterFlagCompletionFunc("profile", c.completeProfile)
}

// fromVariables sets each of the flags from its SPSAUTH_ variable, unless it was passed.
func (c *connection) fromVariables(flags ...*pflag.Flag) error {
	for _, f := range flags {
		name := "SPSAUTH_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		value := c.getenv(name)
		if f.Value.Type() == "bool" {
			value = cmp.Or(model.Truth(value).Text(), value)
		}
		if value != "" && !f.Changed && f.Value.Set(value) != nil {
			return workflow.Problem(name+" is not a valid "+f.Value.Type(),
				"It stands for --"+f.Name+"; see 'spsauth --help'.")
		}
	}
	return nil
}

// variables returns what the environment says, as a profile.
func (c *connection) variables() (p store.Profile, err error) {
	flags := []*pflag.Flag{c.flags.Lookup("profile"), c.flags.Lookup("timeout"), c.flags.Lookup("debug")}
	profileFlags(&p).VisitAll(func(f *pflag.Flag) { flags = append(flags, f) })
	err = c.fromVariables(flags...)
	if c.getenv(workflow.PasswordVariable) != "" && p.PasswordCommand == "" {
		p.PasswordEnv = workflow.PasswordVariable
	}
	return p, err
}

// resolve returns each appliance that the command is about. A flag wins, then a profile named with
// --profile, then a variable, then the default profile.
func (c *connection) resolve() ([]store.Profile, error) {
	if _, err := workflow.PasswordCommand(c.given); err != nil {
		return nil, err
	}
	variables, err := c.variables()
	if err != nil {
		return nil, err
	}
	saved, err := c.savedProfiles()
	if err != nil {
		return nil, err
	}
	address := c.given.URL
	if address == "" && !c.flags.Changed("profile") {
		address = variables.URL
	}
	// Checked before anything can quote it, since it may hold a password.
	if _, err := sps.ParseAddress(address); address != "" && err != nil {
		return nil, err
	}
	switch {
	case len(saved) > 1:
		return c.resolveSeveral(saved, variables)
	case c.flags.Changed("profile") && len(saved) == 1:
		return []store.Profile{c.over(saved[0], variables)}, nil
	case len(saved) == 1 && (address == "" || workflow.SameOrigin(address, saved[0].URL)):
		return []store.Profile{c.over(variables, saved[0])}, nil
	}
	// The default profile's password and trust are never used for another appliance.
	return []store.Profile{c.over(variables)}, nil
}

func (c *connection) resolveOne() (store.Profile, error) {
	profiles, err := c.resolve()
	if err != nil {
		return store.Profile{}, err
	}
	if len(profiles) > 1 {
		return store.Profile{}, workflow.Problem("this command works on one appliance at a time",
			"Only diff, apply and audit take several profiles.")
	}
	return profiles[0], nil
}

// asAdmin returns the profile with admin's login in place of whatever a profile or a variable says.
// Their password is someone else's, and a failed login counts towards admin's lock-out.
func (c *connection) asAdmin(p store.Profile, password workflow.Source) (store.Profile, error) {
	if c.given.ClientCert != "" || c.given.User != "" && c.given.User != model.Admin {
		return p, workflow.Problem("--as-admin cannot go with --user or --client-cert", "Leave one of them out.")
	}
	p.User = model.Admin
	p.ClientCert, p.ClientKey = "", ""
	p.LoginMethod = c.given.LoginMethod
	p.PasswordFile = cmp.Or(c.given.PasswordFile, password.File)
	p.PasswordEnv = password.Variable
	p.PasswordCommand = ""
	return p, nil
}

// savedProfiles returns the profiles that were named, or else the default one, if any.
func (c *connection) savedProfiles() ([]store.Profile, error) {
	s, err := store.Locate(c.getenv)
	names := strings.FieldsFunc(c.profiles, func(r rune) bool { return r == ',' || r == ' ' })
	if len(names) == 0 {
		if c.flags.Changed("profile") {
			return nil, workflow.Problem("--profile names no profile", "'spsauth profile list' shows the names.")
		}
		if err != nil {
			// Without a home folder there is no default profile, as under some schedulers.
			return nil, nil //nolint:nilerr // See above.
		}
		var name string
		_, name, err = s.Profiles()
		names = strings.Fields(name)
	}
	if err != nil {
		return nil, err
	}
	var profiles []store.Profile
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return nil, workflow.Problem("--profile names "+name+" twice", "Name each profile once.")
		}
		p, err := s.Profile(name)
		if err != nil {
			return nil, err
		}
		profiles = append(profiles, p)
	}
	return profiles, nil
}

// resolveSeveral gives each profile only its own password.
func (c *connection) resolveSeveral(saved []store.Profile, variables store.Profile) ([]store.Profile, error) {
	for _, flag := range []string{"url", "password-file", "password-command", "fingerprint"} {
		if c.flags.Changed(flag) {
			return nil, workflow.Problem("--"+flag+" cannot go with several profiles",
				"Put it into each profile, by adding that again with --replace.")
		}
	}
	variables.PasswordFile = ""
	variables.PasswordEnv = ""
	variables.PasswordCommand = ""
	variables.Fingerprint = ""
	for i := range saved {
		saved[i] = c.over(saved[i], variables)
	}
	return saved, nil
}

// over lays the flags over the sources, of which the first wins. Settings that only make sense
// together, such as a certificate and its key, come from one source.
func (c *connection) over(sources ...store.Profile) store.Profile {
	p := c.given
	for _, s := range sources {
		p.Name = cmp.Or(p.Name, s.Name)
		p.Colour = cmp.Or(p.Colour, s.Colour)
		p.URL = cmp.Or(p.URL, s.URL)
		p.LoginMethod = cmp.Or(p.LoginMethod, s.LoginMethod)
		p.ReadOnly = p.ReadOnly || s.ReadOnly && !c.flags.Changed("read-only")
		if p.CAFile == "" && p.Fingerprint == "" {
			p.CAFile, p.Fingerprint = s.CAFile, s.Fingerprint
		}
		sameUser := p.User == "" || s.User == "" || p.User == s.User
		hasPassword := p.PasswordFile != "" || p.PasswordEnv != "" || p.PasswordCommand != ""
		if p.ClientCert == "" && sameUser && (p.User == "" || !hasPassword) {
			p.ClientCert, p.ClientKey = s.ClientCert, cmp.Or(p.ClientKey, s.ClientKey)
		}
		// A profile's password is for its own user, and a failed login counts towards a lock-out.
		if !hasPassword && (s.Name == "" || sameUser) {
			p.PasswordFile, p.PasswordEnv = s.PasswordFile, s.PasswordEnv
			p.PasswordCommand = s.PasswordCommand
		}
		if p.ClientCert == "" || p.ClientCert == s.ClientCert {
			p.User = cmp.Or(p.User, s.User)
		}
	}
	return p
}

func (c *connection) completeProfile(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	// Completion has nowhere to report a missing folder or a damaged file.
	folders, _ := store.Locate(c.getenv)
	profiles, _, _ := folders.Profiles()
	names := make([]string, len(profiles))
	for i, p := range profiles {
		names[i] = p.Name
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
