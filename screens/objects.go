package screens

import (
	"cmp"
	"context"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// objectsTab is the Login tab of firmware 7 and later: a list of objects, each of which opens in the
// same editor as the settings of firmware 6.
type objectsTab struct {
	*browser
	loading loader
	gaps    []string
	objects []model.Listed
	opened  *editor // nil while the list shows
}

func newObjectsTab(a *app) *objectsTab {
	return &objectsTab{browser: newBrowser(a), loading: loader{what: "Reading the login methods and servers"}}
}

func (t *objectsTab) shown() {
	on := t.appliance
	t.loading.load(t.app, func(ctx context.Context, progress func(int, int)) (event, error) {
		listing, err := on.ReadObjects(ctx, progress)
		return func() { t.gaps = listing.Gaps; t.edit(listing.Into(t.draft)) }, err
	})
	t.objects = t.draft.Objects()
	t.show(listing{
		size: len(t.objects), listWidth: namesWidth + 3, detail: t.objectDetail, empty: "This account may read nothing here.",
		search: func(i int) string { return searchable(t.objects[i].Title()) },
		title:  func(i int) string { return t.objects[i].Title() },
		line: func(i, _ int) string {
			if o := t.objects[i]; o.InList {
				return t.theme.Sign(o.Action) + " " + t.theme.Paint(ui.Muted, o.Kind) + " " + o.Name
			}
			return t.theme.Sign(t.objects[i].Action) + " " + t.objects[i].Kind
		},
	})
	if t.opened != nil && !t.draft.Document(t.opened.resource).Exists() {
		t.opened = nil
	} else if t.opened != nil {
		t.opened.refresh(false)
	}
}

func (t *objectsTab) find(resource string) int {
	return slices.IndexFunc(t.objects, func(o model.Listed) bool { return o.Resource == resource })
}

func (t *objectsTab) enter(resource string) {
	t.goTo(t.find(resource))
	t.opened = newEditor(t.app, resource)
	t.shown()
}

func (t *objectsTab) reveal(resource string, at model.Path) bool {
	if t.shown(); t.find(resource) < 0 {
		return false
	}
	if t.enter(resource); t.opened != nil {
		t.opened.form.ShowAllFindings(true)
		t.opened.form.Focus(at)
	}
	return true
}

// objectDetail is the form at a glance.
func (t *objectsTab) objectDetail(i, width, _ int) []string {
	o := t.objects[i]
	if o.Action == model.Removed {
		return t.goneDetail(i, width)
	}
	lines := append(t.text(ui.Strong, o.Title(), width), "")
	for _, row := range t.draft.Rows(o.Resource) {
		if row.Control != model.ControlList && row.Control != model.ControlHeading {
			label := t.theme.Fit(strings.Repeat("  ", row.Depth)+row.Label, min(26, width/2))
			lines = append(lines, "  "+t.theme.Paint(ui.Muted, label)+" "+row.Shown)
		}
	}
	return lines
}

func (t *objectsTab) take(msg tea.Msg) bool {
	if t.opened != nil {
		return t.opened.take(msg)
	}
	return t.loading.loaded && t.browser.take(msg)
}

func (t *objectsTab) actions() []ui.Action {
	switch {
	case !t.loading.loaded:
		return t.loading.actions(t.app)
	case t.opened != nil:
		return append(t.opened.actions(), ui.Action{Key: t.keys.back, Hint: "list", Rank: rankReview, Do: func() { t.opened = nil; t.shown() }})
	}
	present := func(i int) string { return t.whyGone(t.objects[i].Action) }
	inList := func(i int) string {
		return cmp.Or(t.whyNotEdit(), present(i), map[bool]string{false: "There is always exactly one of these."}[t.objects[i].InList])
	}
	replace := func(with func(resource string) model.Value) func(int) {
		return func(i int) { t.edit(t.draft.Replace(t.objects[i].Resource, with(t.objects[i].Resource))) }
	}
	add := ui.Action{Key: t.keys.addServer, Hint: "add LDAP", Rank: rankTest, Unavailable: t.whyNotEdit(), Do: func() { t.adopt(t.draft.AddLDAPServer()) }}
	if !slices.Contains(t.draft.Collections(), model.LDAPServersCollection) {
		add.Unavailable = "This appliance lists no LDAP servers."
	}
	return t.with(
		t.onItem(t.keys.enter, "open", func(i int) { t.enter(t.objects[i].Resource) }, present),
		ranked(rankEntry, t.onItem(t.keys.duplicate, "copy", t.duplicate, inList)),
		ranked(rankEntry, t.onItem(t.keys.delete, "delete", replace(func(string) model.Value { return model.Value{} }), inList)),
		add,
		ranked(rankReset, t.onItem(t.keys.reset, "reset", replace(t.draft.Live), func(i int) string { return whyNoReset(t.objects[i].Action) })))
}

// adopt takes a draft with a new object, and opens that.
func (t *objectsTab) adopt(draft model.Draft, resource string) {
	t.edit(draft)
	t.enter(resource)
}

func (t *objectsTab) duplicate(i int) {
	t.adopt(t.draft.Duplicate(t.objects[i].Resource))
	askMissing(t.app, "A stored secret belongs to one object, so the copy needs its own.", func() {})
}

func (t *objectsTab) view(width, height int) ui.Page {
	var above []string
	content, help := t.browser.view, "Fields that spsauth does not know are built from the appliance's reply."
	switch {
	case !t.loading.loaded:
		return t.loading.view(t.app, width)
	case t.opened != nil:
		title := t.draft.Objects()[t.find(t.opened.resource)].Title()
		above, content = []string{"  " + t.theme.Paint(ui.Accent, title)}, t.opened.view
	default:
		for _, gap := range t.gaps {
			above = append(above, t.marked(ui.Warn, gap, width)...)
		}
	}
	page := content(width, height-len(above))
	page.Lines, page.Help = append(above, page.Lines...), cmp.Or(page.Help, help)
	return page
}
