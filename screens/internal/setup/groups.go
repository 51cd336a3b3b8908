package setup

import (
	"slices"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// groupActions open the list of groups. Enter does so only once, and then moves on as on any other row.
func (p *page) groupActions(row model.Row) []ui.Action {
	keys := p.sh.Keys
	open := func() { p.pickGroups(row) }
	shown := keys.Enter
	if slices.Equal(p.listed, row.Path) {
		shown = keys.Tick
	}
	return []ui.Action{{Key: shown, Hint: "choose groups", Do: open}, {Key: keys.Choose, Do: open}}
}

// pickGroups shows the check list that the Users tab has: each group with what it grants.
func (p *page) pickGroups(row model.Row) {
	p.listed = row.Path
	choices := p.room.current().Groups(row)
	if len(choices) == 0 {
		p.sh.Notices.Say(ui.Warn, "There are no groups to choose from. You can add one in the editor's Users tab.")
		return
	}
	keep := func() {
		p.room.keep(p.room.current().SetGroups(row, choices))
		p.form.Refresh()
	}
	menu := widget.Menu{Title: "Groups", Verb: "done", Help: row.Help, Done: keep}
	for i, choice := range choices {
		item := widget.MenuItem{Key: choice.Name, Text: choice.Grants, Ticked: &choices[i].Ticked}
		menu.Items = append(menu.Items, item)
	}
	widget.ShowMenu(p.sh, menu)
}
