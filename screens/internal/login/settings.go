// Package login is the Login tab: one form up to firmware 6, and a list of objects with a form each from 7.
package login

import (
	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// Intents are the places that the tab can send the user.
type Intents interface {
	TestLogin(resource string)
	// SetUp starts the guided set-up, or returns to it. SettingUp reports whether it has been started.
	SetUp()
	SettingUp() bool
	// ObjectsRead says that the draft now has the login methods and servers.
	ObjectsRead()
}

// New returns the tab. hasObjects says that the login settings are separate objects.
func New(
	sh shell.Shell, row shell.TabRow, session *workflow.Session, draft *workspace.Draft, to Intents, hasObjects bool,
) shell.Tab {
	editorOf := func(resource string) *editor {
		e := &editor{sh: sh, row: row, intents: to, session: session, draft: draft, resource: resource}
		e.form = widget.NewDraftForm(sh, draft, e.contents, e.onEdit)
		widget.AddDirectoryHints(e.form, session)
		return e
	}
	if !hasObjects {
		return &settingsTab{sh: sh, row: row, intents: to, draft: draft, editor: editorOf(model.SettingsResource)}
	}
	return &objectsTab{
		sh:       sh,
		intents:  to,
		session:  session,
		draft:    draft,
		editorOf: editorOf,
		loader:   widget.NewLoader(sh, row, "Reading the login methods and servers"),
		browser:  widget.NewBrowser(sh, row),
	}
}

const title = "Login"

// settingsTab is the tab up to firmware 6.
type settingsTab struct {
	sh      shell.Shell
	row     shell.TabRow
	intents Intents
	draft   *workspace.Draft
	editor  *editor
}

// IsTab reports whether a tab came from [New].
func IsTab(tab shell.Tab) bool {
	switch tab.(type) {
	case *settingsTab, *objectsTab:
		return true
	}
	return false
}

func (t *settingsTab) Title() string { return title }

func (t *settingsTab) Refresh() { t.editor.form.Refresh() }

// Forget has nothing to drop: all that the tab shows is in the draft.
func (t *settingsTab) Forget() {}

func (t *settingsTab) Reveal(resource string, at model.Path) bool {
	if resource != model.SettingsResource {
		return false
	}
	t.editor.form.Reveal(at)
	return true
}

func (t *settingsTab) live() model.Value { return t.draft.Current().Live(model.SettingsResource) }

func (t *settingsTab) Take(msg tea.Msg) bool { return t.editor.take(msg) }

func (t *settingsTab) Actions() []ui.Action {
	if !t.live().Exists() {
		return t.row.Exits()
	}
	own := []ui.Action{t.row.StepOut(), {Key: t.sh.Keys.Setup, Do: t.intents.SetUp}}
	return append(own, t.editor.actions()...)
}

func (t *settingsTab) View(width, height int) ui.Page {
	draw := t.sh.Draw
	if !t.live().Exists() {
		const text = "The login settings could not be read. This account needs read access to AAA (/special/auth)."
		return ui.Page{Lines: draw.Marked(ui.Warn, text, width)}
	}
	key := t.sh.Keys.Setup.Label()
	var banner string
	switch {
	case t.intents.SettingUp():
		banner = key + " goes back to the guided set-up."
	case !t.draft.ReadOnly() && len(t.draft.Changes()) == 0 && model.Factory(t.live()):
		banner = "These are factory settings. " + key + " starts the guided set-up."
	default:
		return t.editor.view(width, height)
	}
	return shell.Below([]string{"  " + draw.Theme.Paint(ui.Warn, banner)}, t.editor.view, width, height)
}
