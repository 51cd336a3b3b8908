package appliance

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/model"
)

// Incomplete reports whether the findings of a draft depend on something that it has not read.
// [Appliance.Complete] reads that.
func (a *Appliance) Incomplete(draft model.Draft) bool {
	return changesAccounts(draft.Writes()) && !slices.Contains(draft.Collections(), model.GroupsCollection)
}

func changesAccounts(writes []model.Write) bool {
	return slices.ContainsFunc(writes, func(w model.Write) bool { return model.InLocalDatabase(w.Resource) })
}

// Complete returns the draft with what the review of its changes needs besides: for a change to users
// or groups all the others and the ACLs, and the names of the objects that it refers to.
func (a *Appliance) Complete(ctx context.Context, draft model.Draft) (model.Draft, error) {
	writes := draft.Writes()
	if changesAccounts(writes) {
		listing, err := a.readAccess(ctx, draft.Collections(), nil)
		if err != nil {
			return draft, err
		}
		if draft, err = a.WithSettings(ctx, listing.Into(draft)); err != nil {
			return draft, err
		}
	}
	if len(writes) > 0 {
		draft = a.withAccounting(ctx, draft)
	}
	return a.nameReferences(ctx, draft), nil
}
