package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

type validateOptions struct {
	resource resourcePath
	output   format
}

func newValidate(p *program) *cobra.Command {
	var o validateOptions
	cmd := &cobra.Command{
		Use:   "validate FILE",
		Short: "Check a settings file without an appliance",
		Long:  "Check a settings file and report every problem with its line and column. Exit 1 if any is an error.",
		Args:  arguments(1, 1),
		RunE:  func(cmd *cobra.Command, args []string) error { return runValidate(cmd.Context(), p, args[0], o) },
	}
	resourceFlag(cmd, &o.resource)
	outputFlag(cmd, &o.output, "text", formatJSON)
	return cmd
}

// loadOffline reads a settings file without an appliance.
func (p *program) loadOffline(file *settings.File, resource string) (model.Draft, []settings.Problem) {
	options := settings.Options{
		Resource:  resource,
		Getenv:    p.env.Getenv,
		Situation: model.Situation{Now: time.Now()},
	}
	if file.HasAll() {
		loaded := file.LoadAll(settings.AllOptions{Options: options})
		return loaded.Draft, loaded.Problems
	}
	return file.Load(model.Draft{}, options)
}

func runValidate(ctx context.Context, p *program, name string, o validateOptions) error {
	file, err := p.readSettings(ctx, name)
	if err != nil {
		return err
	}
	_, problems := p.loadOffline(file, string(o.resource))
	if err := ctx.Err(); err != nil {
		return err
	}
	errs := len(workflow.ErrorsAmong(problems))
	if o.output.json() {
		err = report.Write(p.env.Out, report.Validation{Valid: errs == 0, Findings: report.Findings(problems)})
	} else {
		for _, problem := range problems {
			p.console.Printf("%s\n", problem)
		}
		counts := ui.Count(errs, "error") + ", " + ui.Count(len(problems)-errs, "warning")
		p.console.Say(model.Printable(name) + ": " + counts + ".")
	}
	if err == nil && errs > 0 {
		return exitNo
	}
	return err
}
