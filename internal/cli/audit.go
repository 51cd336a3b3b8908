package cli

import (
	"context"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

type auditOptions struct {
	rules     audit.Options
	people    peopleOptions
	resource  resourcePath
	file      string // as it was named; empty for live
	fileOnly  bool
	quiet     bool
	retryBind bool
	output    format
}

func newAudit(p *program) *cobra.Command {
	o := auditOptions{rules: audit.Options{WarnDays: audit.DefaultWarnDays}}
	cmd := &cobra.Command{
		Use:   "audit [FILE]",
		Short: "Find what will break logins, and what an auditor would ask about",
		Long: `Judge the login settings by a list of rules. Nothing is changed.
With a file and no appliance, judge the file alone. With both, judge the appliance as it would be with the file applied.
The default profile counts as an appliance, unless you pass --file-only.
Exit 1 if a rule fails, and 2 if the appliance, or a directory that was asked for, cannot be read.
A rule that cannot be judged is unknown, and does not change the exit code.`,
		Example: `  spsauth audit
  spsauth audit aaa.yaml --file-only --baseline pci
  spsauth audit --people --secret-file backend.bind_password=bind.txt --quiet
  spsauth audit --profile paris,berlin -o json`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return runAudit(cmd.Context(), p, args, o) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.rules.Baseline, "baseline", "",
		"use the thresholds and controls of the baseline with this `name`: "+strings.Join(audit.Baselines(), ", "))
	flags.Var((*days)(&o.rules.WarnDays), "warn-days", "fail if a certificate or password ends within so many days")
	flags.StringSliceVar(&o.rules.Skip, "skip", nil, "do not judge the rules with these `ids`, with commas between")
	flags.BoolVar(&o.fileOnly, "file-only", false,
		"judge the file alone, even if the default profile or a variable names an appliance")
	flags.BoolVar(&o.quiet, "quiet", false, "print only failures and errors, and nothing if there are none")
	flags.BoolVar(&o.retryBind, "retry-bind", false,
		"try again although the appliance refused the last login, or the directory the last bind")
	o.people.register(cmd, "also judge the people and the directory's servers")
	o.people.registerCredentials(cmd)
	resourceFlag(cmd, &o.resource)
	flags.Lookup("resource").Usage = "the resource that the file holds, or with --people the one LDAP server to read"
	outputFlag(cmd, &o.output, "text", formatJSON)
	completeFrom(cmd, "baseline", audit.Baselines())
	_ = cmd.RegisterFlagCompletionFunc("skip", completeRule) // It fails only for a flag that does not exist.
	return cmd
}

// days is the value of --warn-days.
type days int

func (d *days) String() string { return strconv.Itoa(int(*d)) }
func (d *days) Type() string   { return "days" }

func (d *days) Set(text string) error {
	const most = 36500
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > most {
		return errors.New("give a whole number of days from 0 to " + strconv.Itoa(most) + ", such as 30")
	}
	*d = days(n)
	return nil
}

// completeRule completes the last id of a list, and leaves out those that the list has.
func completeRule(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	earlier := typed[:strings.LastIndex(typed, ",")+1]
	var lists []string
	for _, id := range audit.IDs() {
		if strings.HasPrefix(earlier+id, typed) && !slices.Contains(strings.Split(earlier, ","), id) {
			lists = append(lists, earlier+id)
		}
	}
	return lists, cobra.ShellCompDirectiveNoFileComp
}

// tidied forgives capitals, spaces and a stray comma.
func tidied(o audit.Options) audit.Options {
	o.Baseline = strings.ToLower(strings.TrimSpace(o.Baseline))
	o.Skip = strings.Fields(strings.ToLower(strings.Join(o.Skip, " ")))
	return o
}

func runAudit(ctx context.Context, p *program, args []string, o auditOptions) error {
	o.rules = tidied(o.rules)
	if err := o.rules.Check(); err != nil {
		return err
	}
	switch {
	case o.fileOnly && len(args) == 0:
		return workflow.Problem("--file-only needs a file", "Name a settings file, or leave out --file-only.")
	case o.fileOnly && (p.connection.flags.Changed("url") || p.connection.flags.Changed("profile")):
		return workflow.Problem("--file-only cannot go with --url or --profile", "Leave one of them out.")
	}
	request := workflow.FileRequest{Resource: string(o.resource)}
	if len(args) > 0 {
		var err error
		o.file = args[0]
		if request.File, err = p.readSettings(ctx, o.file); err != nil {
			return err
		}
	}
	ofOneResource := request.File != nil && !request.File.HasAll()
	if o.resource != model.SettingsResource && !ofOneResource {
		o.people.request.Resource = request.Resource
	}
	if err := o.checkDirectoryFlags(); err != nil {
		return err
	}
	if path.Dir(request.Resource) == model.LDAPServersCollection {
		o.people.request.Resource = request.Resource
	}

	run := &auditRun{program: p, options: o}
	if err := run.read(ctx, request); err != nil {
		return err
	}
	if err := run.print(); err != nil {
		return err
	}
	return run.status()
}

// checkDirectoryFlags refuses a flag that would be passed over in silence.
func (o *auditOptions) checkDirectoryFlags() error {
	r := o.people.request
	if !o.people.wanted && (r.AcceptRisk || r.BindPassword.File != "") {
		return workflow.Problem("without --people no directory is read",
			"Add --people, or leave out the directory's flags.")
	}
	return o.people.check()
}
