package screens

import (
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// View draws the frame around the topmost screen and its dialog.
func (a *app) View() tea.View {
	view := tea.View{AltScreen: true}
	if a.width == 0 {
		return view
	}
	frame := ui.Frame{
		Tabs:        a.row.titles(),
		Tab:         a.row.index,
		TabsFocused: a.nav.focused() == nil,
		Content:     a.content,
		Notice:      a.notices.current.text,
		NoticeRole:  a.notices.current.role,
		Actions:     a.actions(),
	}
	if a.rooms != nil {
		frame.Identity = a.identity()
		frame.Status = a.status()
	}
	if a.nav.topPage() != nil {
		frame.Title = a.nav.topPage().Title()
	}
	frame.Aside = a.aside()
	view.Content = a.sh.Draw.Theme.Draw(frame, a.width, a.height)
	return view
}

// aside names the keys that work everywhere and have no place in the hint row.
func (a *app) aside() string {
	if a.nav.inDialog() {
		return ""
	}
	var keys []string
	if a.nav.topPage() == nil {
		keys = append(keys, fmt.Sprintf("alt+1..%d tabs", len(a.row.tabs)))
	}
	if a.options.Demo != nil {
		keys = append(keys, a.sh.Keys.Demo.Label()+" demo")
	}
	return strings.Join(keys, "   ")
}

func (a *app) content(width, height int) ui.Page {
	var page ui.Page
	if a.nav.topPage() != nil {
		page = a.nav.topPage().View(width, height)
	} else {
		page = shell.Below(a.endingLine(), a.row.current().View, width, height)
	}
	if dialog, ok := a.nav.topDialog(); ok {
		return a.sh.Draw.Theme.Dialog(page, dialog.title, width, height, dialog.screen.View)
	}
	return page
}

// endingLine is shown above every tab.
func (a *app) endingLine() []string {
	if a.start.ending == "" {
		return nil
	}
	theme := a.sh.Draw.Theme
	return []string{"  " + theme.Mark(ui.Warn) + " " + theme.Paint(ui.Warn, a.start.ending)}
}

// identity says where the user is.
func (a *app) identity() []string {
	theme := a.sh.Draw.Theme
	appliance, profile := a.rooms.session.Appliance, a.rooms.session.Profile
	who := model.Printable(appliance.Target().Account()) + "@" + appliance.Name()
	if profile.Name != "" {
		who = model.Printable(profile.Name) + ": " + who
	}
	parts := []string{theme.Badge(profile.Colour, who)}
	if appliance.Firmware() != "" {
		parts = append(parts, theme.Paint(ui.Muted, "SPS "+appliance.Firmware()))
	}
	return parts
}

// status says whether the user can write, and how much is uncommitted.
func (a *app) status() string {
	theme := a.sh.Draw.Theme
	status := ""
	if a.options.Demo != nil {
		status = theme.Paint(ui.Warn, "simulated") + "  "
	}
	changes := a.rooms.draft.Count()
	switch {
	case a.rooms.draft.ReadOnly():
		return status + theme.Paint(ui.Warn, "read-only")
	case changes == 0:
		return status + "  " + theme.Paint(ui.Muted, "no changes")
	}
	count := fmt.Sprintf("%-10s", ui.Count(changes, "change")) // as wide as "no changes", so that nothing shifts
	return status + theme.Mark(ui.Edited) + " " + theme.Paint(ui.Edited, count)
}
