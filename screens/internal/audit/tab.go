// Package audit is the Audit tab: the rules' results for the draft, so that one can fix, see it pass and commit.
package audit

import (
	"context"
	"slices"

	tea "charm.land/bubbletea/v2"

	rules "github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// Intents are the places that the tab can send the user, besides a field.
type Intents interface {
	GoToHolder(holder shell.Holder)
	// OfferUnconfirmed asks whether to keep or revert a history entry that was never settled.
	OfferUnconfirmed(entry store.Entry)
}

type tab struct {
	sh      shell.Shell
	intents Intents
	session *workflow.Session
	draft   *workspace.Draft
	loader  *widget.Loader
	browser *widget.Browser

	live     rules.Facts
	facts    rules.Facts // live, with the draft's edits
	baseline int         // a position in baselines()
	results  []rules.Result
	onLive   map[string]rules.Outcome // by rule; empty unless the draft has edits

	reading reading
}

// New returns the tab.
func New(sh shell.Shell, row shell.TabRow, session *workflow.Session, draft *workspace.Draft, to Intents) shell.Tab {
	return &tab{
		sh:      sh,
		intents: to,
		session: session,
		draft:   draft,
		loader:  widget.NewLoader(sh, row, "Reading what the audit needs"),
		browser: widget.NewBrowser(sh, row),
	}
}

// baselines starts with the default, which has no name.
func baselines() []string { return append([]string{""}, rules.Baselines()...) }

func (t *tab) Title() string { return "Audit" }

// Forget keeps what was read from the directories. The rules drop it once the settings no longer fit.
func (t *tab) Forget() { t.loader.Forget() }

func (t *tab) Reveal(string, model.Path) bool { return false }

func (t *tab) Refresh() {
	t.loader.Load(func(ctx context.Context, _ func(int, int)) (shell.Event, error) {
		facts, err := t.session.AuditFacts(ctx)
		return func() {
			if !slices.EqualFunc(facts.ACLs, t.live.ACLs, sameACL) {
				t.reading.task.Abandon()
				t.reading = reading{bindAs: t.reading.bindAs} // It has the members of other groups.
			}
			t.live = facts
			t.judge()
		}, err
	})
	if t.loader.Loaded() {
		t.judge()
	}
}

func sameACL(a, b model.ACL) bool {
	return a.Group == b.Group && a.Permission == b.Permission && slices.Equal(a.Objects, b.Objects)
}

// judge keeps the cursor on its rule, which moves down the list once it passes.
func (t *tab) judge() {
	options := rules.Options{Baseline: baselines()[t.baseline], WarnDays: rules.DefaultWarnDays}
	t.live.Now = t.session.Appliance.Clock().Now()
	t.live.Directories = t.reading.directories
	t.facts = t.live
	t.facts.Draft = workflow.WithEdits(t.live.Draft, t.draft.Current())
	t.onLive = map[string]rules.Outcome{}
	if len(t.draft.Changes()) > 0 {
		for _, result := range rules.Judge(t.live, options) {
			t.onLive[result.ID] = result.Outcome
		}
	}

	current := ""
	if i, ok := t.browser.Current(); ok {
		current = t.results[i].ID
	}
	t.results = rules.Judge(t.facts, options)
	t.browser.Show(t.listing())
	if current != "" {
		t.browser.GoTo(slices.IndexFunc(t.results, func(r rules.Result) bool { return r.ID == current }))
	}
}

func (t *tab) showBaseline(baseline int) {
	t.baseline = baseline
	t.judge()
	t.browser.GoToTop()
}

func (t *tab) Take(msg tea.Msg) bool { return t.loader.Loaded() && t.browser.Take(msg) }

func (t *tab) Actions() []ui.Action {
	if !t.loader.Loaded() {
		return t.loader.Actions(t.Refresh)
	}
	views := t.sh.Keys.Views(len(baselines()), t.baseline, t.showBaseline)
	views[0].Hint = "baseline"
	return t.browser.Actions(slices.Concat(t.resultActions(), t.readingActions(), views)...)
}

func (t *tab) resultActions() []ui.Action {
	open := t.browser.OpenDetail()
	i, ok := t.browser.Current()
	if !ok {
		return []ui.Action{open}
	}
	result := t.results[i]
	copyText := t.sh.CopyAction("the result", result.ID+": "+string(result.Outcome)+". "+result.Cause+" "+t.fix(result))
	hint, goThere := t.placeOf(result)
	if goThere == nil {
		return []ui.Action{open, copyText}
	}
	open.Key = t.sh.Keys.Whole
	open.Rank = shell.RankRest
	return []ui.Action{{Key: t.sh.Keys.Enter, Hint: hint, Do: goThere}, open, copyText}
}
