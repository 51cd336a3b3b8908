package setup

import (
	"maps"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Set answers a row with a value: a choice, or certificates.
func (g Guide) Set(row model.Row, v model.Value) Guide {
	if g.faults = nil; row.Resource != "" {
		g.Draft = g.Draft.Set(row.Resource, row.Path, v)
		return g
	}
	switch g = g.answer(row.Path[0], v); row.Path[0] {
	case askWhere:
		return g.placeAccounts(v.Text())
	case askTrust:
		return g.trust(v.True())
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

func (g Guide) answer(key string, v model.Value) Guide {
	if g.answers = maps.Clone(g.answers); g.answers == nil {
		g.answers = map[string]model.Value{}
	}
	g.answers[key] = v
	return g
}

// suggest answers a question that has not been answered.
func (g Guide) suggest(key, text string) Guide {
	if g.answers[key].Exists() {
		return g
	}
	return g.answer(key, model.Text(text))
}

func (g Guide) text(key string) string { return strings.TrimSpace(g.answers[key].Text()) }

// ask returns a row of the guide's own, whose answer is kept under its label.
func (g Guide) ask(control model.Control, label, help string) model.Row {
	row := model.Row{Path: model.Path{label}, Control: control, Label: label, Help: help, Value: g.answers[label]}
	switch row.Shown = model.Printable(row.Value.Text()); control {
	case model.ControlSecret:
		if row.Collection = model.PasswordsCollection; !row.Value.Secret().Empty() {
			row.Shown = "entered"
		}
	case model.ControlCertificates:
		row.Shown = model.DescribeCertificates(row.Value)
	}
	return row
}

func (g Guide) choose(label, help string, current model.Value, choices ...model.Choice) model.Row {
	row := g.ask(model.ControlChoice, label, help)
	row.Value, row.Choices = current, choices
	if i := slices.IndexFunc(choices, func(c model.Choice) bool { return c.Value.Equal(current) }); i >= 0 {
		row.Shown = choices[i].Label
	}
	return row
}

func option(value, label string) model.Choice {
	return model.Choice{Value: model.Text(value), Label: label}
}

func (g Guide) fault(key, cause, fix string) Guide {
	g.faults = append(slices.Clip(g.faults), model.Finding{Severity: model.Error, Path: model.Path{key}, Label: key, Cause: model.Printable(cause), Fix: fix})
	return g
}

func path(dotted string) model.Path { return strings.Split(dotted, ".") }

func (g Guide) get(dotted string) model.Value { return g.Draft.Document(settings).Get(path(dotted)...) }

func (g Guide) put(dotted string, v model.Value) Guide {
	g.Draft = g.Draft.Set(settings, path(dotted), v)
	return g
}

// fields returns the catalogue's own rows at or below the paths, in the form's order.
func (g Guide) fields(dotted ...string) []model.Row {
	return slices.DeleteFunc(g.Draft.Rows(settings), func(row model.Row) bool {
		return !slices.ContainsFunc(dotted, func(d string) bool { return row.Path.Within(path(d)) })
	})
}

func (g Guide) login() model.Login { return model.LoginOf(g.Draft.Document(settings)) }

func inDirectory(g Guide) bool { return g.login().Directory }

func byMethod(method string) func(Guide) bool {
	return func(g Guide) bool { return g.login().Method == method }
}

const forTestSuffix = " (test)"

func forTests(row model.Row) bool {
	return row.Resource == "" && strings.HasSuffix(row.Label, forTestSuffix)
}

// storedRows ask for the secrets among the rows that only the appliance has, for the checks alone.
func (g Guide) storedRows(among []model.Row) []model.Row {
	var rows []model.Row
	for _, stored := range among {
		if stored.Control == model.ControlSecret && stored.Value.Stored() {
			row := g.ask(model.ControlSecret, stored.Path.String(), "The appliance keeps its own. The tests here need it typed; empty skips them.")
			row.Label, row.Depth = stored.Label+forTestSuffix, 0
			rows = append(rows, row)
		}
	}
	return rows
}

// triable returns the settings with the secrets that were typed for the checks.
func (g Guide) triable() model.Value {
	draft := g.Draft
	for _, row := range draft.StoredSecrets(settings) {
		if typed := g.answers[row.Path.String()]; !typed.Secret().Empty() {
			draft = draft.Supply(row, typed)
		}
	}
	return draft.Document(settings)
}
