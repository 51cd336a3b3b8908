package setup

import (
	"context"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const askFetch = "Fetch the missing CA"

// MissingCA says which CA a chain lacks.
func MissingCA(chain probe.CAChain) string {
	return "It does not present its CA, " + chain.Missing() + "."
}

// FetchOffer says what a yes to fetching a chain's missing CA would do.
func FetchOffer(chain probe.CAChain) string {
	return "Its certificate says that the CA is at " + chain.IssuerURL() + ". " +
		"spsauth can fetch it, and any CA above it from the address that each names. " +
		"You see the fingerprint before anything is trusted."
}

// offersFetch reports whether the directory at the typed address names a URL for a CA that is missing.
func (g Guide) offersFetch() bool {
	return g.answerText(askServer) == g.directory.address && g.directory.discovery.CAs.IssuerURL() != ""
}

func issuerNotes(g Guide) []Note {
	if !g.offersFetch() {
		return nil
	}
	chain := g.directory.discovery.CAs
	return []Note{plainNote(MissingCA(chain) + " " + FetchOffer(chain))}
}

func (g Guide) issuerRows() []model.Row {
	notes := issuerNotes(g)
	if len(notes) == 0 {
		return nil
	}
	from := model.Printable(g.directory.discovery.CAs.IssuerURL())
	return []model.Row{g.choiceQuestion(askFetch, model.Printable(notes[0].Text), g.answers[askFetch],
		model.Choice{Value: model.Bool(false), Label: "No"},
		model.Choice{Value: model.Bool(true), Label: "Yes, from " + from})}
}

// askAboutIssuer makes going on lead to this step again, if the search has brought up a question.
// A yes that was given for another directory does not count.
func (g Guide) askAboutIssuer() Guide {
	g = g.withAnswer(askFetch, model.Bool(false))
	if g.offersFetch() {
		return g.moveTo(g.position - 1)
	}
	return g
}

func (g Guide) fetchIssuer(ctx context.Context) Guide {
	if g.offersFetch() && g.answers[askFetch].True() {
		g.directory.discovery.CAs = g.directory.discovery.CAs.Fetch(ctx, g.Network)
	}
	return g
}
