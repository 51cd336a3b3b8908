package screens

import (
	"context"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/login"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// start is what loads behind the first frame, from its arrival until it can be shown without
// disturbing the user.
type start struct {
	details   *workflow.Details
	readsOnly string // why the account seems unable to change the settings

	ending     string // the line on a certificate that ends soon
	endingTask *shell.Task

	// held are the keys that were typed ahead, and any that follow. They wait for the details, since
	// a key that opens the review would otherwise leave the next ones to a "Please wait".
	held []tea.Msg
}

// loadBehind reads what the first frame could do without.
func (a *app) loadBehind() {
	session, draft := a.rooms.session, a.rooms.draft.Current()
	a.runner.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		err := session.Appliance.IdentifyIfOwed(ctx)
		report(func() { a.onIdentified(err) })
		details := session.ReadDetails(ctx, draft)
		return func() {
			a.start.details = &details
			a.showLoaded(len(a.start.held) > 0)
			a.releaseKeys()
		}
	})
	a.runner.Start(func(ctx context.Context, _ func(shell.Event)) shell.Event {
		why := session.WhyReadsOnly(ctx, draft)
		return func() { a.start.readsOnly = why }
	})
	a.start.ending = session.EndingInDraft(draft.ResetAll()) // What the settings themselves tell shows at once.
	tabReadsObjects := a.rooms.hasObjects && login.IsTab(a.row.current())
	if !tabReadsObjects { // Otherwise that tab asks for it, once it has them.
		a.recheckEnding()
	}
}

// recheckEnding renews the line on an ending certificate. The old line stays meanwhile.
// All of it runs in the background, since by now the draft may hold thousands of accounts.
func (a *app) recheckEnding() {
	session, draft := a.rooms.session, a.rooms.draft.Current()
	a.start.endingTask.Abandon()
	a.start.endingTask = a.runner.Start(func(ctx context.Context, _ func(shell.Event)) shell.Event {
		line := session.ReadEnding(ctx, draft.ResetAll())
		return func() { a.start.ending = line }
	})
}

func (a *app) onIdentified(err error) {
	if err != nil {
		a.notices.Say(ui.Warn, "The appliance's name and firmware could not be read. "+workflow.Sentences(err))
		return
	}
	for i, tab := range a.row.tabs {
		if named, ok := tab.(shell.NameUser); ok {
			named.NameKnown()
			if i == a.row.index {
				tab.Refresh()
			}
		}
	}
}

// showLoaded takes in what has arrived, unless it is a bad moment. A dialog or a page may be working on
// a copy of the draft, and a refresh in the middle of a field would move the cursor or restart a secret.
func (a *app) showLoaded(betweenFields bool) {
	if a.rooms == nil {
		return
	}
	draft := a.rooms.draft
	edited := len(draft.Changes()) > 0
	if a.start.details != nil && !a.nav.inDialog() && len(a.nav.pages) == 0 && (betweenFields || !edited) {
		details := *a.start.details
		a.start.details = nil
		draft.AddDetails(details)
		if details.HasObjects && !a.rooms.hasObjects {
			a.showObjects(edited)
		}
		a.row.refresh()
	}
	if a.start.readsOnly != "" && len(a.start.held) == 0 {
		if edited { // Whoever is editing already is not stopped.
			a.notices.Say(ui.Warn, a.start.readsOnly)
		} else {
			draft.AssumeReadOnly(a.start.readsOnly)
		}
		a.start.readsOnly = ""
	}
}

// showObjects replaces the Login tab, on an appliance whose settings looked like those of firmware 6.
func (a *app) showObjects(edited bool) {
	a.rooms.hasObjects = true
	at := slices.IndexFunc(a.row.tabs, login.IsTab)
	a.row.tabs[at] = a.listTabs(a.rooms)[at]
	if edited {
		widget.Inform(a.sh, "More login settings", "This appliance keeps its login methods and servers as "+
			"separate objects, so the Login tab now lists them all. Your edits are still in the draft.")
	}
}

// onKey is input, with what the start adds to it.
func (a *app) onKey(msg tea.Msg) {
	if len(a.start.held) > 0 && !shell.Pressed(msg, a.sh.Keys.Interrupt) {
		a.start.held = append(a.start.held, msg)
		return
	}
	a.releaseKeys()
	if press, ok := msg.(tea.KeyPressMsg); ok {
		a.showLoaded(slices.Contains([]rune{tea.KeyTab, tea.KeyEnter, tea.KeyUp, tea.KeyDown}, press.Code))
	}
	a.input(msg)
	a.offerEditingAnyway()
}

func (a *app) releaseKeys() {
	held := a.start.held
	a.start.held = nil
	if !a.nav.inDialog() { // They were not meant as its answer.
		a.intents().Replay(held)
	}
}

// offerEditingAnyway turns the refusal of an edit into a question, if it rests on an inference.
// Every screen refuses in the same words, so none of them has to know the difference.
func (a *app) offerEditingAnyway() {
	if a.rooms == nil {
		return
	}
	draft := a.rooms.draft
	why := draft.WhyNotEdit()
	if why == "" || draft.Locked() || a.notices.current.text != why {
		return
	}
	a.notices.clear()
	body := widget.Texts(a.sh, why, "",
		"You can edit anyway, for example to test a login. The appliance will probably refuse the commit.")
	widget.Ask(a.sh, "Read-only account", body,
		widget.Answer{Label: "Stay read-only"}, widget.Answer{Label: "Edit anyway", Do: draft.EditAnyway})
}
