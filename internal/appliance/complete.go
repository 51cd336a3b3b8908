package appliance

import (
	"context"
	"errors"
	"slices"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Incomplete reports whether the findings of a draft depend on something that it has not read.
// [Appliance.Complete] reads that.
func (a *Appliance) Incomplete(draft model.Draft) bool {
	lacksAccounts := changesAccounts(draft.Writes()) && !slices.Contains(draft.Collections(), model.GroupsCollection)
	return a.identityOwed.Load() || lacksAccounts || impact.NeedsLogins(draft) || impact.NeedsCAList(draft)
}

func changesAccounts(writes []model.Write) bool {
	return slices.ContainsFunc(writes, func(w model.Write) bool { return model.InLocalDatabase(w.Resource) })
}

// Complete returns the draft with what the review of its changes needs besides: for a change to users
// or groups all the others and the ACLs, for a change to any other object all that logins depend on,
// for X.509 login its CA list, and the names of the objects that it refers to.
func (a *Appliance) Complete(ctx context.Context, draft model.Draft) (model.Draft, error) {
	if err := a.IdentifyIfOwed(ctx); err != nil {
		return draft, err
	}
	draft, err := a.withLogins(ctx, draft)
	if err != nil {
		return draft, err
	}
	if impact.NeedsCAList(draft) {
		list := a.CAList(ctx, draft)
		if list.Exists() {
			draft = draft.Track(impact.CAList(draft), list)
		}
	}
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

// withLogins tracks the login settings, the login methods and what those refer to, if the changes
// call for that. What this account may not read is left out, which package impact takes for not known.
func (a *Appliance) withLogins(ctx context.Context, draft model.Draft) (model.Draft, error) {
	if !impact.NeedsLogins(draft) {
		return draft, nil
	}
	draft, err := a.WithSettings(ctx, draft)
	if err != nil || !draft.Live(model.SettingsResource).Exists() {
		return draft, err
	}
	if !slices.Contains(draft.Collections(), model.LoginMethodsCollection) && a.HasObjects(ctx, draft) {
		listing, err := a.ReadObjects(ctx, func(int, int) {})
		if err != nil && !errors.Is(err, sps.ErrForbidden) {
			return draft, err
		}
		draft = listing.Into(draft)
	}
	tried := map[string]bool{}
	for {
		unread := slices.DeleteFunc(impact.Unread(draft), func(resource string) bool { return tried[resource] })
		if len(unread) == 0 {
			return draft, nil
		}
		for _, resource := range unread {
			tried[resource] = true
			live, err := a.readIfThere(ctx, resource)
			if err != nil && !errors.Is(err, sps.ErrForbidden) && !errors.Is(err, errCollection) {
				return draft, err
			}
			draft = draft.Track(resource, live)
		}
	}
}
