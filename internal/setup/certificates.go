package setup

import (
	"context"
	"crypto/x509"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

const (
	askListSource = "CA list"
	askListName   = "Name of the list"
	askListCAs    = "CA certificate"
	askSample     = "A user's certificate"

	existingList = "existing"
	newList      = "new"
)

// listSource is the user's answer. Until there is one, it is a new list only if there is none to choose.
func (g Guide) listSource() string {
	answer := g.answerText(askListSource)
	if answer != "" {
		return answer
	}
	lists := g.fieldRows(trustedCAField)[0].Choices
	if len(lists) == 0 && g.field(trustedCAField).Text() == "" {
		return newList
	}
	return existingList
}

func certificateRows(g Guide) []model.Row {
	const (
		sourceHelp = "A new list is created in the same commit, which needs the Policies privilege."
		nameHelp   = "Type a name for the list on the appliance, such as staff-ca."
		casHelp    = "Give the CA that issues your administrators' certificates, and any CA above it."
		sampleHelp = "Type the path of an administrator's certificate, or leave it empty to skip the test."
	)
	source := g.listSource()
	rows := []model.Row{g.choiceQuestion(askListSource, sourceHelp, model.Text(source),
		textChoice(existingList, "On the appliance"),
		textChoice(newList, "New, from a file"))}
	if source == newList {
		rows = append(rows,
			g.textQuestion(askListName, "staff-ca", nameHelp),
			g.question(model.ControlCertificates, askListCAs, casHelp))
	} else {
		rows = append(rows, g.fieldRows(trustedCAField)...)
	}
	return append(rows, g.textQuestion(askSample, "~/jsmith.pem", sampleHelp))
}

// TakesPath reports whether a row's answer is the path of a file on this machine.
func TakesPath(row model.Row) bool { return row.Resource == "" && row.Label == askSample }

// readCertificates adds the new CA list, if there is one, and reads the sample certificate.
func readCertificates(ctx context.Context, g Guide) Guide {
	if g.listSource() == newList {
		g = g.withoutAddedCAList().withNewCAList()
	} else if !g.field(trustedCAField).Equal(g.addedCAList) {
		g = g.withoutAddedCAList()
	}
	var err error
	sample := g.answerText(askSample)
	g.sampleCertificate, err = userfile.Await(ctx, func() ([]*x509.Certificate, error) { return certs.ChainAt(sample) })
	if err != nil {
		return g.withAnswerError(askSample, "This file cannot be used: "+err.Error()+".", "")
	}
	return g
}

func (g Guide) withNewCAList() Guide {
	name := g.answerText(askListName)
	switch {
	case name == "":
		return g.withMissingAnswer(askListName, "Enter a name.")
	case g.answerText(askListCAs) == "":
		return g.withMissingAnswer(askListCAs, "Give the CA's certificate.")
	}
	g.Draft, g.addedCAList = g.Draft.AddTrustedCAs(name, g.answers[askListCAs])
	g = g.withAnswer(askListSource, model.Text(newList))
	return g.withField(trustedCAField, g.addedCAList)
}

func (g Guide) withoutAddedCAList() Guide {
	if !g.addedCAList.Exists() {
		return g
	}
	resource := g.addedCAList.Collection() + "/" + g.addedCAList.Text()
	g.Draft = g.Draft.Replace(resource, model.Value{})
	g.addedCAList = model.Value{}
	return g
}

// nameFieldRows start with the name field, in whichever spelling the appliance uses.
func nameFieldRows(g Guide) []model.Row {
	return g.fieldRows("method.username_attribute", "method.dn", "method.admin_fallback")
}

// nameFieldNotes show what the sample certificate has in each field that can be chosen.
func nameFieldNotes(g Guide) []Note {
	if len(g.sampleCertificate) == 0 {
		return nil
	}
	var notes []Note
	row := nameFieldRows(g)[0]
	for _, choice := range row.Choices {
		name := probe.NameIn(g.settings().With(row.Path, choice.Value), g.sampleCertificate[0])
		switch {
		case name != "":
			notes = append(notes, passNote(choice.Label+" holds "+name+"."))
		case choice.Value.Equal(row.Value):
			notes = append(notes, warningNote(choice.Label+" is empty in the sample. Choose another field."))
		default:
			notes = append(notes, plainNote(choice.Label+" is empty in the sample."))
		}
	}
	return notes
}
