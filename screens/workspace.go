package screens

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// workspace is what all tabs share: the appliance and the one draft.
type workspace struct {
	appliance       *appliance.Appliance
	hasObjects      bool // its login settings are separate objects, as from firmware 7
	profile         Profile
	draft           model.Draft
	changes         []model.Change // of the draft
	message         string         // for the commit; it outlasts a failed attempt
	messageRequired bool           // the appliance has said so, by a setting that this account cannot read
	reverts         int            // the history entry that the draft began by undoing
	saving          autosave
	guide           *setup.Guide // once the guided set-up has been opened
	tried           trial
	guardChoice     *bool        // whether to confirm this draft's commit; nil until the user says
	unsettled       error        // the last commit's outcome, while it still needs attention
	unconfirmed     *store.Entry // left by an earlier process
	accounts        accounts

	unlisted map[string]error // collections that could not be listed for a pick-list
}

const readOnlyNotice = "Read-only mode: nothing can be changed."

func (w *workspace) readOnly() bool { return w.appliance.Target().ReadOnly }

// whyNotEdit returns the reason that editing is unavailable, if there is one.
func (w *workspace) whyNotEdit() string {
	if w.readOnly() {
		return readOnlyNotice
	}
	return ""
}

func (w *workspace) plan() model.Plan {
	plan := w.draft.Plan(w.appliance.Situation())
	plan.NeedsMessage = plan.NeedsMessage || w.messageRequired
	return plan
}

// openWorkspace logs in and reads what the first tab needs.
func openWorkspace(ctx context.Context, target appliance.Target, password model.Secret, settingsNeeded bool) (*workspace, error) {
	on, err := appliance.Connect(ctx, target, password)
	if err != nil {
		return nil, err
	}
	w, err := loadWorkspace(ctx, on, settingsNeeded)
	if err != nil {
		on.Close()
		return nil, err
	}
	w.saving = openAutosave(on)
	if entry, ok := on.Unconfirmed(); ok {
		w.unconfirmed = &entry
	}
	return w, nil
}

func loadWorkspace(ctx context.Context, on *appliance.Appliance, settingsNeeded bool) (*workspace, error) {
	draft, err := on.Open(ctx)
	if err != nil && (settingsNeeded || !errors.Is(err, sps.ErrForbidden)) {
		return nil, err
	}
	w := &workspace{appliance: on, hasObjects: on.HasObjects(ctx, draft), unlisted: map[string]error{}}
	w.accounts.what = "Reading ACLs, users and groups"
	w.draft, w.unlisted[model.TrustedCACollection] = on.Offering(ctx, draft, model.TrustedCACollection)
	return w, nil
}

// keep records an edit that the screen which made it is already showing.
func (a *app) keep(draft model.Draft) {
	if a.draft, a.changes = draft, draft.Changes(); len(a.changes) == 0 {
		a.message, a.reverts, a.guardChoice = "", 0, nil
	}
	a.saveDraft()
}

// edit records an edit and shows it.
func (a *app) edit(draft model.Draft) {
	a.keep(draft)
	a.refreshTab()
}

func (a *app) reviewAction() ui.Action {
	action := ui.Action{Key: a.keys.review, Hint: "review", Rank: rankReview, Do: func() { openReview(a, "") }, Unavailable: a.whyNotEdit()}
	if action.Unavailable == "" && len(a.changes) == 0 {
		action.Unavailable = "The draft is the same as live."
	}
	return action
}

// draftActions are the keys that work on every tab.
func (a *app) draftActions() []ui.Action {
	review := a.reviewAction()
	return []ui.Action{
		review,
		{Key: a.keys.resetAll, Do: a.resetAll, Unavailable: review.Unavailable},
		{Key: a.keys.reload, Do: func() { a.reload(func() { a.forgetTabs(); a.say(ui.Good, "Read live again.") }) }},
	}
}

func (a *app) resetAll() {
	confirm(a, "Reset", "Drop "+ui.Count(len(a.changes), "change")+" and go back to live?", func() { a.edit(a.draft.ResetAll()) })
}

// reload reads the draft's resources again and moves the draft onto them.
func (a *app) reload(then func()) {
	on, draft := a.appliance, a.draft
	await(a, "Reading live", func(ctx context.Context) (event, error) {
		live, err := on.ReadAgain(ctx, draft)
		return func() { a.merge(live, then) }, err
	})
}

// merge moves the draft onto newer live documents, putting each conflict to the user first.
func (a *app) merge(live map[string]model.Value, then func()) {
	var answers []bool
	var attempt func()
	attempt = func() {
		draft, asked := a.draft, 0
		var conflicts []model.Conflict
		for _, resource := range slices.Sorted(maps.Keys(live)) {
			var found []model.Conflict
			draft, found = draft.Merge(resource, live[resource], func(model.Conflict) bool {
				asked++
				return asked <= len(answers) && answers[asked-1]
			})
			conflicts = append(conflicts, found...)
		}
		if len(answers) == len(conflicts) {
			a.edit(draft)
			then()
			return
		}
		askConflict(a, conflicts, len(answers), func(mine bool) {
			answers = append(answers, mine)
			attempt()
		})
	}
	attempt()
}

// failed reports an error from the appliance. If the login session has ended, it offers a new
// login and then calls retry.
func (a *app) failed(err error, retry func()) {
	if expired(err) {
		askLogin(a, retry)
	} else {
		a.complain(err)
	}
}
