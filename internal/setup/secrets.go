package setup

import (
	"strings"

	"github.com/spsauth/spsauth/model"
)

const testSecretSuffix = " (test)"

// testSecretRows ask for each stored secret among the rows, which the appliance never shows.
// The answers are used only for tests, and do not go into the draft.
func (g Guide) testSecretRows(among []model.Row) []model.Row {
	const help = "This is only for tests from this machine. Leave it empty to skip them."
	var rows []model.Row
	for _, stored := range among {
		if stored.Control == model.ControlSecret && stored.Value.Stored() {
			row := g.question(model.ControlSecret, g.testSecretKey(stored), help)
			row.Label = stored.Label + testSecretSuffix
			rows = append(rows, row)
		}
	}
	return rows
}

// testSecretKey names the answer for a stored secret. A RADIUS server's goes by its address and port, so
// that it follows the server when the list changes.
func (g Guide) testSecretKey(stored model.Row) string {
	if stored.Entry == nil {
		return stored.Path.String()
	}
	server := g.Draft.Document(stored.Resource).Get(stored.Entry...)
	return "secret of " + server.Get("address", "value").Text() + ":" + server.Get("port").Text()
}

func isTestSecretRow(row model.Row) bool {
	return row.Resource == "" && strings.HasSuffix(row.Label, testSecretSuffix)
}

// settingsToTest returns the settings with the secrets that were typed for tests.
func (g Guide) settingsToTest() model.Value {
	draft := g.Draft
	for _, row := range draft.StoredSecrets(model.SettingsResource) {
		typed := g.answers[g.testSecretKey(row)]
		if !typed.Secret().Empty() {
			draft = draft.Supply(row, typed)
		}
	}
	return draft.Document(model.SettingsResource)
}
