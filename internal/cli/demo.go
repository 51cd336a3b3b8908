package cli

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// The files in the simulator's temporary folder.
const (
	applianceCAFile = "ca.pem"
	directoryCAFile = "directory-ca.pem"
	staffCAFile     = "staff-ca.pem"
	jsmithFile      = "jsmith.pem"
)

func newDemo(p *program) *cobra.Command {
	var options sim.Options
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Open the editor on a built-in, simulated appliance",
		Long: `Open the editor on a simulated appliance that lives in memory and listens on loopback,
with two directories and a RADIUS server to log in against (F4 lists them).
Nothing is read from or saved to your profiles, drafts or history.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withDemo(p, options, ScreenOptions{}, func(o ScreenOptions) error {
				return p.runScreens(cmd.Context(), o)
			})
		},
	}
	simulatorFlags(cmd, &options)
	return cmd
}

func simulatorFlags(cmd *cobra.Command, options *sim.Options) {
	cmd.Flags().StringVar(&options.Scenario, "scenario", "fresh",
		"the `name` of the settings to start from: "+strings.Join(sim.Scenarios(), ", "))
	cmd.Flags().BoolVar(&options.ReachNetwork, "reach-network", false,
		"let logins and checks reach LDAP and RADIUS servers beyond loopback")
	completeFrom(cmd, "scenario", sim.Scenarios())
}

// withDemo starts the demo, and calls run with o pointed at it; all of it is gone when run returns.
// It takes --user and --read-only from the command line only: variables describe real appliances.
func withDemo(p *program, options sim.Options, o ScreenOptions, run func(ScreenOptions) error) error {
	return withSimulator(options, "spsauth-demo-", func(server *sim.Server, dir string) error {
		o.Profile = store.Profile{
			URL:         server.URL(),
			Fingerprint: server.Fingerprint(),
			User:        cmp.Or(p.connection.given.User, model.Admin),
			ReadOnly:    p.connection.given.ReadOnly,
		}
		o.Password = model.NewSecret(sim.Password)
		o.StateDir = dir // The History tab works as ever, in a folder that goes with the appliance.
		o.LoopbackOnly = !options.ReachNetwork
		o.Demo, o.SetupHints = demoLines(server, dir), demoHints(server.Demo(), dir)
		return run(o)
	})
}

// withSimulator calls run with a simulator, its servers, and a temporary folder that holds their files.
func withSimulator(options sim.Options, folderPrefix string, run func(server *sim.Server, dir string) error) error {
	options.Servers = true
	server, err := sim.Start(options)
	if err != nil {
		return err
	}
	defer server.Close()
	dir, err := os.MkdirTemp("", folderPrefix)
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	certificate, key := server.ClientCertificate("jsmith")
	for name, content := range map[string][]byte{
		applianceCAFile: server.CAPEM(),
		directoryCAFile: server.Demo().DirectoryCAPEM,
		staffCAFile:     server.Demo().StaffCAPEM,
		jsmithFile:      append(certificate, key...),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			return err
		}
	}
	return run(server, dir)
}

func demoLines(server *sim.Server, dir string) []string {
	demo := server.Demo()
	directory := func(name string, d sim.Directory) []string {
		return []string{
			fmt.Sprintf("%-8s %s, port %d (plain, STARTTLS) or %d (TLS)", name, demo.Host, d.Port, d.TLSPort),
			"  Users  " + d.UserBaseDN,
			"  Bind   " + d.BindDN + "  password " + d.BindPassword,
		}
	}
	return slices.Concat(
		server.Caveat(),
		[]string{
			"Every account has the password " + sim.Password + ".",
			"Local    admin, operator, aaa-only, auditor, guest",
			"Remote   jsmith (AAA write), viewer (AAA read), intern (nothing),",
			"         rvale (nested), mleft (disabled), dormant, and 24 more",
		},
		directory("AD", demo.AD),
		directory("POSIX", demo.POSIX),
		[]string{
			"Both     groups in " + demo.AD.GroupBaseDN,
			"  CA     " + filepath.Join(dir, directoryCAFile),
			fmt.Sprintf("RADIUS   %s, port %d, secret %s; try operator", demo.IP, demo.RADIUSPort, demo.RADIUSSecret),
			"X.509    " + filepath.Join(dir, jsmithFile) + " (staff-ca)",
			"Address  " + server.URL(),
			server.Fingerprint(),
		},
	)
}

func demoHints(demo sim.Demo, dir string) map[string]string {
	at := func(port int) string { return net.JoinHostPort(demo.Host, strconv.Itoa(port)) }
	return setup.Demo{
		ADServer:        at(demo.AD.TLSPort),
		ADAccount:       demo.AD.BindDN,
		LDAPServer:      at(demo.POSIX.TLSPort),
		LDAPAccount:     demo.POSIX.BindDN,
		AccountPassword: demo.AD.BindPassword,
		User:            "jsmith",
		LocalUser:       "operator",
		Password:        sim.Password,
		RADIUS:          fmt.Sprintf("%s, port %d, with the secret %s", demo.IP, demo.RADIUSPort, demo.RADIUSSecret),
		Certificate: "staff-ca issued " + filepath.Join(dir, jsmithFile) +
			"; for a new list, its CA is " + staffCAFile + " in that folder",
	}.Hints()
}
