package cli

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/export"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// job is a plan for one appliance, and what became of it.
type job struct {
	profile  store.Profile
	session  *workflow.Session // nil if the login failed
	review   workflow.Review
	problems []settings.Problem // the review's findings, with their places if a file has them
	left     []settings.Left    // the differences that the plan leaves
	omitted  []string           // the parts of AAA that were not compared

	state   state
	err     error
	outcome workflow.Outcome
}

// state is where a job stands, as the reports spell it. After a commit it is a [workflow.Status].
type state string

const (
	stateFailed       state = "failed" // there is no plan
	stateSame         state = "same"
	stateDiffers      state = "differs"
	stateNotAttempted state = "not attempted"
)

// planOptions say how a file becomes a plan.
type planOptions struct {
	resource    resourcePath
	keepSecrets bool
	prune       bool
}

func (o *planOptions) register(cmd *cobra.Command) {
	resourceFlag(cmd, &o.resource)
	cmd.Flags().BoolVar(&o.keepSecrets, "keep-secrets", false, "leave a stored secret alone even if the file gives one")
	cmd.Flags().BoolVar(&o.prune, "prune", false,
		"with a file of all of AAA, delete the objects that only the appliance has, except admin and CA lists")
}

// check refuses the flags that do not go with this kind of file.
func (o *planOptions) check(file *settings.File, forPeople bool) error {
	switch {
	case o.prune && file.Parsed() && !file.HasAll():
		return workflow.Problem("--prune needs a file of all of AAA", "'spsauth get --all' prints one.")
	case file.HasAll() && o.resource != model.SettingsResource && !forPeople:
		return workflow.Problem("this file names its resources itself", "Leave out --resource.")
	}
	return nil
}

// planFile plans a file against every appliance that was named, side by side. Close the jobs.
func (p *program) planFile(ctx context.Context, name string, o planOptions, forPeople bool) ([]*job, error) {
	profiles, err := p.connection.resolve()
	if err != nil {
		return nil, err
	}
	env, err := p.workflow()
	if err != nil {
		return nil, err
	}
	file, err := p.readSettings(ctx, name)
	if err != nil {
		return nil, err
	}
	if err := o.check(file, forPeople); err != nil {
		return nil, err
	}
	env.NoteSecretVariable(file.Variables()...) // before a password command runs
	request := workflow.FileRequest{
		File:        file,
		Resource:    string(o.resource),
		KeepSecrets: o.keepSecrets,
		Prune:       o.prune,
	}
	jobs := make([]*job, len(profiles))
	p.eachAppliance(ctx, env, profiles, func(i int, session *workflow.Session, err error) {
		jobs[i] = &job{profile: profiles[i], session: session, state: stateFailed, err: err}
		if err == nil {
			jobs[i].reviewFile(ctx, request)
		}
	})
	return jobs, nil
}

func (j *job) reviewFile(ctx context.Context, request workflow.FileRequest) {
	reviewed, err := j.session.ReviewFile(ctx, request)
	j.problems = reviewed.Problems
	j.err = err
	if err == nil {
		j.take(reviewed)
	}
}

func (j *job) take(reviewed workflow.FileReview) {
	j.review = reviewed.Review
	j.problems = reviewed.Problems
	j.left = reviewed.Left
	j.omitted = reviewed.Omitted
	j.reviewed()
}

// askMissingSecrets completes the plans, unless one of them has failed and nothing will be committed.
func (p *program) askMissingSecrets(ctx context.Context, jobs []*job) error {
	reviews := make([]workflow.FileReview, len(jobs))
	for i, j := range jobs {
		if j.state == stateFailed {
			return nil
		}
		// The findings that have no place in the file are worked out again.
		ofFile := slices.DeleteFunc(slices.Clone(j.problems), func(p settings.Problem) bool { return p.File == "" })
		reviews[i] = workflow.FileReview{Review: j.review, Problems: ofFile, Left: j.left, Omitted: j.omitted}
	}
	reviews, err := workflow.Run(ctx, jobs[0].session.AskMissingSecrets(reviews), p.console)
	for i, reviewed := range reviews {
		jobs[i].take(reviewed)
	}
	return err
}

// jobFor reviews a change that came from no file.
func (p *program) jobFor(ctx context.Context, session *workflow.Session, change workflow.Change) (*job, error) {
	review, err := workflow.Run(ctx, session.Prepare(change), p.console)
	if err != nil {
		return nil, err
	}
	j := &job{profile: session.Profile, session: session, review: review}
	j.reviewed()
	return j, nil
}

// reviewed sets the state from the review, and adds the findings that have no place in a file.
func (j *job) reviewed() {
	if len(j.review.Plan.Writes) == 0 {
		j.state = stateSame
		j.problems = nil
		if len(j.left) > 0 {
			j.state = stateDiffers
		}
		return
	}
	j.state = stateDiffers
	j.addFindings(j.review.Plan.Findings)
	slices.SortStableFunc(j.problems, func(a, b settings.Problem) int { return cmp.Compare(b.Severity, a.Severity) })
}

// commits reports whether the job has anything to write.
func (j *job) commits() bool { return j.state == stateDiffers && len(j.review.Plan.Writes) > 0 }

// addFindings adds those that are not among the problems yet. A secret that is still to be asked for has
// only the one problem that says so.
func (j *job) addFindings(findings []model.Finding) {
	type key struct{ resource, path, cause string }
	known := map[key]bool{}
	for _, p := range j.problems {
		known[key{p.Resource, p.Path.String(), p.Cause}] = true
		if p.AsksForSecret {
			known[key{p.Resource, p.Path.String(), ""}] = true
		}
	}
	for _, f := range findings {
		if !known[key{f.Resource, f.Path.String(), f.Cause}] && !known[key{f.Resource, f.Path.String(), ""}] {
			j.problems = append(j.problems, settings.Problem{Finding: f})
		}
	}
}

func closeAll(jobs []*job) {
	for _, j := range jobs {
		if j.session != nil {
			j.session.Close()
		}
	}
}

// title names the appliance as well as it is known.
func (j *job) title() string {
	if j.session == nil {
		return model.Printable(cmp.Or(j.profile.Name, "spsauth"))
	}
	return j.session.Title()
}

// showPlans prints each plan, and reports whether every job has one.
func (p *program) showPlans(w io.Writer, jobs []*job) (planned bool) {
	planned = true
	theme, width := p.console.Canvas(w)
	for _, j := range jobs {
		switch j.state {
		case stateFailed:
			p.tellErrors(j.problems)
			p.console.Complain(j.title(), j.err)
			planned = false
		case stateSame:
			p.console.Print(w, theme.Paint(ui.Strong, j.title()+": no changes"))
			p.showOmitted(w, j.omitted)
		default:
			changes := j.review.Plan.Changes
			findings := make([]model.Finding, len(j.problems))
			for i, problem := range j.problems {
				findings[i] = problem.Finding
			}
			p.console.Print(w, theme.Paint(ui.Strong, j.title()+": "+j.differences()), "")
			affected := j.review.Affected()
			switch {
			case affected == nil:
			case affected.Unknown != "":
				p.console.Print(w, append(export.UnknownEffect(theme, affected.Unknown, width), "")...)
			default:
				p.console.Print(w, append(export.Effect(theme, affected.Effect, width), "")...)
			}
			if len(changes) > 0 {
				p.console.Review(w, findings, changes)
				p.console.Print(w, "")
			}
			p.showLeft(w, j.left)
			p.showOmitted(w, j.omitted)
			if j.review.Unchecked() > 0 {
				p.console.Print(w, "  Only the appliance can check some of this; --dry-run has it do so.", "")
			}
		}
	}
	return planned
}

// reportJobs prints the JSON report, if that was asked for.
func (p *program) reportJobs(jobs []*job, output format) error {
	if !output.json() {
		return nil
	}
	appliances := make([]report.Appliance, len(jobs))
	for i, j := range jobs {
		origin, _ := sps.ParseAddress(j.profile.URL) // A bad address is the job's error.
		appliances[i] = report.Appliance{
			Profile:     j.profile.Name,
			URL:         origin,
			Status:      string(j.state),
			Changes:     append(report.Changes(j.review.Plan.Changes), report.Left(j.left)...),
			NotCompared: j.omitted,
			Findings:    report.Findings(j.problems),
			Error:       report.ErrorOf(j.err),
			Entry:       j.outcome.Result.Entry,
			Differences: report.Changes(j.outcome.Result.Differences),
		}
		if j.outcome.Status == workflow.Confirmed {
			appliances[i].Proven = new(j.outcome.Proven())
		}
		affected := j.review.Affected()
		switch {
		case affected == nil:
		case affected.Unknown != "":
			appliances[i].AccessNotes = []string{affected.Unknown}
		default:
			appliances[i].Access = affected.Effect.Changes
			appliances[i].AccessNotes = affected.Effect.Caveats()
		}
		if j.session != nil {
			appliances[i].Name = j.session.Appliance.Name()
		}
	}
	return report.Write(p.env.Out, report.Appliances{Appliances: appliances})
}
