package widget

import (
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// WhyDeleted returns why an item that the draft deletes cannot be edited, or "" for any other item.
func WhyDeleted(keys *shell.Keys, action model.Action) string {
	if action != model.Removed {
		return ""
	}
	return "The draft deletes this. " + keys.Reset.Label() + " keeps it."
}

// WhyNoReset returns why an item that the draft leaves alone cannot be reset, or "" for any other item.
func WhyNoReset(action model.Action) string {
	if action != "" {
		return ""
	}
	return "You have not changed this."
}

// DeletedDetail is a browser's detail for an item that the draft deletes.
func DeletedDetail(sh shell.Shell, title string, width int) []string {
	note := "The commit deletes it. " + sh.Keys.Reset.Label() + " keeps it."
	return append(sh.Draw.Text(ui.Strong, title, width), sh.Draw.Text(ui.Edited, note, width)...)
}
