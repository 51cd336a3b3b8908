package screens

import (
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// loginTab is the login settings.
type loginTab struct{ *editor }

func newLoginTab(a *app) *loginTab { return &loginTab{newEditor(a, model.SettingsResource)} }

func (t *loginTab) shown() { t.refresh(false) }

func (t *loginTab) readable() bool { return t.draft.Live(t.resource).Exists() }

func (t *loginTab) actions() []ui.Action {
	if !t.readable() {
		return t.leavingList()
	}
	return append([]ui.Action{t.toTabs(), {Key: t.keys.setup, Do: func() { openSetup(t.app) }}}, t.editor.actions()...)
}

func (t *loginTab) view(width, height int) ui.Page {
	if !t.readable() {
		return ui.Page{Lines: t.marked(ui.Warn, "The login settings could not be read: that needs read access to AAA (/special/auth).", width)}
	}
	if t.guide == nil && (t.readOnly() || !model.Factory(t.draft.Live(t.resource))) {
		return t.editor.view(width, height)
	}
	banner := "These are factory settings. " + t.keys.setup.Label() + " sets the login up step by step."
	if t.guide != nil {
		banner = t.keys.setup.Label() + " goes back to the guided set-up."
	}
	page := t.editor.view(width, height-1)
	page.Lines = append([]string{"  " + t.theme.Paint(ui.Warn, banner)}, page.Lines...)
	return page
}

func (t *loginTab) reveal(resource string, at model.Path) bool {
	if resource != t.resource {
		return false
	}
	t.refresh(false)
	t.form.ShowAllFindings(true)
	t.form.Focus(at)
	return true
}

// jump closes every page and puts the cursor on a field, in whichever tab has it.
func (a *app) jump(resource string, at model.Path) {
	a.pages, a.onTabs = nil, false
	for i, tab := range a.tabs {
		if t, ok := tab.screen.(interface {
			reveal(resource string, at model.Path) bool
		}); ok && t.reveal(resource, at) {
			a.tab = i
			return
		}
	}
}
