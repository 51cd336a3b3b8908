package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

type validateOptions struct {
	resource resourcePath
	output   format
}

func newValidate(env *Environment) *cobra.Command {
	var o validateOptions
	cmd := &cobra.Command{
		Use:   "validate FILE",
		Short: "Check a settings file without an appliance",
		Long:  "Check a settings file and report every problem with its line and column. Exit 1 if any is an error.",
		Args:  arguments(1, 1),
		RunE:  func(cmd *cobra.Command, args []string) error { return runValidate(cmd.Context(), env, args[0], o) },
	}
	resourceFlag(cmd, &o.resource)
	outputFlag(cmd, &o.output, "text", formatJSON)
	return cmd
}

// loadOffline reads a file as validate does.
func (env *Environment) loadOffline(ctx context.Context, name, resource string) (model.Draft, []settings.Problem, error) {
	file, err := env.readSettings(ctx, name)
	if err != nil {
		return model.Draft{}, nil, err
	}
	draft, problems := file.Load(model.Draft{}, settings.Options{Resource: resource, Getenv: env.Getenv, Situation: model.Situation{Now: time.Now()}})
	return draft, problems, nil
}

func runValidate(ctx context.Context, env *Environment, name string, o validateOptions) error {
	_, problems, err := env.loadOffline(ctx, name, string(o.resource))
	if err != nil {
		return err
	}
	errs := len(errorsAmong(problems))
	if o.output.json() {
		err = writeJSON(env.Out, struct {
			Valid    bool            `json:"valid"`
			Findings []findingReport `json:"findings"`
		}{errs == 0, reportProblems(problems)})
	} else {
		for _, p := range problems {
			env.printf("%s\n", p)
		}
		env.say(model.Printable(name) + ": " + ui.Count(errs, "error") + ", " + ui.Count(len(problems)-errs, "warning") + ".")
	}
	if err == nil && errs > 0 {
		return exitNo
	}
	return err
}
