package appliance

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Listing holds objects as they were read. It is separate from the draft, which may be edited meanwhile.
type Listing struct {
	items      map[string][]Item         // by collection
	standalone []Item                    // the objects that are in no collection
	choices    map[string][]model.Choice // by collection

	// Gaps say which parts this account may not read, and what it needs for them.
	Gaps []string
}

// Into returns the draft with the listed objects tracked.
func (l Listing) Into(draft model.Draft) model.Draft {
	for _, item := range l.standalone {
		if !draft.Live(item.Resource).Exists() {
			draft = draft.Track(item.Resource, item.Document)
		}
	}
	for collection, choices := range l.choices {
		draft = draft.Offer(collection, choices)
	}
	for _, collection := range slices.Sorted(maps.Keys(l.items)) {
		var resources []string
		var docs []model.Value
		for _, item := range l.items[collection] {
			resources = append(resources, item.Resource)
			docs = append(docs, item.Document)
		}
		draft = draft.TrackAll(collection, resources, docs)
	}
	return draft
}

// ACLs reads the ACLs, and remembers them for [Appliance.Situation].
func (a *Appliance) ACLs(ctx context.Context) ([]model.ACL, error) {
	rows, err := a.client.ACLs(ctx)
	if err != nil {
		return nil, err
	}
	return a.keepACLs(rows), nil
}

func (a *Appliance) keepACLs(rows []sps.ACL) []model.ACL {
	acls := make([]model.ACL, len(rows))
	for i, row := range rows {
		acls[i] = model.ACL(row)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.acls = acls
	return acls
}

// ReadAccess reads the ACLs and the local users and groups. A part that this account may not read is
// a gap; only if that leaves nothing is it an error. progress may be nil.
func (a *Appliance) ReadAccess(ctx context.Context, progress func(done, total int)) (Listing, error) {
	if err := a.IdentifyIfOwed(ctx); err != nil { // An export names the appliance, and the set-up needs its roles.
		return Listing{}, err
	}
	return a.readAccess(ctx, nil, progress)
}

// ChoicesInto is [Appliance.Choices]. If they are local users or groups it also adds them to a listing,
// so that a review need not read them again.
func (a *Appliance) ChoicesInto(ctx context.Context, l *Listing, collection string) ([]model.Choice, error) {
	items, err := a.List(ctx, collection, nil)
	if err != nil {
		return nil, err
	}
	if collection == model.UsersCollection || collection == model.GroupsCollection {
		if l.items == nil {
			l.items = map[string][]Item{}
		}
		l.items[collection] = items
	}
	return choicesOf(collection, items), nil
}

// readAccess is ReadAccess without the collections that the caller has already. With both of them, ACLs
// that have been read are not read again either.
func (a *Appliance) readAccess(ctx context.Context, has []string, progress func(done, total int)) (Listing, error) {
	const needs = " could not be read: that needs read access to AAA (/special/auth), as the group auth-view has."
	l := Listing{items: map[string][]Item{}}
	hasAccounts := slices.Contains(has, model.UsersCollection) && slices.Contains(has, model.GroupsCollection)
	if hasAccounts && a.Situation().ACLs != nil {
		return l, nil
	}
	_, aclErr := a.ACLs(ctx)
	if errors.Is(aclErr, sps.ErrForbidden) {
		l.Gaps = append(l.Gaps, "The ACLs"+needs)
	} else if aclErr != nil {
		return l, aclErr
	}
	alreadyRead := 0
	for _, collection := range []string{model.UsersCollection, model.GroupsCollection} {
		if slices.Contains(has, collection) {
			continue
		}
		var overall func(done, total int)
		if progress != nil {
			overall = func(done, total int) { progress(alreadyRead+done, alreadyRead+total) }
		}
		items, err := a.List(ctx, collection, overall)
		switch {
		case err != nil && aclErr != nil:
			return l, aclErr
		case errors.Is(err, sps.ErrForbidden):
			return Listing{Gaps: []string{"Local users and groups" + needs}}, nil
		case errors.Is(err, sps.ErrNotFound):
			const gap = "This appliance does not list local users and groups where spsauth expects them."
			return Listing{Gaps: []string{gap}}, nil
		case err != nil:
			return l, err
		}
		l.items[collection] = items
		alreadyRead = len(items)
	}
	return l, nil
}

// Access is who may do what on live, as far as the draft and the appliance have read it.
func (a *Appliance) Access(draft model.Draft) model.Access {
	accounts := draft.ResetAll().Accounts()
	login := model.LoginOf(draft.Live(model.SettingsResource))
	return model.NewAccess(a.Situation().ACLs, accounts, login)
}

// WithSettings returns the draft with the login settings tracked, if this account may read them.
func (a *Appliance) WithSettings(ctx context.Context, draft model.Draft) (model.Draft, error) {
	if draft.Live(model.SettingsResource).Exists() {
		return draft, nil
	}
	live, err := a.Read(ctx, model.SettingsResource)
	if errors.Is(err, sps.ErrForbidden) {
		return draft, nil
	}
	return draft.Track(model.SettingsResource, live), err
}
