package workflow

import (
	"context"
	"time"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/model"
)

// saysYes is [script.agrees] for a question after which no goes on, and leaving it cancels the flow.
func (s *script) saysYes(q Question) (bool, error) {
	q.Kind = AskChoice
	q.Options = []string{"No", "Yes"}
	answer, err := s.ask(q)
	return err == nil && answer.Choice == Yes, err
}

// completeChain fetches a directory's missing CA, if its certificate says from where and the person agrees.
func (s *script) completeChain(chain probe.CAChain) (probe.CAChain, error) {
	if chain.IssuerURL() == "" {
		return chain, nil
	}
	agreed, err := s.saysYes(Question{
		Title: "The directory's CA is missing",
		Why: []string{
			model.Printable("A directory answered. " + setup.MissingCA(chain)),
			model.Printable(setup.FetchOffer(chain)),
		},
		Prompt: "Fetch the CA?",
	})
	if !agreed {
		return chain, err
	}
	return fetch(s, "Fetching the CA", func(ctx context.Context) (probe.CAChain, error) {
		return chain.Fetch(ctx, s.Network), ctx.Err()
	})
}

// trustsDirectoryCA shows the top of a chain and asks. It reports false if there is nothing to show.
func (s *script) trustsDirectoryCA(summary string, chain probe.CAChain) (bool, error) {
	top := chain.Top()
	if top == nil {
		return false, nil
	}
	digest := model.Fingerprint(top)
	return s.saysYes(Question{
		Title: "The directory's CA",
		Why:   []string{summary},
		Facts: []Fact{
			{Name: "Subject", Value: model.Printable(top.Subject.String())},
			{Name: "From", Value: model.Printable(chain.Source)},
			{Name: "Valid", Value: top.NotBefore.Format(time.DateOnly) + " to " + top.NotAfter.Format(time.DateOnly)},
			{Name: "SHA-256", Value: digest[0]},
			{Value: digest[1]},
		},
		Prompt: "Ask the directory's administrator to confirm the fingerprint. Trust this CA?",
	})
}
