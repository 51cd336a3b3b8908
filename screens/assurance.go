package screens

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// subject is the resource that a test of this plan is about, and whether to suggest one.
func (r *reviewScreen) subject() (string, bool) {
	for _, w := range r.plan.Writes {
		if model.Triable(w.Resource, w.After) {
			return w.Resource, r.plan.ChangesLogin() || !w.Before.Exists()
		}
	}
	return model.SettingsResource, false
}

func (r *reviewScreen) unchecked() int {
	return len(slices.DeleteFunc(slices.Clone(r.plan.Changes), func(c model.Change) bool { return !c.Unchecked }))
}

// assurances are the keys that make a commit surer: the login test, the dry run and the confirmation.
func (r *reviewScreen) assurances() []ui.Action {
	resource, suggested := r.subject()
	try, dryRun := ranked(0, r.tryAction(resource)), ui.Action{Key: r.keys.dryRun, Do: r.runDry, Unavailable: r.whyNotCommit()}
	if !suggested {
		try.Hint = ""
	}
	if r.unchecked() > 0 {
		dryRun.Hint = "dry run"
	}
	return []ui.Action{try, dryRun, {Key: r.keys.guard, Do: func() { r.guardChoice = new(!r.guarded()); r.gather() }}}
}

// runDry has the appliance check the writes, in a transaction that is rolled back.
func (r *reviewScreen) runDry() {
	on, plan := r.appliance, r.plan
	await(r.app, "Having the appliance check the writes", func(ctx context.Context) (event, error) {
		result := on.Commit(ctx, plan, appliance.CommitOptions{DryRun: true})
		if expired(result.Err) {
			return nil, result.Err
		}
		return func() {
			if r.dryRun = &result; errors.Is(result.Err, appliance.ErrMoved) {
				r.reviewAgain(result.Live)
			}
		}, nil
	})
}

// assuranceLines say how far this very draft has been checked, and whether the commit will be confirmed.
func (r *reviewScreen) assuranceLines(width int) []string {
	var lines []string
	row := func(label string, role ui.Role, text string) {
		lines = append(lines, r.theme.Paragraph(role, fmt.Sprintf("    %-10s%s ", label, r.theme.Mark(role)), text, width-1)...)
	}
	switch n := r.unchecked(); {
	case r.dryRun != nil && len(r.dryRun.Remarks()) > 0:
		row("Dry run", ui.Bad, strings.Join(r.dryRun.Remarks(), " "))
	case r.dryRun != nil:
		row("Dry run", ui.Good, "The appliance accepted the writes. They were rolled back.")
	case n > 0:
		row("Dry run", ui.Warn, fmt.Sprintf("%d of %d not checked locally; %s has the appliance check.", n, len(r.plan.Changes), r.keys.dryRun.Label()))
	}
	switch resource, suggested := r.subject(); {
	case !suggested:
	case r.tried.resource == resource && r.tried.doc.Equal(r.draft.Document(resource)):
		row("Test", ui.StatusRole(r.tried.report.Status.String()), r.tried.report.Verdict)
	case r.tried.resource == resource:
		row("Test", ui.Warn, "The draft has changed since its test; "+r.keys.try.Label()+" tries it again.")
	default:
		row("Test", ui.Warn, "Not tried yet; "+r.keys.try.Label()+" tries a login first.")
	}
	if key := r.keys.guard.Label(); r.guarded() {
		row("Confirm", ui.Good, "Undone unless a new login works in 2 minutes; "+key+" turns this off.")
	} else if r.plan.ChangesLogin() {
		row("Confirm", ui.Warn, "Off: a mistake would stay live; "+key+" turns it on.")
	}
	return lines[:min(len(lines), 7)]
}
