package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// commitOptions are the flags that apply and revert share.
type commitOptions struct {
	yes, acceptRisk, dryRun bool
	message                 string
	secrets                 secretFiles
	confirm                 confirmOptions
	output                  format
}

func (o *commitOptions) register(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&o.yes, "yes", "y", false, "do not ask; this does not accept a lock-out risk")
	cmd.Flags().BoolVar(&o.acceptRisk, "accept-risk", false, "accept the lock-out risks that the review names")
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "have the appliance check the writes, then roll back")
	cmd.Flags().StringVarP(&o.message, "message", "m", "", "the commit message")
	o.secrets.register(cmd)
	o.confirm.register(cmd)
	outputFlag(cmd, &o.output, "text", formatJSON)
}

// commitAll shows the plans, gets consent for all of them, and commits one at a time.
func (c *connection) commitAll(ctx context.Context, jobs []*job, o commitOptions) error {
	out := c.Out
	if o.output.json() {
		out = c.Err
	}
	planned := c.showPlans(out, jobs)
	pending := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return j.state != stateDiffers })
	for _, j := range pending {
		j.state = stateNotAttempted
	}
	if len(jobs) > 1 {
		defer c.showStandings(out, jobs)
	}
	if !planned {
		return exitFailed
	}
	if err := c.consent(ctx, pending, &o); err != nil {
		for _, j := range pending {
			j.err = err
		}
		return err
	}
	for i, j := range pending {
		switch code := c.commit(ctx, out, j, o); {
		case code == exitDone:
		case i > 0 && code != exitUnknown && !o.dryRun:
			return exitPartly
		default:
			return code
		}
	}
	return nil
}

// consent settles everything that needs a person before any appliance is locked.
func (c *connection) consent(ctx context.Context, pending []*job, o *commitOptions) (err error) {
	for _, j := range pending {
		if err := j.writable(); err != nil {
			return err
		} else if j.plan.Has(model.Error) {
			return problem("the errors above block the commit", "Mend them, or make the change in the editor.")
		}
	}
	if o.confirm.within < 0 || o.confirm.within == 0 && o.confirm.user+o.confirm.certificate != "" {
		return problem("the confirmation needs a time; nothing was changed", "Pass --confirm-within, such as 2m.")
	}
	if len(pending) == 0 || o.dryRun {
		return nil
	}
	if err := c.needStore(); err != nil {
		return err
	}
	var titles []string
	for _, j := range pending {
		if j.plan.Has(model.Risk) && !o.acceptRisk {
			if err := c.acceptRisk(ctx, j, o.yes); err != nil {
				return err
			}
		}
		if j.plan.NeedsMessage && strings.TrimSpace(o.message) == "" {
			if o.message, err = c.ask(ctx, "Commit message", "This appliance requires one: pass --message."); err != nil {
				return err
			}
		}
		if o.confirm.within > 0 {
			if j.guarding, err = c.prepareGuard(ctx, j, *o); err != nil {
				return err
			}
		} else if j.plan.ChangesLogin() && !o.yes {
			c.say("hint: This changes how people log in. 'spsauth check' tries it first, and --confirm-within 2m undoes it if a new login fails.")
		}
		titles = append(titles, j.title())
	}
	switch {
	case o.yes:
	case !c.interactive():
		return problem("there is no terminal to confirm on; nothing was changed", "Pass --yes to commit without asking.")
	case !c.confirm(ctx, "Commit to "+strings.Join(titles, ", ")+"?"):
		return problem("not confirmed; nothing was changed", "")
	}
	return nil
}

func (env *Environment) acceptRisk(ctx context.Context, j *job, unattended bool) error {
	if unattended || !env.interactive() {
		return problem("this change is a lock-out risk on "+j.title()+"; nothing was changed", "Read the risk above, and pass --accept-risk to take it.")
	}
	typed, err := env.read(ctx, "To take the lock-out risk, type the appliance's name, "+j.on.Name()+": ", false)
	if err == nil && !j.on.Named(typed) {
		return problem("that is not the appliance's name; nothing was changed", "")
	}
	return err
}

func (c *connection) commit(ctx context.Context, out io.Writer, j *job, o commitOptions) status {
	r := j.on.Commit(ctx, j.plan, appliance.CommitOptions{Message: o.message, Reverts: j.reverts, DryRun: o.dryRun, Guarded: j.guarding != nil, Progress: c.showStep})
	j.result, j.state, j.err = r, state(r.Outcome), r.Err
	headline := string(r.Outcome)
	switch {
	case o.dryRun && r.Err == nil:
		j.state, headline = stateChecked, "the appliance accepted the writes; they were rolled back"
	case r.Outcome == appliance.Unknown:
		headline = "unknown; the change may or may not have been applied"
	case r.Outcome == appliance.Applied && r.Entry > 0:
		headline += fmt.Sprintf("; 'spsauth revert %d' undoes it", r.Entry)
	}
	c.print(out, j.title()+": "+headline)
	c.showRemarks(r)
	switch {
	case r.Outcome == appliance.NotApplied:
		return statusOf(r.Err)
	case j.guarding != nil:
		return c.guard(ctx, out, j, o)
	}
	return statusOf(r.Unsettled())
}

func (env *Environment) showStep(p appliance.Progress) {
	if theme, _ := env.canvas(env.Err); p.Failed {
		env.print(env.Err, "  "+theme.Mark(ui.Bad)+" "+string(p.Step))
	} else if p.Done {
		env.print(env.Err, "  "+theme.Mark(ui.Good)+" "+string(p.Step))
	}
}

func (env *Environment) showRemarks(r appliance.Result) {
	for _, remark := range r.Remarks() {
		env.say(remark)
	}
	env.review(env.Err, nil, r.Differences)
}

func (env *Environment) showStandings(out io.Writer, jobs []*job) {
	rows := [][]string{{"APPLIANCE", "STATUS"}}
	for _, j := range jobs {
		rows = append(rows, []string{j.title(), string(j.state)})
	}
	theme, _ := env.canvas(out)
	env.print(out, append([]string{""}, theme.Table(rows)...)...)
}

func (j *job) writable() error {
	if j.on.Target().ReadOnly {
		return problem(j.title()+" is open in read-only mode; nothing was changed", "Leave out --read-only and SPSAUTH_READ_ONLY, or use a profile that is not read-only.")
	}
	return nil
}
