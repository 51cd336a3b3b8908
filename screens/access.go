package screens

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// accounts is the loading of ACLs, users and groups, which the Users and Access tabs share.
type accounts struct {
	loader
	gaps  []string
	reads int // how often they have arrived
}

func (a *app) loadAccounts() {
	on := a.appliance
	a.accounts.load(a, func(ctx context.Context, progress func(int, int)) (event, error) {
		listing, err := on.ReadAccess(ctx, progress)
		return func() {
			a.accounts.gaps = listing.Gaps
			a.accounts.reads++
			a.edit(listing.Into(a.draft))
		}, err
	})
}

// overAccounts draws a tab's views and any gaps above its content, or how far the loading has come.
func (a *app) overAccounts(views []string, current, width, height int, content func(width, height int) ui.Page) ui.Page {
	if !a.accounts.loaded {
		return a.accounts.view(a, width)
	}
	above := []string{a.theme.Views(views, current)}
	for _, gap := range a.accounts.gaps {
		above = append(above, a.marked(ui.Warn, gap, width)...)
	}
	above = append(above, "")
	page := content(width, height-len(above))
	page.Lines = append(above, page.Lines...)
	return page
}

// switching are the keys that go through a tab's views.
func (a *app) switching(n int, current *int, changed func()) []ui.Action {
	by := func(step int) func() { return func() { *current = (*current + step + n) % n; changed() } }
	return []ui.Action{{Key: a.keys.nextView, Hint: "view", Do: by(1)}, {Key: a.keys.previousView, Do: by(-1)}}
}

// The views of the Access tab.
const (
	byGroup = iota
	byPrivilege
	byUser
	asMatrix
)

// accessTab shows who may do what on live. It never edits.
type accessTab struct {
	*browser
	access model.Access
	built  int // the read that access was made from
	mode   int
	column ui.List // of the matrix
}

func newAccessTab(a *app) *accessTab { return &accessTab{browser: newBrowser(a)} }

func (t *accessTab) forget() { t.accounts.forget() }

func (t *accessTab) shown() {
	if t.loadAccounts(); t.accounts.loaded && t.built != t.accounts.reads {
		t.access, t.built = t.appliance.Access(t.draft), t.accounts.reads
		t.relist()
	}
}

func (t *accessTab) relist() {
	switch t.mode {
	case byPrivilege:
		t.show(t.privilegeListing())
	case byUser:
		t.show(t.holderListing(t.access.Users, t.userDetail, "No local user could be read."))
	default:
		t.show(t.holderListing(t.access.Groups, t.groupDetail, "The ACLs have no rows."))
	}
}

func (t *accessTab) take(msg tea.Msg) bool { return t.accounts.loaded && t.browser.take(msg) }

func (t *accessTab) actions() []ui.Action {
	if !t.accounts.loaded {
		return t.accounts.actions(t.app)
	}
	own := t.switching(asMatrix+1, &t.mode, func() { t.list.Cursor = 0; t.relist() })
	if t.mode == asMatrix {
		move := func(by int) func() { return func() { t.column.Move(by, len(t.columns())) } }
		own = append(own, ui.Action{Key: t.keys.right, Hint: "columns", Do: move(1)}, ui.Action{Key: t.keys.left, Do: move(-1)})
	}
	return t.with(append(own, ranked(rankRest, t.openDetail()), ui.Action{Key: t.keys.export, Hint: "export", Rank: rankReset, Do: t.export})...)
}

func (t *accessTab) view(width, height int) ui.Page {
	content := t.browser.view
	if t.mode == asMatrix && len(t.visible) > 0 {
		content = t.matrix
	}
	page := t.overAccounts([]string{"By group", "By privilege", "By user", "Matrix"}, t.mode, width, height, content)
	if page.Help == "" {
		page.Help = "Read-only: ACLs are edited in the web interface, under AAA > Access Control."
	}
	return page
}

// export saves what the filter leaves of the current view.
func (t *accessTab) export() {
	var records []ui.Record
	if t.mode == byPrivilege {
		shown := map[string]bool{}
		for _, i := range t.visible {
			shown[t.access.Privileges[i].Object] = true
		}
		records = slices.DeleteFunc(ui.Records(t.access.Groups, false), func(r ui.Record) bool { return !shown[r.Object] })
	} else {
		all, holders := t.access.Groups, []model.Holder(nil)
		if t.mode == byUser {
			all = t.access.Users
		}
		for _, i := range t.visible {
			holders = append(holders, all[i])
		}
		records = ui.Records(holders, t.mode == byUser)
	}
	gaps := t.accounts.gaps
	saveFile(t.app, "Export", "Saves what the list shows, "+ui.Count(len(records), "line")+": CSV or JSON by the name's ending, otherwise a table.", "access.csv",
		func(path string) []byte {
			return ui.Export(records, gaps, strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
		})
}
