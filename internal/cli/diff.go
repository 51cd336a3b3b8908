package cli

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

type diffOptions struct {
	planOptions
	people peopleOptions
	output format
}

func newDiff(p *program) *cobra.Command {
	var o diffOptions
	cmd := &cobra.Command{
		Use:     "diff FILE",
		Short:   "Show what applying a settings file would change",
		Long:    "Compare a settings file with the live settings. Exit 0 if they are the same, and 1 if they differ.",
		Example: "  spsauth diff login.yaml --keep-secrets\n  spsauth diff aaa.yaml --profile east,west",
		Args:    arguments(1, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runDiff(cmd.Context(), p, args[0], o) },
	}
	o.register(cmd)
	o.people.register(cmd, "show who gains and loses access")
	o.people.registerCredentials(cmd)
	outputFlag(cmd, &o.output, "text", formatJSON)
	return cmd
}

func runDiff(ctx context.Context, p *program, file string, o diffOptions) error {
	if err := o.people.check(); err != nil {
		return err
	}
	jobs, err := p.planFile(ctx, file, o.planOptions, o.people.wanted)
	if err != nil {
		return err
	}
	defer closeAll(jobs)
	for _, j := range jobs {
		j.excuseMissingSecrets()
	}
	if o.people.wanted {
		o.people.request.Resource = string(o.resource)
		p.comparePeople(ctx, jobs, o.people.request)
	}
	out := p.env.Out
	if o.output.json() {
		out = io.Discard
	}
	planned := p.showPlans(out, jobs)
	if len(jobs) > 1 {
		p.showSummary(out, jobs)
	}
	if err := p.reportJobs(jobs, o.output); err != nil {
		return err
	}
	switch {
	case !planned:
		return exitFailed
	case slices.ContainsFunc(jobs, func(j *job) bool { return j.state == stateDiffers }):
		return exitNo
	}
	return nil
}

// excuseMissingSecrets makes them warnings: an object that is gone from the appliance is drift, and no
// fault of the file.
func (j *job) excuseMissingSecrets() {
	for i := range j.problems {
		if j.problems[i].AsksForSecret {
			j.problems[i].Severity = model.Warning
		}
	}
}

// showSummary prints one line for each appliance.
func (p *program) showSummary(out io.Writer, jobs []*job) {
	rows := [][]string{{"APPLIANCE", "STATUS", "DETAIL"}}
	for _, j := range jobs {
		detail := j.differences()
		if len(j.omitted) > 0 {
			detail = strings.TrimPrefix(detail+", "+ui.Count(len(j.omitted), "part")+" not compared", ", ")
		}
		if j.state == stateFailed {
			cause, _ := workflow.Explain(j.err)
			detail = model.Printable(cause)
		}
		rows = append(rows, []string{j.title(), string(j.state), detail})
	}
	p.console.Print(out, "")
	p.console.Table(out, rows)
}
