package cli

import (
	"context"
	"crypto/x509"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

const checkPasswordVariable = "SPSAUTH_CHECK_PASSWORD"

type checkOptions struct {
	resource                        resourcePath
	user, passwordFile, certificate string
	directoryCA                     string
	secrets                         secretFiles
	output                          format
}

func newCheck(conn *connection) *cobra.Command {
	var o checkOptions
	cmd := &cobra.Command{
		Use:   "check [FILE]",
		Short: "Try a login against the servers in a settings file or the live settings",
		Long: `Connect to the LDAP and RADIUS servers of the settings from this machine, try a login, and work out the
user's groups. With an appliance named, join them with its ACLs. Nothing is changed. Exit 1 if a step fails.`,
		Example: "  spsauth check login.yaml --as jsmith\n  spsauth check --certificate jsmith.pem",
		Args:    arguments(0, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runCheck(cmd.Context(), conn, args, o) },
	}
	cmd.Flags().StringVar(&o.user, "as", "", "the `user` to try; without one, only the servers are tried")
	cmd.Flags().StringVar(&o.passwordFile, "check-password-file", "", "read the password for --as from this `file` (or set "+checkPasswordVariable+")")
	cmd.Flags().StringVar(&o.certificate, "certificate", "", "the `file` with a user's certificate, for X.509 login")
	cmd.Flags().StringVar(&o.directoryCA, "directory-ca", "", "the `file` with the directory's CA, for an LDAP server with TLS on SPS 7 and later")
	o.secrets.register(cmd)
	resourceFlag(cmd, &o.resource)
	outputFlag(cmd, &o.output, "text", formatJSON)
	return cmd
}

func runCheck(ctx context.Context, conn *connection, args []string, o checkOptions) error {
	request, draft, err := conn.subjectOfCheck(ctx, args, string(o.resource))
	if err != nil {
		return err
	}
	resource := string(o.resource)
	if !model.Triable(resource, draft.Document(resource)) {
		return problem(resource+" names no login that spsauth knows how to try", "On SPS 7 and later, pass --resource aaa/ldap_servers/KEY.")
	}
	if byCertificate := model.LoginOf(draft.Document(resource)).Method == "x509"; byCertificate && o.user != "" {
		return problem("these settings take the user's name from a certificate", "Pass --certificate in place of --as.")
	} else if !byCertificate && o.certificate != "" {
		return problem("these settings do not use X.509 login", "Pass --as in place of --certificate.")
	}
	if err := o.secrets.check(draft); err != nil {
		return err
	}
	for _, row := range draft.StoredSecrets(resource) {
		v, err := conn.secretFor(ctx, row, o.secrets, "for this check")
		if err != nil {
			return err
		}
		draft = draft.Supply(row, v)
	}
	request.Settings = draft.Document(resource)
	if err := conn.personOfCheck(ctx, &request, o); err != nil {
		return err
	}
	if conn.interactive() {
		conn.say("Trying. Ctrl+C cancels.")
	}
	told := map[probe.Step]bool{}
	report := probe.Check(ctx, request, func(now probe.Report) {
		for _, s := range now.Steps {
			if s.Status == probe.Running && s.Detail != "" && !told[s] && conn.interactive() {
				told[s] = true
				conn.say(s.Server + ": " + s.Detail)
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	if o.output.json() {
		err = writeJSON(conn.Out, reportCheck(report))
	} else {
		conn.showCheck(conn.Out, report)
	}
	if err == nil && report.Status == probe.Failure {
		return exitNo
	}
	return err
}

// subjectOfCheck returns the settings to try, and a request with what the appliance knows, if one is named.
func (c *connection) subjectOfCheck(ctx context.Context, args []string, resource string) (probe.Request, model.Draft, error) {
	request := probe.Request{Now: time.Now()}
	p, err := c.resolveOne()
	if err != nil {
		return request, model.Draft{}, err
	}
	if p.URL == "" && len(args) == 1 {
		draft, problems, err := c.loadOffline(ctx, args[0], resource)
		return request, draft, c.refuseErrors(problems, err)
	}
	j := &job{}
	if j.on, err = c.login(ctx, p); err != nil {
		return request, j.draft, err
	}
	defer j.on.Close()
	if len(args) == 0 {
		var live model.Value
		live, err = j.on.Read(ctx, resource)
		j.draft = j.draft.Track(resource, live)
	} else {
		var file *settings.File
		if file, err = c.readSettings(ctx, args[0]); err == nil {
			err = j.load(ctx, file, settings.Options{Resource: resource, Getenv: c.Getenv})
			err = c.refuseErrors(j.problems, err)
		}
	}
	if err != nil {
		return request, j.draft, err
	}
	evidence, err := j.on.Evidence(ctx, j.draft, resource)
	request.ACLs, request.Accounts, request.TrustedCAs = evidence.ACLs, evidence.Accounts, evidence.Authorities
	return request, j.draft, err
}

// refuseErrors reports the errors of a file, which is then not fit to try.
func (env *Environment) refuseErrors(problems []settings.Problem, otherwise error) error {
	errs := errorsAmong(problems)
	for _, p := range errs {
		env.say(p.String())
	}
	if len(errs) > 0 {
		return refusedFile(errs)
	}
	return otherwise
}

func (env *Environment) personOfCheck(ctx context.Context, request *probe.Request, o checkOptions) (err error) {
	request.User = o.user
	for _, given := range []struct {
		flag, file string
		into       *[]*x509.Certificate
	}{{"--certificate", o.certificate, &request.Certificate}, {"--directory-ca", o.directoryCA, &request.DirectoryCAs}} {
		if given.file != "" {
			if *given.into, err = certs.ChainAt(given.file); err != nil {
				return fmt.Errorf("%s: %w", given.flag, err)
			}
		}
	}
	if o.user == "" {
		return nil
	}
	if request.Password, err = env.secretFrom(o.passwordFile, checkPasswordVariable); err != nil || !request.Password.Empty() || !env.interactive() {
		return err
	}
	typed, err := env.read(ctx, "Password of "+model.Printable(o.user)+" (Enter goes on without): ", true)
	request.Password = model.NewSecret(typed)
	return err
}

func (env *Environment) showCheck(w io.Writer, report probe.Report) {
	theme, width := env.canvas(w)
	role := ui.StatusRole(report.Status.String())
	if len(report.Steps) > 0 {
		env.print(w, append(theme.Check(reportCheck(report).Steps, width, 0), "")...)
	}
	env.print(w, theme.Paragraph(role, theme.Mark(role)+" ", report.Verdict, width-1)...)
	env.print(w, theme.Paragraph(ui.Muted, "  ", probe.Caveat, width-1)...)
}

type groupReport struct {
	Name string `json:"name"`
	Rule string `json:"rule"`
}

type checkReport struct {
	Status    string         `json:"status"`
	Verdict   string         `json:"verdict"`
	User      string         `json:"user"`
	Groups    []groupReport  `json:"groups"`
	WritesAAA bool           `json:"writes_aaa"`
	Steps     []ui.CheckStep `json:"steps"`
	Caveat    string         `json:"caveat"`
}

func reportCheck(r probe.Report) checkReport {
	report := checkReport{r.Status.String(), r.Verdict, r.User, []groupReport{}, r.WritesAAA, []ui.CheckStep{}, probe.Caveat}
	for _, g := range r.Groups {
		report.Groups = append(report.Groups, groupReport(g))
	}
	for _, s := range r.Steps {
		report.Steps = append(report.Steps, ui.CheckStep{Server: s.Server, Name: s.Name, Status: s.Status.String(), Detail: s.Detail, Fix: s.Fix})
	}
	return report
}
