package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

type checkOptions struct {
	request  workflow.TestRequest
	resource resourcePath
	output   format
}

func newCheck(p *program) *cobra.Command {
	var o checkOptions
	cmd := &cobra.Command{
		Use:   "check [FILE]",
		Short: "Try a login against the servers in a settings file or the live settings",
		Long: `Connect to the LDAP and RADIUS servers of the settings from this machine, try a login, and work out the
user's groups. With an appliance named, join them with its ACLs. Nothing is changed. Exit 1 if a step fails.`,
		Example: "  spsauth check login.yaml --as jsmith\n  spsauth check --certificate jsmith.pem",
		Args:    arguments(0, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runCheck(cmd.Context(), p, args, o) },
	}
	flags := cmd.Flags()
	r := &o.request
	r.Password.Variable = checkPasswordVariable
	flags.StringVar(&r.Login.User, "as", "", "the `user` to try; without one, only the servers are tried")
	flags.StringVar(&r.Password.File, "check-password-file", "",
		"read the password for --as from this `file` (or set "+checkPasswordVariable+")")
	flags.StringVar(&r.Login.Certificate, "certificate", "", "the `file` with a user's certificate, for X.509 login")
	directoryCAFlag(cmd, &r.DirectoryCA)
	secretFileFlag(cmd, &r.SecretFiles)
	resourceFlag(cmd, &o.resource)
	outputFlag(cmd, &o.output, "text", formatJSON)
	return cmd
}

func runCheck(ctx context.Context, p *program, args []string, o checkOptions) error {
	profile, err := p.connection.resolveOne()
	if err != nil {
		return err
	}
	env, err := p.workflow()
	if err != nil {
		return err
	}
	var file *settings.File
	if len(args) > 0 {
		if file, err = p.readSettings(ctx, args[0]); err != nil {
			return err
		}
		env.NoteSecretVariable(file.Variables()...) // before a password command runs
	}
	var session *workflow.Session
	if profile.URL != "" || file == nil {
		if session, err = p.logIn(ctx, env, workflow.Connection{Profile: profile}); err != nil {
			return err
		}
		defer session.Close()
	}
	request := o.request
	request.Resource = string(o.resource)
	if request.Draft, request.Resource, err = p.settingsToCheck(ctx, session, file, request.Resource); err != nil {
		return err
	}
	test, err := workflow.Run(ctx, env.PrepareTest(session, request), p.console)
	if err != nil {
		return err
	}
	result, err := test.Run(ctx, p.testProgress())
	if err != nil {
		return err
	}

	if o.output.json() {
		err = report.Write(p.env.Out, report.CheckOf(result.Report))
	} else {
		p.console.LoginTest(result.Report)
	}
	switch {
	case err != nil:
		return err
	case test.Incomplete != nil:
		return test.Incomplete
	case result.Report.Status == probe.Failure:
		return exitNo
	}
	return nil
}

// settingsToCheck returns the file's settings or, without a file, the live ones, and the resource to try.
// session may be nil.
func (p *program) settingsToCheck(
	ctx context.Context, session *workflow.Session, file *settings.File, resource string,
) (model.Draft, string, error) {
	if file == nil {
		live, err := session.Appliance.Read(ctx, resource)
		return model.Draft{}.Track(resource, live), resource, err
	}
	draft, problems, err := p.draftOf(ctx, session, workflow.FileRequest{File: file, Resource: resource})
	if err == nil && file.HasAll() {
		resource, err = workflow.ResourceToTest(draft, resource)
		draft = workflow.WithSecretsToAsk(draft, resource)
	}
	p.tellSecretWarnings(draft, problems)
	return draft, resource, err
}

// draftOf loads a file that will not be committed, and prints its errors. session may be nil.
func (p *program) draftOf(
	ctx context.Context, session *workflow.Session, request workflow.FileRequest,
) (draft model.Draft, problems []settings.Problem, err error) {
	if session == nil {
		draft, problems = p.loadOffline(request.File, request.Resource)
		err = workflow.RefuseErrors(problems)
	} else {
		var reviewed workflow.FileReview
		reviewed, err = session.ReviewFile(ctx, request)
		draft, problems = reviewed.Draft, reviewed.Problems
	}
	if err != nil {
		p.tellErrors(problems)
	}
	return draft, problems, err
}

// tellSecretWarnings prints the warnings about secrets that a file gives, since a server that refuses one
// can only say that it is wrong.
func (p *program) tellSecretWarnings(draft model.Draft, problems []settings.Problem) {
	for _, problem := range problems {
		secret := draft.Document(problem.Resource).Get(problem.Path...).Secret()
		if problem.Severity == model.Warning && !secret.Empty() {
			p.console.Say(problem.String())
		}
	}
}

// testProgress tells a person once of each step that takes its time. Without a person it is nil.
func (p *program) testProgress() func(probe.Report) {
	if !p.console.Interactive() {
		return nil
	}
	p.console.Say("Trying. Ctrl+C cancels.")
	told := map[probe.Step]bool{}
	return func(now probe.Report) {
		for _, step := range now.Steps {
			if step.Status == probe.Running && step.Detail != "" && !told[step] {
				told[step] = true
				p.console.Say(step.Server + ": " + step.Detail)
			}
		}
	}
}
