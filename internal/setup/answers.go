package setup

import (
	"maps"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Set answers a row with a value: a choice, or certificates.
func (g Guide) Set(row model.Row, v model.Value) Guide {
	g.answerErrors = nil
	if row.Resource != "" {
		g.Draft = g.Draft.Set(row.Resource, row.Path, v)
		return g
	}
	key := row.Path[0]
	g = g.withAnswer(key, v)
	switch key {
	case askWhere:
		return g.withAccountsIn(v.Text())
	case askTrust:
		return g.withTrustInOfferedCAs(v.True())
	}
	return g
}

// Enter answers a row with what was typed.
func (g Guide) Enter(row model.Row, typed string) Guide {
	switch {
	case row.Resource != "":
		g.Draft = g.Draft.Enter(row, typed)
		return g
	case row.Control == model.ControlSecret:
		return g.Set(row, model.Password(model.NewSecret(typed)))
	}
	return g.Set(row, model.Text(typed))
}

// withAnswer copies the map, which earlier guides share.
func (g Guide) withAnswer(key string, v model.Value) Guide {
	answers := map[string]model.Value{}
	maps.Copy(answers, g.answers)
	answers[key] = v
	g.answers = answers
	return g
}

func (g Guide) answerText(key string) string { return strings.TrimSpace(g.answers[key].Text()) }

func (g Guide) withAnswerError(key, cause, fix string) Guide {
	g.answerErrors = append(slices.Clip(g.answerErrors), model.Finding{
		Severity: model.Error,
		Path:     model.Path{key},
		Label:    key,
		Cause:    model.Printable(cause),
		Fix:      fix,
	})
	return g
}

func (g Guide) withMissingAnswer(key, fix string) Guide {
	return g.withAnswerError(key, "This is required.", fix)
}

// question returns a row that is not a field of the settings. The key of its answer is also its label.
func (g Guide) question(control model.Control, key, help string) model.Row {
	row := model.Row{Path: model.Path{key}, Control: control, Label: key, Help: help, Value: g.answers[key]}
	row.Shown = model.Printable(row.Value.Text())
	switch control {
	case model.ControlSecret:
		row.Collection = model.PasswordsCollection
		if !row.Value.Secret().Empty() {
			row.Shown = "entered"
		}
	case model.ControlCertificates:
		row.Shown = model.DescribeCertificates(row.Value)
	}
	return row
}

// textQuestion shows an example while it is empty.
func (g Guide) textQuestion(key, example, help string) model.Row {
	row := g.question(model.ControlText, key, help)
	row.Example = example
	return row
}

func (g Guide) choiceQuestion(key, help string, current model.Value, choices ...model.Choice) model.Row {
	row := g.question(model.ControlChoice, key, help)
	row.Value = current
	row.Choices = choices
	for _, choice := range choices {
		if choice.Value.Equal(current) {
			row.Shown = choice.Label
		}
	}
	return row
}

func textChoice(value, label string) model.Choice {
	return model.Choice{Value: model.Text(value), Label: label}
}
