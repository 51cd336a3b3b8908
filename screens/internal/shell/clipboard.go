package shell

import "github.com/spsauth/spsauth/ui"

// Clipboard is that of the user's terminal, which may be at the far end of SSH.
type Clipboard interface {
	SetClipboard(text string)
}

// SetClipboard sends the text to the terminal by OSC 52.
func (r *Runner) SetClipboard(text string) { r.Emit(r.Copier(text)) }

// CopyAction returns the key that copies text, which must never be a secret.
// what names the text, as in "the fingerprint".
func (sh Shell) CopyAction(what, text string) ui.Action {
	action := ui.Action{Key: sh.Keys.Copy, Hint: "copy", Rank: RankRest}
	if text == "" {
		action.Unavailable = "There is nothing here to copy."
	}
	action.Do = func() {
		sh.Clipboard.SetClipboard(text)
		// A terminal does not answer, and may be set to ignore the request.
		sh.Notices.Say(ui.Good, "Sent "+what+" to your terminal's clipboard.")
	}
	return action
}
