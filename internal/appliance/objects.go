package appliance

import (
	"context"
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const accountingResource = "management/accounting"

// SettingsShowObjects reports whether the shape of the login settings is enough to tell that
// [Appliance.HasObjects] is true.
func SettingsShowObjects(draft model.Draft) bool {
	live := draft.Live(model.SettingsResource)
	return live.Exists() && !model.Triable(model.SettingsResource, live)
}

// HasObjects reports whether the appliance keeps its login settings as separate objects, as firmware
// 7 and 8 do. It goes by what is returned, never by the version number.
func (a *Appliance) HasObjects(ctx context.Context, draft model.Draft) bool {
	if SettingsShowObjects(draft) {
		return true
	}
	node, _ := a.client.Get(ctx, "aaa") // Without the list, the settings decide.
	return slices.ContainsFunc(node.Items, func(item sps.Node) bool {
		return "aaa/"+item.Key == model.LoginMethodsCollection || "aaa/"+item.Key == model.LDAPServersCollection
	})
}

// ReadObjects reads everything under aaa but the ACLs and the local database, and the accounting
// settings where they exist. What this account may not read is a gap.
func (a *Appliance) ReadObjects(ctx context.Context, progress func(done, total int)) (Listing, error) {
	l := Listing{items: map[string][]Item{}, choices: map[string][]model.Choice{}}
	node, err := a.client.Get(ctx, "aaa")
	if err != nil {
		return l, err
	}
	waiting := []string{accountingResource}
	for _, item := range node.Items {
		if item.Key != "acls" && item.Key != "local_database" {
			waiting = append(waiting, path.Join("aaa", item.Key))
		}
	}
	const maxDepth = 5
	for done := 0; done < len(waiting); done++ {
		progress(done, len(waiting))
		resource := waiting[done]
		doc, items, err := a.Browse(ctx, resource)
		switch {
		case errors.Is(err, sps.ErrForbidden):
			l.Gaps = append(l.Gaps, "This account may not read "+model.Printable(resource)+".")
		case errors.Is(err, sps.ErrNotFound):
		case err != nil:
			return l, err
		case doc.Exists():
			l.standalone = append(l.standalone, Item{Resource: resource, Document: doc})
		default:
			l.items[resource] = items
		}
		for _, item := range items {
			if !item.Document.Exists() && strings.Count(item.Resource, "/") < maxDepth {
				waiting = append(waiting, item.Resource)
			}
		}
	}
	a.addChoices(ctx, l)
	return l, nil
}

// addChoices adds to a listing the collections that its objects refer to, for their pick-lists. If one
// may not be read, the user types the key instead.
func (a *Appliance) addChoices(ctx context.Context, l Listing) {
	items := slices.Concat(slices.Collect(maps.Values(l.items))...)
	items = append(items, l.standalone...)
	for _, item := range items {
		for _, v := range item.Document.Leaves() {
			collection := v.Collection()
			if v.Kind() != model.KindReference || v.Stored() || collection == "" {
				continue
			}
			_, tracked := l.items[collection]
			_, listed := l.choices[collection]
			if !tracked && !listed {
				l.choices[collection], _ = a.Choices(ctx, collection)
			}
		}
	}
}

// withAccounting tracks the settings that say on firmware 8 whether a commit needs a message. If they
// cannot be read, the appliance says so at the commit.
func (a *Appliance) withAccounting(ctx context.Context, draft model.Draft) model.Draft {
	settings := draft.Live(model.SettingsResource)
	if draft.Live(accountingResource).Exists() || model.Triable(model.SettingsResource, settings) {
		return draft
	}
	live, _ := a.Read(ctx, accountingResource)
	return draft.Track(accountingResource, live)
}

// LoginMethods is [Appliance.LoginMethods] on a connection of its own.
func LoginMethods(ctx context.Context, target Target) ([]sps.LoginMethod, error) {
	a, err := New(target)
	if err != nil {
		return nil, err
	}
	defer a.Close()
	return a.LoginMethods(ctx)
}
