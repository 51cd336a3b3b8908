package screens

import (
	"fmt"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// View draws the frame around the topmost screen and its dialog.
func (a *app) View() tea.View {
	v := tea.View{AltScreen: true}
	if a.width == 0 {
		return v
	}
	f := ui.Frame{
		Tab: a.tab, TabsFocused: a.top() == nil, Content: a.content,
		Notice: a.notice.text, NoticeRole: a.notice.role, Actions: a.drawnHints(),
	}
	f.Identity, f.Status = a.identity()
	for _, tab := range a.tabs {
		f.Tabs = append(f.Tabs, tab.title)
	}
	if len(a.pages) > 0 {
		f.Title = a.pages[len(a.pages)-1].title
	}
	if a.options.Demo != nil && len(a.dialogs) == 0 {
		f.Aside = a.keys.demo.Label() + " demo accounts"
	}
	v.Content = a.theme.Draw(f, a.width, a.height)
	return v
}

func (a *app) content(width, height int) ui.Page {
	var page ui.Page
	if len(a.pages) > 0 {
		page = a.pages[len(a.pages)-1].view(width, height)
	} else {
		page = a.tabs[a.tab].view(width, height)
	}
	if len(a.dialogs) > 0 {
		dialog := a.dialogs[len(a.dialogs)-1]
		return a.theme.Dialog(page, dialog.title, width, height, dialog.view)
	}
	return page
}

// identity says where the user is and whether they can write.
func (a *app) identity() (parts []string, status string) {
	t := a.theme
	if a.workspace == nil {
		return nil, ""
	}
	who := model.Printable(a.appliance.Target().Account()) + "@" + a.appliance.Name()
	if a.profile.Name != "" {
		who = model.Printable(a.profile.Name) + ": " + who
	}
	parts = append(parts, t.Badge(a.profile.Colour, who))
	if firmware := a.appliance.Firmware(); firmware != "" {
		parts = append(parts, t.Paint(ui.Muted, "SPS "+firmware))
	}
	if a.options.Demo != nil {
		status = t.Paint(ui.Warn, "simulated") + "  "
	}
	if a.readOnly() {
		return parts, status + t.Paint(ui.Warn, "read-only")
	}
	// The count follows every character, so it is unpainted and of one width: that makes it cheap to redraw.
	mark, count := " ", "no changes"
	if len(a.changes) > 0 {
		count = ui.Count(len(a.changes), "change")
	}
	if len(a.changes) > 0 && (a.held.marked || !a.holding()) {
		mark = t.Mark(ui.Edited)
	}
	return parts, fmt.Sprintf("%s%s %-10s", status, mark, count)
}

// text wraps a paragraph within the margins of a page or dialog.
func (a *app) text(role ui.Role, text string, width int) []string {
	return a.theme.Paragraph(role, "  ", text, width-2)
}

// marked is text with the symbol of its role before it.
func (a *app) marked(role ui.Role, text string, width int) []string {
	return a.theme.Paragraph(role, "  "+a.theme.Mark(role)+" ", text, width-2)
}

// busy is the line for work in progress.
func (a *app) busy(what string) string { return "  " + a.theme.Spinner(a.frame) + " " + what }
