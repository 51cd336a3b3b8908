package appliance

import (
	"context"
	"crypto/x509"
	"errors"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Evidence is what a login test needs from the appliance. Each part is nil if this account may
// not read it, or if the settings make no use of it.
type Evidence struct {
	ACLs        []model.ACL
	Accounts    *model.Accounts // as the draft has them
	Authorities []*x509.Certificate
}

// Evidence reads what a login test of one resource of the draft needs.
func (a *Appliance) Evidence(ctx context.Context, draft model.Draft, resource string) (e Evidence, err error) {
	login := model.LoginOf(draft.Document(resource))
	if login.Method == "" || login.Directory {
		e.ACLs, err = a.ACLs(ctx)
	} else {
		var listing Listing
		listing, err = a.ReadAccess(ctx, nil)
		accounts := listing.Into(draft).Accounts()
		if len(accounts.Users) > 0 {
			e.Accounts = &accounts
		}
		e.ACLs = a.Situation().ACLs
	}
	if err != nil && !errors.Is(err, sps.ErrForbidden) {
		return e, err
	}
	e.Authorities = a.Authorities(ctx, draft)
	return e, nil
}

// Authorities returns the CAs of the draft's trusted CA list, or nil if it has none that can be read.
func (a *Appliance) Authorities(ctx context.Context, draft model.Draft) []*x509.Certificate {
	ca := draft.Document(model.SettingsResource).Get("method", "trusted_ca")
	if ca.Kind() != model.KindReference {
		return nil
	}
	resource := ca.Collection() + "/" + ca.Text()
	list := draft.Document(resource)
	if !list.Exists() {
		list, _ = a.Read(ctx, resource) // The login test says so if the list cannot be read.
	}
	return model.Certificates(list)
}
