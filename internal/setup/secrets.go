package setup

import (
	"strings"

	"github.com/spsauth/spsauth/model"
)

const testSecretSuffix = " (test)"

// testSecretRows ask for each stored secret among the rows, which the appliance never shows.
// The answers are used only for tests, and do not go into the draft.
func (g Guide) testSecretRows(among []model.Row) []model.Row {
	const help = "The appliance keeps its own. The tests here need it typed; empty skips them."
	var rows []model.Row
	for _, stored := range among {
		if stored.Control == model.ControlSecret && stored.Value.Stored() {
			row := g.question(model.ControlSecret, stored.Path.String(), help)
			row.Label = stored.Label + testSecretSuffix
			rows = append(rows, row)
		}
	}
	return rows
}

func isTestSecretRow(row model.Row) bool {
	return row.Resource == "" && strings.HasSuffix(row.Label, testSecretSuffix)
}

// settingsToTest returns the settings with the secrets that were typed for tests.
func (g Guide) settingsToTest() model.Value {
	draft := g.Draft
	for _, row := range draft.StoredSecrets(model.SettingsResource) {
		typed := g.answers[row.Path.String()]
		if !typed.Secret().Empty() {
			draft = draft.Supply(row, typed)
		}
	}
	return draft.Document(model.SettingsResource)
}
