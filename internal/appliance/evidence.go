package appliance

import (
	"context"
	"errors"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Evidence is what a login test needs from the appliance. Each part is nil or absent if this account may
// not read it, or if the settings make no use of it.
type Evidence struct {
	ACLs     []model.ACL
	Accounts *model.Accounts // as the draft has them
	CAList   model.Value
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
	e.CAList = a.CAList(ctx, draft)
	return e, nil
}

// CAList returns the body of the draft's trusted CA list, which is absent if it cannot be read.
func (a *Appliance) CAList(ctx context.Context, draft model.Draft) model.Value {
	resource := impact.CAList(draft)
	if resource == "" {
		return model.Value{}
	}
	list := draft.Document(resource)
	if !list.Exists() {
		list, _ = a.Read(ctx, resource) // The login test says so if the list cannot be read.
	}
	return list
}
