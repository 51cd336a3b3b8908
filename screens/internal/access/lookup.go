package access

import (
	"context"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// lookup is the state of the latest reading of the directory. Its secrets are the workflow's to remember.
type lookup struct {
	bindAs   string // offered again the next time
	task     *shell.Task
	accounts int    // read so far
	setback  string // why it gave no list, or why its list is gone
	failed   bool
}

// lookUp first has the LDAP servers in the draft, where a reload shows that they have changed.
func (t *tab) lookUp() {
	if !workflow.ServersUnread(t.draft.Current()) {
		t.askToLookUp()
		return
	}
	widget.Await(t.sh, "Reading the LDAP servers", func(ctx context.Context) (shell.Event, error) {
		listing, err := t.session.Appliance.ReadObjects(ctx, func(int, int) {})
		return func() {
			t.draft.Edit(listing.Into(t.draft.Current()))
			if workflow.HasDirectory(t.draft.Current()) {
				t.askToLookUp()
			} else {
				t.sh.Notices.Say(ui.Warn, "No LDAP server was found. "+strings.Join(listing.Gaps, " "))
			}
		}, err
	})
}

// askToLookUp asks as whom to read the directory. Nothing is contacted before that is answered.
func (t *tab) askToLookUp() {
	ask := accounts.ReaderPrompt{
		Title:  "Look people up",
		Verb:   "look up",
		Intro:  "This reads the members of the ACLs' groups from the directory, from this machine. Nothing changes.",
		BindAs: t.lookup.bindAs,
	}
	accounts.AskReader(t.sh, ask, t.prepare)
}

func (t *tab) prepare(p *widget.Prompt, request workflow.PeopleRequest) {
	basis := t.basis()
	widget.DriveIn(t.sh, p, t.session.PrepareLookup(t.draft.Current(), request), func(l *workflow.Lookup, err error) {
		if err != nil {
			p.Fail(err)
			return
		}
		p.Close()
		t.lookup = lookup{bindAs: request.BindAs}
		t.read(l, basis)
	})
}

// read runs in the background. An earlier list stays until there is a new one.
func (t *tab) read(l *workflow.Lookup, basis basis) {
	t.lookup.task = t.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		list, err := l.Run(ctx, func(accounts int) {
			report(func() { t.lookup.accounts = max(t.lookup.accounts, accounts) })
		})
		if err != nil {
			return func() {
				t.lookup.setback = workflow.Sentences(err)
				t.lookup.failed = true
			}
		}
		found := newRoster(list, basis, time.Now())
		return func() { t.onFound(found) }
	})
}

func (t *tab) onFound(found *roster) {
	if t.roster == nil {
		t.view = byUser
		t.browser.GoToTop()
	}
	t.roster = found
	t.rebuild()
	t.dropStaleRoster()
}

func (t *tab) cancelLookup() {
	t.lookup.task.Abandon()
	t.lookup.setback = "The lookup was cancelled."
}

func (t *tab) dropStaleRoster() {
	if t.roster == nil || t.roster.basis.equal(t.basis()) {
		return
	}
	t.roster = nil
	t.lookup.setback = "The settings or ACLs have changed, so the list of people was dropped."
	t.lookup.failed = false
	t.rebuild()
}
