package login

import (
	"cmp"
	"context"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// objectsTab is the tab from firmware 7: a list of objects, each of which opens in an editor.
type objectsTab struct {
	sh       shell.Shell
	intents  Intents
	draft    *workspace.Draft
	session  *workflow.Session
	editorOf func(resource string) *editor
	loader   *widget.Loader
	browser  *widget.Browser

	gaps    []string
	objects []model.Listed
	opened  *editor // nil while the list shows
}

func (t *objectsTab) Title() string { return title }

// Forget has nothing to drop: the objects are in the draft, which is kept up with live.
func (t *objectsTab) Forget() {}

func (t *objectsTab) Refresh() {
	t.loader.Load(func(ctx context.Context, advance func(int, int)) (shell.Event, error) {
		listing, err := t.session.Appliance.ReadObjects(ctx, advance)
		return func() {
			t.gaps = listing.Gaps
			t.draft.Edit(listing.Into(t.draft.Current()))
			t.intents.ObjectsRead()
		}, err
	})
	t.objects = t.draft.Current().Objects()
	t.browser.Show(widget.Listing{
		Size:      len(t.objects),
		ListWidth: 30,
		Empty:     "This account cannot read any login method or server.",
		Search:    func(i int) string { return widget.Searchable(t.objects[i].Title()) },
		Title:     func(i int) string { return t.objects[i].Title() },
		Line:      t.line,
		Detail:    t.detail,
	})
	switch {
	case t.opened == nil:
	case t.draft.Current().Document(t.opened.resource).Exists():
		t.opened.form.Refresh()
	default:
		t.opened = nil
	}
}

func (t *objectsTab) line(i int) string {
	theme, object := t.sh.Draw.Theme, t.objects[i]
	if object.InList {
		return theme.Sign(object.Action) + " " + theme.Paint(ui.Muted, object.Kind) + " " + object.Name
	}
	return theme.Sign(object.Action) + " " + object.Kind
}

// detail is the form at a glance.
func (t *objectsTab) detail(i, width, _ int) []string {
	theme, object := t.sh.Draw.Theme, t.objects[i]
	if object.Action == model.Removed {
		return widget.DeletedDetail(t.sh, object.Title(), width)
	}
	lines := append(t.sh.Draw.Text(ui.Strong, object.Title(), width), "")
	for _, row := range t.draft.Current().Rows(object.Resource) {
		if row.Control != model.ControlList && row.Control != model.ControlHeading {
			label := theme.Fit(strings.Repeat("  ", row.Depth)+row.Label, min(26, width/2))
			lines = append(lines, "  "+theme.Paint(ui.Muted, label)+" "+row.Shown)
		}
	}
	return lines
}

func (t *objectsTab) indexOf(resource string) int {
	return slices.IndexFunc(t.objects, func(o model.Listed) bool { return o.Resource == resource })
}

func (t *objectsTab) open(resource string) {
	t.browser.GoTo(t.indexOf(resource))
	t.opened = t.editorOf(resource)
	t.Refresh()
}

func (t *objectsTab) backToList() {
	t.opened = nil
	t.Refresh()
}

func (t *objectsTab) Reveal(resource string, at model.Path) bool {
	t.Refresh()
	if t.indexOf(resource) < 0 {
		return false
	}
	t.open(resource)
	if t.opened != nil {
		t.opened.form.Reveal(at)
	}
	return true
}

func (t *objectsTab) Take(msg tea.Msg) bool {
	if t.opened != nil {
		return t.opened.take(msg)
	}
	return t.loader.Loaded() && t.browser.Take(msg)
}

func (t *objectsTab) Actions() []ui.Action {
	keys := t.sh.Keys
	if !t.loader.Loaded() {
		return t.loader.Actions(t.Refresh)
	}
	if t.opened != nil {
		back := ui.Action{Key: keys.Back, Hint: "list", Rank: shell.RankReview, Do: t.backToList}
		return append(t.opened.actions(), back)
	}
	add := ui.Action{Key: keys.AddServer, Hint: "add LDAP", Rank: shell.RankTest, Unavailable: t.draft.WhyNotEdit()}
	add.Do = func() { t.openNew(t.draft.Current().AddLDAPServer()) }
	if !slices.Contains(t.draft.Current().Collections(), model.LDAPServersCollection) {
		add.Unavailable = "This appliance lists no LDAP servers."
	}
	whyNoReset := func(i int) string { return widget.WhyNoReset(t.objects[i].Action) }
	own := []ui.Action{
		t.browser.OnItem(keys.Enter, "open", func(i int) { t.open(t.objects[i].Resource) }, t.whyDeleted),
		shell.Ranked(shell.RankEntry, t.browser.OnItem(keys.Duplicate, "copy", t.duplicate, t.whyNotCopyOrDelete)),
		shell.Ranked(shell.RankEntry, t.browser.OnItem(keys.Delete, "delete", t.remove, t.whyNotCopyOrDelete)),
		add,
		shell.Ranked(shell.RankReset, t.browser.OnItem(keys.Reset, "reset", t.reset, whyNoReset)),
	}
	return t.browser.Actions(append(own, files{sh: t.sh, session: t.session, draft: t.draft}.actions()...)...)
}

func (t *objectsTab) whyDeleted(i int) string {
	return widget.WhyDeleted(t.sh.Keys, t.objects[i].Action)
}

func (t *objectsTab) whyNotCopyOrDelete(i int) string {
	reason := cmp.Or(t.draft.WhyNotEdit(), t.whyDeleted(i))
	if reason == "" && !t.objects[i].InList {
		return "The appliance always has exactly one of these, so it cannot be copied or deleted."
	}
	return reason
}

// openNew takes a draft with a new object, and opens that.
func (t *objectsTab) openNew(draft model.Draft, resource string) {
	t.draft.Edit(draft)
	t.open(resource)
}

func (t *objectsTab) duplicate(i int) {
	t.openNew(t.draft.Current().Duplicate(t.objects[i].Resource))
	const why = "A stored secret belongs to one object, so the copy needs its own."
	widget.Drive(t.sh, t.session.SupplySecrets(t.draft.Current(), why), func(draft model.Draft, err error) {
		t.draft.Edit(draft)
		widget.Succeeded(t.sh, err)
	})
}

func (t *objectsTab) remove(i int) {
	t.draft.Edit(t.draft.Current().Replace(t.objects[i].Resource, model.Value{}))
}

func (t *objectsTab) reset(i int) {
	draft, resource := t.draft.Current(), t.objects[i].Resource
	t.draft.Edit(draft.Replace(resource, draft.Live(resource)))
}

func (t *objectsTab) View(width, height int) ui.Page {
	if !t.loader.Loaded() {
		return t.loader.View(width)
	}
	var above []string
	content := t.browser.View
	if t.opened != nil {
		name := t.draft.Current().Objects()[t.indexOf(t.opened.resource)].Title()
		above = []string{"  " + t.sh.Draw.Theme.Paint(ui.Accent, name)}
		content = t.opened.view
	} else {
		for _, gap := range t.gaps {
			above = append(above, t.sh.Draw.Marked(ui.Warn, gap, width)...)
		}
	}
	page := shell.Below(above, content, width, height)
	page.Help = cmp.Or(page.Help, "Fields that spsauth does not know are shown as the appliance returns them.")
	return page
}
