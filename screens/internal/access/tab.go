// Package access is the Access tab: who may do what on live. It never edits.
package access

import (
	"cmp"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// The views of the tab.
const (
	byGroup = iota
	byPrivilege
	byUser
	asMatrix
	views
)

type tab struct {
	sh      shell.Shell
	session *workflow.Session
	version string
	draft   *workspace.Draft
	source  *accounts.Source
	details accounts.Details
	browser *widget.Browser

	access  model.Access
	builtAt int // the source's read that access was made from
	view    int
	rows    []row   // of the view
	column  ui.List // of the matrix

	offersPeople bool
	lookup       lookup
	roster       *roster       // nil until people have been looked up
	wanted       *shell.Holder // to put the cursor on, once the ACLs are there
}

// New returns the tab. version is spsauth's, for the exports.
func New(
	sh shell.Shell, row shell.TabRow, session *workflow.Session, draft *workspace.Draft, source *accounts.Source,
	version string,
) shell.Tab {
	return &tab{
		sh:      sh,
		session: session,
		version: version,
		draft:   draft,
		source:  source,
		details: accounts.Details{Draw: sh.Draw, Draft: draft},
		browser: widget.NewBrowser(sh, row),
	}
}

func (t *tab) Title() string { return "Access" }

func (t *tab) Forget() { t.source.Loader.Forget() }

func (t *tab) Reveal(string, model.Path) bool { return false }

func (t *tab) Refresh() {
	if !t.source.Load() {
		return
	}
	if t.builtAt != t.source.Reads() {
		t.access = t.source.Live()
		t.builtAt = t.source.Reads()
		t.rebuild()
	}
	t.offersPeople = workflow.HasDirectory(t.draft.Current()) || workflow.ServersUnread(t.draft.Current())
	t.dropStaleRoster()
	t.showWanted()
}

func (t *tab) rebuild() {
	t.rows = t.viewRows()
	t.browser.Show(t.listing())
}

func (t *tab) showView(view int) {
	t.view = view
	t.lookup.setback = ""
	t.lookup.failed = false
	t.browser.GoToTop()
	t.rebuild()
}

func (t *tab) Take(msg tea.Msg) bool { return t.source.Loader.Loaded() && t.browser.Take(msg) }

func (t *tab) Actions() []ui.Action {
	if !t.source.Loader.Loaded() {
		return t.source.Loader.Actions(t.Refresh)
	}
	keys := t.sh.Keys
	own := append(t.columnActions(), keys.Views(views, t.view, t.showView)...)
	own = append(own,
		shell.Ranked(shell.RankRest, t.browser.OpenDetail()),
		ui.Action{Key: keys.Export, Hint: "export", Rank: shell.RankReset, Do: t.export})
	return t.browser.Actions(append(own, t.lookupActions()...)...)
}

// columnActions move along the matrix. At either end the same keys go on to the next view.
func (t *tab) columnActions() []ui.Action {
	if t.view != asMatrix {
		return nil
	}
	keys := t.sh.Keys
	n := len(t.columns())
	var actions []ui.Action
	if t.column.Cursor < n-1 {
		actions = append(actions, ui.Action{Key: keys.Right, Hint: "columns", Do: func() { t.column.Move(1, n) }})
	}
	if t.column.Cursor > 0 {
		actions = append(actions, ui.Action{Key: keys.Left, Do: func() { t.column.Move(-1, n) }})
	}
	return actions
}

func (t *tab) View(width, height int) ui.Page {
	content := t.browser.View
	if t.view == asMatrix && len(t.browser.Visible()) > 0 {
		content = t.matrix
	}
	var page ui.Page
	if t.source.Loader.Loaded() {
		header := t.source.Header([]string{"By group", "By privilege", "By user", "Matrix"}, t.view, width)
		header = slices.Insert(header, len(header)-1, t.status(width, height)...)
		const leastContent = 4 // A long failure in a small window may push the rest out of view.
		page = shell.Below(header, content, width, max(height, len(header)+leastContent))
	} else {
		page = t.source.Loader.View(width)
	}
	if t.roster != nil {
		page.Help = cmp.Or(page.Help, "Press p to read the directory again. ACLs are edited in the web interface.")
	}
	page.Help = cmp.Or(page.Help, "Read-only: ACLs are edited in the web interface, under AAA > Access Control.")
	return page
}
