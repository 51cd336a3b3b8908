// Package access is the Access tab: who may do what on live. It never edits.
package access

import (
	"cmp"

	tea "charm.land/bubbletea/v2"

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
	source  *accounts.Source
	details accounts.Details
	browser *widget.Browser

	access  model.Access
	builtAt int // the source's read that access was made from
	view    int
	column  ui.List // of the matrix
}

// New returns the tab.
func New(sh shell.Shell, row shell.TabRow, draft *workspace.Draft, source *accounts.Source) shell.Tab {
	details := accounts.Details{Draw: sh.Draw, Draft: draft}
	return &tab{sh: sh, source: source, details: details, browser: widget.NewBrowser(sh, row)}
}

func (t *tab) Title() string { return "Access" }

func (t *tab) Forget() { t.source.Loader.Forget() }

func (t *tab) Reveal(string, model.Path) bool { return false }

func (t *tab) Refresh() {
	if !t.source.Load() || t.builtAt == t.source.Reads() {
		return
	}
	t.access = t.source.Live()
	t.builtAt = t.source.Reads()
	t.browser.Show(t.listing())
}

func (t *tab) showView(view int) {
	t.view = view
	t.browser.GoToTop()
	t.browser.Show(t.listing())
}

func (t *tab) Take(msg tea.Msg) bool { return t.source.Loader.Loaded() && t.browser.Take(msg) }

func (t *tab) Actions() []ui.Action {
	if !t.source.Loader.Loaded() {
		return t.source.Loader.Actions(t.Refresh)
	}
	keys := t.sh.Keys
	own := keys.Views(views, t.view, t.showView)
	if t.view == asMatrix {
		own = append(own,
			ui.Action{Key: keys.Right, Hint: "columns", Do: func() { t.column.Move(1, len(t.columns())) }},
			ui.Action{Key: keys.Left, Do: func() { t.column.Move(-1, len(t.columns())) }})
	}
	own = append(own,
		shell.Ranked(shell.RankRest, t.browser.OpenDetail()),
		ui.Action{Key: keys.Export, Hint: "export", Rank: shell.RankReset, Do: t.export})
	return t.browser.Actions(own...)
}

func (t *tab) View(width, height int) ui.Page {
	content := t.browser.View
	if t.view == asMatrix && len(t.browser.Visible()) > 0 {
		content = t.matrix
	}
	var page ui.Page
	if t.source.Loader.Loaded() {
		header := t.source.Header([]string{"By group", "By privilege", "By user", "Matrix"}, t.view, width)
		page = shell.Below(header, content, width, height)
	} else {
		page = t.source.Loader.View(width)
	}
	page.Help = cmp.Or(page.Help, "Read-only: ACLs are edited in the web interface, under AAA > Access Control.")
	return page
}
