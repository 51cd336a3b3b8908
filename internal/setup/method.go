package setup

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const (
	askSource   = "CA list"
	askListName = "Name of the list"
	askListCAs  = "CA certificate"
	askSample   = "A user's certificate"

	stepRADIUS       = "radius"
	stepCertificates = "certificates"

	newList = "new"
)

func methodSteps() []step {
	return []step{
		{
			id: stepRADIUS, title: "RADIUS servers", applies: byMethod("radius"), doing: "Trying the servers", leave: tryServers,
			why: "They check the passwords. Each must know the appliance as a client, by the same shared secret.",
			rows: func(g Guide) []model.Row {
				rows := g.fields("method.authentication_protocol", "method.servers")
				return append(rows, g.storedRows(rows)...)
			},
		},
		{
			id: stepCertificates, title: "Certificates", applies: byMethod("x509"), rows: certificateRows, leave: readCertificates,
			why: "Only certificates from a CA that you name here can log in. A sample shows where yours keep the user's name.",
		},
		{
			id: "name", title: "The name in the certificate", applies: byMethod("x509"), notes: nameNotes,
			why:  "The appliance takes the user's name from one field. With admin fallback on, admin's password still works if certificates fail.",
			rows: func(g Guide) []model.Row { return slices.Concat(g.nameField(), g.fields("method.admin_fallback")) },
		},
		{
			id: "rules", title: "Password rules", arrive: presetRules,
			why:     "They apply to passwords that are set from now on. These values are a sound start.",
			applies: func(g Guide) bool { return g.login() == model.Login{Method: "passwd"} },
			rows:    func(g Guide) []model.Row { return g.fields("backend")[1:] },
		},
		administratorsStep(),
	}
}

// presetRules asks for strong passwords rather than for changing them often, unless someone has set rules before.
func presetRules(_ context.Context, g Guide) Guide {
	if live := g.Draft.Live(settings); g.preset || model.LoginOf(live) == g.login() && !model.Factory(live) {
		return g
	}
	g.preset = true
	return g.put("backend.minimum_password_strength", model.Text("strong")).put("backend.cracklib_enabled", model.Bool(true))
}

func (g Guide) createsList() bool {
	return g.text(askSource) == newList || g.text(askSource) == "" && len(g.fields("method.trusted_ca")[0].Choices) == 0 && g.get("method.trusted_ca").Text() == ""
}

func certificateRows(g Guide) []model.Row {
	source := map[bool]string{true: newList, false: "existing"}[g.createsList()]
	rows := []model.Row{g.choose(askSource, "A new list is created in the same commit, which needs the Policies privilege.", model.Text(source),
		option("existing", "On the appliance"), option(newList, "New, from a file"))}
	if g.createsList() {
		rows = append(rows,
			g.ask(model.ControlText, askListName, "What the list is called on the appliance, such as staff-ca."),
			g.ask(model.ControlCertificates, askListCAs, "The CA that issues your administrators' certificates, with any above it."))
	} else {
		rows = append(rows, g.fields("method.trusted_ca")...)
	}
	return append(rows, g.ask(model.ControlText, askSample, "The path of an administrator's certificate file. Empty skips the test."))
}

func (g Guide) withoutNewList() Guide {
	if mine := g.caList; mine.Exists() {
		g.Draft, g.caList = g.Draft.Replace(mine.Collection()+"/"+mine.Text(), model.Value{}), model.Value{}
	}
	return g
}

func readCertificates(_ context.Context, g Guide) Guide {
	if g.createsList() || !g.get("method.trusted_ca").Equal(g.caList) {
		g = g.withoutNewList()
	}
	switch {
	case !g.createsList():
	case g.text(askListName) == "":
		g = g.fault(askListName, "This is required.", "Enter a name.")
	case g.text(askListCAs) == "":
		g = g.fault(askListCAs, "This is required.", "Give the CA's certificate.")
	default:
		g.Draft, g.caList = g.Draft.AddTrustedCAs(g.text(askListName), g.answers[askListCAs])
		g = g.answer(askSource, model.Text(newList)).put("method.trusted_ca", g.caList)
	}
	var err error
	if g.sample, err = certs.ChainAt(g.text(askSample)); err != nil {
		return g.fault(askSample, "It cannot be used: "+err.Error()+".", "")
	}
	return g
}

func (g Guide) nameField() []model.Row { return g.fields("method.username_attribute", "method.dn") }

func nameNotes(g Guide) []Note {
	if len(g.sample) == 0 {
		return nil
	}
	var notes []Note
	row := g.nameField()[0]
	for _, choice := range row.Choices {
		if name := probe.NameIn(g.Draft.Document(settings).With(row.Path, choice.Value), g.sample[0]); name != "" {
			notes = append(notes, Note{probe.Pass, choice.Label + " holds " + name + "."})
		} else if choice.Value.Equal(row.Value) {
			notes = append(notes, Note{probe.Warning, choice.Label + " is empty in the sample. Choose another field."})
		} else {
			notes = append(notes, Note{Text: choice.Label + " is empty in the sample."})
		}
	}
	return notes
}
