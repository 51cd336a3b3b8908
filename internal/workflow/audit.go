package workflow

import (
	"context"
	"crypto/x509"
	"errors"
	"net/http"
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const webInterfaceResource = "management/webinterface"

// AuditFacts reads all that the audit looks at but the directories, by GET alone. A part that this account
// may not read is absent. It is an error if it may read nothing of AAA.
func (s *Session) AuditFacts(ctx context.Context) (audit.Facts, error) {
	everything, err := s.Appliance.ReadEverything(ctx)
	if err != nil {
		return audit.Facts{}, err
	}
	return s.auditFactsOf(ctx, everything)
}

func (s *Session) auditFactsOf(ctx context.Context, live appliance.Everything) (facts audit.Facts, err error) {
	facts = audit.Facts{Now: s.Appliance.Clock().Now(), Draft: live.Draft, HasObjects: live.HasObjects}
	facts.Refused = slices.Clone(live.Unread)
	if live.ACLs.Exists() {
		facts.ACLs = s.Appliance.Situation().ACLs
	}
	if facts.WebInterface, err = s.readIfAllowed(ctx, webInterfaceResource); err != nil {
		return audit.Facts{}, err
	}
	if err = s.addIdentities(ctx, &facts); err != nil {
		return audit.Facts{}, err
	}
	unsettled, complete := s.Appliance.Unsettled()
	facts.Unsettled = unsettled
	facts.HistoryKnown = complete || len(unsettled) > 0
	return facts, nil
}

// readIfAllowed returns an absent document for a resource that the appliance lacks, or does not show to
// this account.
func (s *Session) readIfAllowed(ctx context.Context, resource string) (model.Value, error) {
	doc, err := s.Appliance.Read(ctx, resource)
	if isWithheld(err) {
		return model.Value{}, nil
	}
	return doc, err
}

func isWithheld(err error) bool {
	reply, answered := errors.AsType[*sps.APIError](err)
	neverShown := answered && reply.Status == http.StatusMethodNotAllowed
	return neverShown || errors.Is(err, sps.ErrForbidden) || errors.Is(err, sps.ErrNotFound)
}

// addIdentities reads the certificates of the client identities that the facts' draft refers to.
// Each identity's own certificate comes first.
func (s *Session) addIdentities(ctx context.Context, facts *audit.Facts) error {
	facts.Identities = map[string][]*x509.Certificate{}
	for _, resource := range facts.Draft.Resources() {
		if model.InLocalDatabase(resource) {
			continue
		}
		for _, v := range facts.Draft.Document(resource).Leaves() {
			if !v.Stored() || v.Collection() != model.X509Collection {
				continue
			}
			identity := model.X509Collection + "/" + v.Text()
			doc, err := s.Appliance.Read(ctx, identity)
			switch {
			case errors.Is(err, sps.ErrForbidden):
				facts.Refused = append(facts.Refused, identity)
			case err != nil && !isWithheld(err):
				return err
			}
			own := model.Certificates(doc.Get("certificate"))
			if len(own) > 0 {
				facts.Identities[v.Text()] = append(own, model.Certificates(doc.Get("issuer_chain"))...)
			}
		}
	}
	return nil
}
