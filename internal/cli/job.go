package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// job is a plan for one appliance, and what became of it.
type job struct {
	profile  store.Profile
	on       *appliance.Appliance
	draft    model.Draft
	plan     model.Plan
	problems []settings.Problem // the plan's findings, with their places if a file has them
	reverts  int
	guarding *guarding // nil unless the commit must be confirmed

	state  state
	err    error
	result appliance.Result
}

// state is where a job stands, as the reports spell it. A commit adds its outcomes.
type state string

const (
	stateFailed       state = "failed" // there is no plan
	stateSame         state = "same"
	stateDiffers      state = "differs"
	stateChecked      state = "checked" // by a dry run
	stateConfirmed    state = "confirmed"
	stateUndone       state = "undone"
	stateNotUndone    state = "not undone"
	stateNotAttempted state = "not attempted"
)

// planOptions say how a file becomes a plan.
type planOptions struct {
	resource    resourcePath
	keepSecrets bool
}

func (o *planOptions) register(cmd *cobra.Command) {
	resourceFlag(cmd, &o.resource)
	cmd.Flags().BoolVar(&o.keepSecrets, "keep-secrets", false, "leave a stored secret alone even if the file gives one")
}

// planFile plans a file against every appliance that was named, side by side. Close the jobs.
func (c *connection) planFile(ctx context.Context, name string, o planOptions) ([]*job, error) {
	profiles, err := c.resolve()
	if err != nil {
		return nil, err
	}
	file, err := c.readSettings(ctx, name)
	if err != nil {
		return nil, err
	}
	var working sync.WaitGroup
	jobs := make([]*job, len(profiles))
	for i, p := range profiles {
		j := &job{profile: p, state: stateFailed}
		jobs[i] = j
		working.Go(func() {
			if j.on, j.err = c.login(ctx, p); j.err == nil {
				j.err = j.load(ctx, file, settings.Options{Resource: string(o.resource), KeepSecrets: o.keepSecrets, Getenv: c.Getenv})
			}
		})
	}
	working.Wait()
	return jobs, nil
}

func (j *job) load(ctx context.Context, file *settings.File, o settings.Options) error {
	if err := j.on.Identify(ctx); err != nil {
		return err
	}
	live, err := j.on.Read(ctx, o.Resource)
	if err != nil {
		return err
	}
	o.Situation = j.on.Situation()
	o.Choices = func(collection string) ([]model.Choice, error) { return j.on.Choices(ctx, collection) }
	draft, problems := file.Load(model.Draft{}.Track(o.Resource, live), o)
	if errs := errorsAmong(problems); len(errs) > 0 {
		j.problems = problems
		return refusedFile(errs)
	}
	if draft, err = j.on.Complete(ctx, draft); err == nil {
		j.adopt(draft, problems)
	}
	return err
}

// adopt plans a draft. located are the findings that have a place in a file.
func (j *job) adopt(draft model.Draft, located []settings.Problem) {
	j.draft = draft
	j.plan, j.state = j.draft.Plan(j.on.Situation()), stateSame
	if len(j.plan.Writes) == 0 {
		return
	}
	j.state, j.problems = stateDiffers, located
	for _, f := range j.plan.Findings {
		if !slices.ContainsFunc(located, func(p settings.Problem) bool { return p.Cause == f.Cause && slices.Equal(p.Path, f.Path) }) {
			j.problems = append(j.problems, settings.Problem{Finding: f})
		}
	}
	slices.SortStableFunc(j.problems, func(a, b settings.Problem) int { return int(b.Severity) - int(a.Severity) })
}

func closeAll(jobs []*job) {
	for _, j := range jobs {
		if j.on != nil {
			j.on.Close()
		}
	}
}

// title names the appliance, with the profile that led to it.
func (j *job) title() string {
	if j.on == nil {
		return model.Printable(cmp.Or(j.profile.Name, "spsauth"))
	}
	if j.profile.Name == "" {
		return j.on.Name()
	}
	return model.Printable(j.profile.Name) + " (" + j.on.Name() + ")"
}

// showPlans prints each plan, and reports whether every job has one.
func (env *Environment) showPlans(w io.Writer, jobs []*job) (planned bool) {
	planned = true
	theme, _ := env.canvas(w)
	for _, j := range jobs {
		switch j.state {
		case stateFailed:
			for _, p := range errorsAmong(j.problems) {
				env.say(p.String())
			}
			env.complain(j.title(), j.err)
			planned = false
		case stateSame:
			env.print(w, theme.Paint(ui.Strong, j.title()+": no changes"))
		default:
			findings := make([]model.Finding, len(j.problems))
			for i, p := range j.problems {
				findings[i] = p.Finding
			}
			env.print(w, theme.Paint(ui.Strong, j.title()+": "+ui.Count(len(j.plan.Changes), "change")), "")
			env.review(w, findings, j.plan.Changes)
			env.print(w, "")
			if slices.ContainsFunc(j.plan.Changes, func(c model.Change) bool { return c.Unchecked }) {
				env.print(w, "  Only the appliance can check some of this; --dry-run has it do so.", "")
			}
		}
	}
	return planned
}

type jobReport struct {
	Profile     string          `json:"profile,omitempty"`
	URL         string          `json:"url,omitempty"`
	Name        string          `json:"name,omitempty"`
	Status      state           `json:"status"`
	Changes     []changeReport  `json:"changes"`
	Findings    []findingReport `json:"findings"`
	Error       *errorReport    `json:"error,omitempty"`
	Entry       int             `json:"history_entry,omitempty"`
	Differences []changeReport  `json:"read_back_differences,omitempty"`
}

// finish prints the JSON report if that was asked for, and passes the command's own error on.
func (env *Environment) finish(jobs []*job, output format, err error) error {
	if !output.json() {
		return err
	}
	reports := make([]jobReport, len(jobs))
	for i, j := range jobs {
		reports[i] = jobReport{
			Profile: j.profile.Name, Status: j.state, Changes: reportChanges(j.plan.Changes), Findings: reportProblems(j.problems),
			Error: reportError(j.err), Entry: j.result.Entry, Differences: reportChanges(j.result.Differences),
		}
		if reports[i].URL, _ = sps.ParseAddress(j.profile.URL); j.on != nil {
			reports[i].Name = j.on.Name()
		}
	}
	return errors.Join(err, writeJSON(env.Out, struct {
		Appliances []jobReport `json:"appliances"`
	}{reports}))
}
