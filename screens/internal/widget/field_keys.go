package widget

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// takeInField offers a key or paste to a form's focused field. With nothing to complete, Tab is not taken.
func takeInField(sh shell.Shell, form *ui.Form, msg tea.Msg, apply func(ui.Edit)) bool {
	if shell.Pressed(msg, sh.Keys.Complete) {
		return form.Complete(apply)
	}
	return form.Update(msg, apply)
}

// fillingActions is [shell.Keys.Filling], with Tab given to the completion while there is one.
func fillingActions(sh shell.Shell, form *ui.Form, apply func(ui.Edit)) []ui.Action {
	actions := sh.Keys.Filling(form)
	if !form.CanComplete() {
		return actions
	}
	completes := func(name string) bool { return slices.Contains(sh.Keys.Complete.Names, name) }
	actions[0].Key.Names = slices.DeleteFunc(slices.Clone(actions[0].Key.Names), completes)
	complete := ui.Action{Key: sh.Keys.Complete, Hint: "complete", Do: func() { form.Complete(apply) }}
	return append(actions, complete)
}

// copyRowAction copies a row's value as it is shown, or the fingerprints of its certificates, a line each.
func copyRowAction(sh shell.Shell, row model.Row) ui.Action {
	var fingerprints []string
	if HoldsCertificates(row) {
		for _, certificate := range model.Certificates(row.Value) {
			halves := model.Fingerprint(certificate)
			fingerprints = append(fingerprints, halves[0]+halves[1])
		}
	}
	switch {
	case len(fingerprints) > 1:
		return copyInForm(sh, "the SHA-256 fingerprints", strings.Join(fingerprints, "\n"))
	case len(fingerprints) == 1:
		return copyInForm(sh, "the SHA-256 fingerprint", fingerprints[0])
	case holdsSecret(row):
		action := copyInForm(sh, "", "")
		action.Unavailable = "A secret is never copied."
		return action
	case !row.Value.Exists() || row.Value.Equal(model.Text("")):
		return copyInForm(sh, "", "") // Shown may stand in for a value
	}
	action := copyInForm(sh, "the value", row.Shown)
	action.Hint = "" // on every row, it would push out keys that are needed more
	return action
}

func holdsSecret(row model.Row) bool {
	return row.Control == model.ControlSecret || row.Value.Kind() == model.KindSecret || row.Value.Stored() ||
		strings.Contains(row.Shown, "PRIVATE KEY")
}

// copyInForm is the copy key without its letter, which in a form is text.
func copyInForm(sh shell.Shell, what, text string) ui.Action {
	action := sh.CopyAction(what, text)
	action.Key.Names = action.Key.Names[:1]
	return action
}
