package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/backlog"
	"github.com/spsauth/spsauth/internal/signals"
	"github.com/spsauth/spsauth/internal/workflow"
)

// commitOptions are the flags that apply and revert share.
type commitOptions struct {
	approval workflow.Approval
	message  string
	output   format
}

func (o *commitOptions) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	a := &o.approval
	a.ConfirmerPassword.Variable = checkPasswordVariable
	a.AdminPassword.Variable = adminPasswordVariable

	flags.BoolVarP(&a.Yes, "yes", "y", false, "do not ask; this does not accept a lock-out risk")
	flags.BoolVar(&a.AcceptRisk, "accept-risk", false, "accept the lock-out risks that the review names")
	flags.BoolVar(&a.DryRun, "dry-run", false, "have the appliance check the writes, then roll back")
	flags.StringVarP(&o.message, "message", "m", "", "the commit `message`")
	flags.DurationVar(&a.ConfirmWithin, "confirm-within", 0,
		"undo the commit unless a new login succeeds within this time, such as 2m")
	flags.StringVar(&a.Confirmer.User, "confirm-as", "",
		"the `user` whose login confirms the commit (default: the one who commits)")
	flags.StringVar(&a.ConfirmerPassword.File, "check-password-file", "",
		"read the password for --confirm-as from this `file` (or set "+checkPasswordVariable+")")
	flags.StringVar(&a.Confirmer.Certificate, "confirm-certificate", "",
		"confirm the commit with the certificate and key in this `file`")
	flags.StringVar(&a.Confirmer.Method, "confirm-login-method", "",
		"confirm the commit through the login method with this `ID`, on SPS 7 and later")
	flags.StringVar(&a.AdminPassword.File, "admin-password-file", "",
		"the `file` with admin's password, used to undo the change if your own login stops working "+
			"(or set "+adminPasswordVariable+")")
	secretFileFlag(cmd, &a.SecretFiles)
	outputFlag(cmd, &o.output, "text", formatJSON)
}

// commitAndReport is commitAll with its JSON report. The exit code is the commit's own, even if the
// report cannot be printed.
func (p *program) commitAndReport(ctx context.Context, jobs []*job, o commitOptions) error {
	outcome := p.commitAll(ctx, jobs, o)
	if err := p.reportJobs(jobs, o.output); err != nil {
		p.console.Warn(fmt.Errorf("the report could not be printed: %w", err))
	}
	return outcome
}

// commitAll shows the plans, gets consent for all of them, and commits one at a time.
func (p *program) commitAll(ctx context.Context, jobs []*job, o commitOptions) error {
	out := p.env.Out
	if o.output.json() {
		out = p.env.Err
	}
	planned := p.showPlans(out, jobs)
	var pending []*job
	for _, j := range jobs {
		if j.commits() {
			j.state = stateNotAttempted
			j.session.Appliance.ReportReading(nil) // A commit and its undoing never wait for the terminal.
			pending = append(pending, j)
		}
	}
	if len(jobs) > 1 {
		defer p.showStates(out, jobs)
	}
	if !planned {
		return exitFailed
	}

	commits, err := p.approve(ctx, jobs[0].session.Env, pending, o)
	if err != nil {
		for _, j := range pending {
			j.err = err
		}
		return err
	}
	for i, j := range pending {
		code := p.commit(ctx, out, j, commits[i])
		switch {
		case code == exitDone:
		case i > 0 && code != exitUnknown && !o.approval.DryRun:
			return exitPartly
		default:
			return code
		}
	}
	return nil
}

func (p *program) approve(
	ctx context.Context, env *workflow.Env, jobs []*job, o commitOptions,
) ([]*workflow.Commit, error) {
	// Without its folders, a commit would leave no way back in the history.
	if env.Store.StateDir == "" && len(jobs) > 0 && !o.approval.DryRun {
		_, err := p.store()
		return nil, err
	}
	reviews := make([]workflow.Review, len(jobs))
	for i, j := range jobs {
		reviews[i] = j.review
		reviews[i].Message = cmp.Or(o.message, j.review.Message)
	}
	commits, err := workflow.Run(ctx, env.ApproveAll(reviews, o.approval), p.console)
	for i, commit := range commits {
		jobs[i].addFindings(commit.Doubts())
	}
	return commits, err
}

func (p *program) showStates(out io.Writer, jobs []*job) {
	rows := [][]string{{"APPLIANCE", "STATUS"}}
	for _, j := range jobs {
		rows = append(rows, []string{j.title(), string(j.state)})
	}
	p.console.Print(out, "")
	p.console.Table(out, rows)
}

// commit runs one commit and prints how it goes. The commit has a goroutine of its own, so that it
// never waits for the terminal.
func (p *program) commit(ctx context.Context, out io.Writer, j *job, commit *workflow.Commit) status {
	ctx, release := signals.Shield(ctx)
	defer release()
	watcher := &commitWatcher{program: p, out: out, title: j.title(), stopListening: func() {}}
	events := backlog.NewQueue[func()]()
	go func() {
		defer events.Close()
		j.outcome = commit.Run(ctx, workflow.Observer{
			Step: func(step appliance.Progress) {
				events.Put(func() { watcher.showStep(step) })
			},
			Guarding: func(soFar workflow.Outcome, confirmation *workflow.Confirmation) {
				events.Put(func() { watcher.confirm(ctx, soFar, confirmation) })
			},
		})
	}()
	for show := range events.All {
		show()
	}
	watcher.stopListening()
	watcher.showOutcome(j.outcome)

	j.state = state(j.outcome.Status)
	j.err = j.outcome.Cause()
	return statusOf(j.outcome.Err())
}

// commitWatcher prints a commit's steps and outcome, and asks for its confirmation.
type commitWatcher struct {
	program *program
	out     io.Writer
	title   string

	confirmation  *workflow.Confirmation
	undoing       bool
	stopListening func() // for the Ctrl+C that gives the undoing up
}

func (w *commitWatcher) showStep(p appliance.Progress) {
	console := w.program.console
	if w.confirmation != nil && !w.undoing {
		w.undoing = true
		console.Say("Putting the previous settings back:")
	}
	if p.Step.Waits() && !p.Done && w.confirmation != nil {
		w.stopListening()
		w.stopListening = w.program.env.OnInterrupt(w.confirmation.GiveUp)
		console.Say("  " + string(p.Step) + ". Ctrl+C gives up.")
	}
	console.CommitStep(p)
}

// confirm returns once the change is known to stay or to be undone.
func (w *commitWatcher) confirm(ctx context.Context, soFar workflow.Outcome, confirmation *workflow.Confirmation) {
	console := w.program.console
	w.confirmation = confirmation
	soFar.Revert, soFar.Rescue = nil, nil // Going back is still the guard's job.
	w.showOutcome(soFar)
	if soFar.Status != workflow.Applied {
		return
	}
	console.Say("It is undone at " + confirmation.Deadline().Format(time.TimeOnly) + " unless a new login succeeds. " +
		workflow.GuardLimit)

	ctx, stopAsking := context.WithCancel(ctx)
	defer stopAsking()
	go func() {
		<-confirmation.Decided()
		stopAsking()
	}()
	_, err := workflow.Run(ctx, confirmation.Flow(), console)
	if err != nil && !errors.Is(err, workflow.ErrCancelled) {
		console.Complain("spsauth", err)
	}
}

func (w *commitWatcher) showOutcome(o workflow.Outcome) {
	console := w.program.console
	headline := string(o.Status)
	remarks := o.Remarks()
	switch {
	case o.Guarded():
		headline, remarks = remarks[0], remarks[1:]
	case o.Status == workflow.Checked:
		headline = "the appliance accepted the writes; they were rolled back"
	case o.Status == workflow.Unknown:
		headline = "unknown; the change may or may not have been applied"
	case o.Revert != nil:
		headline += "; to undo it: " + o.Revert.String()
	}
	console.Print(w.out, w.title+": "+headline)
	for _, remark := range remarks {
		console.Say(remark)
	}
	switch {
	case o.Rescue == nil:
	case o.Guarded():
		console.Say("  " + o.Rescue.String())
	default:
		console.Say("If you can no longer log in: " + o.Rescue.String())
	}
	if !o.Guarded() {
		console.Review(console.Err, nil, o.Result.Differences)
	}
}
