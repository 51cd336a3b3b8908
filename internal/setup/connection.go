package setup

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/internal/pki"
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
	kind := "an LDAP directory"
	if g.accountsIn() == inAD {
		kind = "Active Directory"
	}
	notes := []Note{passNote(fmt.Sprintf("Found %s, %s.", kind, cmp.Or(found.BaseDN, "which names no base DN")))}
	if found.Encryption == "disabled" {
		const advice = "It offers neither TLS nor STARTTLS. Give it a certificate first, or choose None."
		notes = append(notes, warningNote(advice))
	}
	return append(notes, g.directoryCANotes()...)
}

func (g Guide) directoryCANotes() []Note {
	chain := g.directory.discovery.Chain
	if len(chain) == 0 || !g.needsCA() {
		return nil
	}
	offered := g.offeredCAs()
	if len(offered) == 0 {
		issuer := cmp.Or(chain[0].Issuer.CommonName, chain[0].Issuer.String())
		return []Note{plainNote("It does not present its CA, " + issuer + ". " +
			"Ask the directory's administrator for that certificate, and give the file below.")}
	}
	top := offered[len(offered)-1]
	description := model.DescribeCertificates(model.Text(model.CertificatePEM(top)))
	notes := []Note{plainNote("It presents " + description + ". " +
		"Trust that only if the directory's administrator confirms this SHA-256 fingerprint:")}
	for _, half := range model.Fingerprint(top) {
		notes = append(notes, plainNote(half))
	}
	return notes
}

// offeredCAs returns the CAs that the server presented above its certificate, or that certificate if it
// is self-signed. Each is signed by the next, so the fingerprint of the last vouches for them all.
func (g Guide) offeredCAs() []*x509.Certificate {
	presented := g.directory.discovery.Chain
	if len(presented) == 0 {
		return nil
	}
	own := presented[0]
	chain := []*x509.Certificate{own}
	for {
		last := chain[len(chain)-1]
		issuer := slices.IndexFunc(presented, func(c *x509.Certificate) bool {
			return !slices.ContainsFunc(chain, c.Equal) && pki.Issued(c, last)
		})
		if issuer < 0 {
			break
		}
		chain = append(chain, presented[issuer])
	}
	if len(chain) == 1 && pki.SignedBy(own, own) {
		return chain
	}
	return chain[1:]
}

func (g Guide) offeredPEM() model.Value { return model.Text(model.CertificatePEM(g.offeredCAs()...)) }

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
