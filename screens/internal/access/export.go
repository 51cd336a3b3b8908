package access

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// export saves what the filter leaves of the current view.
func (t *tab) export() {
	records := t.visibleRecords()
	gaps := t.source.Gaps()
	ask := widget.PathPrompt{
		Title: "Export",
		Intro: "Saves what the list shows, " + ui.Count(len(records), "line") +
			": CSV or JSON by the name's ending, otherwise a table.",
		Suggested: "access.csv",
	}
	widget.SaveFile(t.sh, ask, func(path string) []byte {
		format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
		return ui.Export(records, gaps, format)
	})
}

func (t *tab) visibleRecords() []ui.Record {
	if t.view == byPrivilege {
		shown := map[string]bool{}
		for _, i := range t.browser.Visible() {
			shown[t.access.Privileges[i].Object] = true
		}
		all := ui.Records(t.access.Groups, false)
		return slices.DeleteFunc(all, func(r ui.Record) bool { return !shown[r.Object] })
	}
	all := t.access.Groups
	if t.view == byUser {
		all = t.access.Users
	}
	var holders []model.Holder
	for _, i := range t.browser.Visible() {
		holders = append(holders, all[i])
	}
	return ui.Records(holders, t.view == byUser)
}
