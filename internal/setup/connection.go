package setup

import (
	"crypto/x509"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const askTrust = "Trust this CA"

func connectionRows(g Guide) []model.Row {
	rows := g.fieldRows(serversField, encryptionField, "backend.encryption.server_certificate_check")
	if !g.offersCA() {
		return rows
	}
	const help = "Yes puts it into the settings. With No, give the CA from a file below."
	question := g.choiceQuestion(askTrust, help, model.Bool(g.trustsOfferedCAs()),
		model.Choice{Value: model.Bool(false), Label: "No"},
		model.Choice{Value: model.Bool(true), Label: "Yes"})
	question.Depth = 1

	// The question goes above the row of the CA certificate, and after a yes takes its place.
	caRow := len(rows) - 1
	if g.trustsOfferedCAs() {
		return append(rows[:caRow], question)
	}
	return slices.Insert(rows, caRow, question)
}

func connectionNotes(g Guide) []Note {
	found := g.directory.discovery
	if g.discoveryFailed() {
		const advice = "No directory answered from this machine. Go back to try another name, or type the values."
		causes := problemNotes(found.Steps)
		firstCause := causes[:min(1, len(causes))]
		return append([]Note{warningNote(advice)}, firstCause...)
	}
	if len(found.Servers) == 0 {
		return nil // The draft's own server was kept, so nothing was searched.
	}
	notes := []Note{passNote(DescribeFound(found, g.accountsIn() == inAD))}
	if found.Encryption == "disabled" {
		notes = append(notes, warningNote(NoEncryption))
	}
	return append(notes, g.directoryCANotes()...)
}

func (g Guide) directoryCANotes() []Note {
	found := g.directory.discovery
	if len(found.Chain) == 0 || !g.needsCA() {
		return nil
	}
	var notes []Note
	if found.CAs.Problem != "" {
		notes = append(notes, warningNote(found.CAs.Problem))
	}
	top := found.CAs.Top()
	if top == nil {
		return append(notes, plainNote(MissingCA(found.CAs)+" "+
			"Ask the directory's administrator for that certificate, and give the file below."))
	}
	description := model.DescribeCertificates(model.Text(model.CertificatePEM(top)))
	origin := "It presents " + description + ". "
	if found.CAs.Source != probe.FromServer {
		origin = "Its CA, from " + found.CAs.Source + ", is " + description + ". "
	}
	notes = append(notes, plainNote(origin+
		"Trust that only if the directory's administrator confirms this SHA-256 fingerprint:"))
	for _, half := range model.Fingerprint(top) {
		notes = append(notes, plainNote(half))
	}
	return notes
}

func (g Guide) offeredCAs() []*x509.Certificate { return g.directory.discovery.CAs.Certificates() }

func (g Guide) offeredPEM() model.Value { return g.directory.discovery.CAs.PEM() }

// needsCA reports whether the settings check the server's certificate.
func (g Guide) needsCA() bool { return g.field(directoryCAField).Exists() }

func (g Guide) offersCA() bool { return g.needsCA() && len(g.offeredCAs()) > 0 }

func (g Guide) trustsOfferedCAs() bool { return g.field(directoryCAField).Equal(g.offeredPEM()) }

func (g Guide) withTrustInOfferedCAs(trust bool) Guide {
	switch {
	case trust:
		return g.withField(directoryCAField, g.offeredPEM())
	case g.trustsOfferedCAs():
		return g.withField(directoryCAField, model.Text(""))
	}
	return g // A CA from a file stays.
}
