package appliance

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	aaaBranch      = "aaa"
	databaseBranch = "aaa/local_database"
	aclsResource   = "aaa/acls"
)

// Everything is all of AAA on an appliance, as far as this account can read it.
type Everything struct {
	Draft      model.Draft // no edits
	ACLs       model.Value // the body of aaa/acls; absent if it was not read
	Unread     []string    // sorted paths that this account may not read
	HasObjects bool
}

// ReadEverything identifies the appliance and reads all that is under aaa, the accounting settings and the
// trusted CA lists. It remembers the ACLs for [Appliance.Situation].
//
// A collection is read whole or not at all. A branch that may not be listed is unread, though the parts of
// it that are known by name are still tried. It is an error if nothing under aaa can be read.
func (a *Appliance) ReadEverything(ctx context.Context) (Everything, error) {
	if err := a.finishRollback(ctx); err != nil {
		return Everything{}, err
	}
	aaa := &treeNode{path: aaaBranch}
	accounting := &treeNode{path: accountingResource, guessed: true}
	caLists := &treeNode{path: model.TrustedCACollection, guessed: true}
	if err := a.readTree(ctx, []*treeNode{aaa, accounting, caLists}, a.Identify); err != nil {
		return Everything{}, err
	}

	found := inventory{Listing: Listing{items: map[string][]Item{}, choices: map[string][]model.Choice{}}}
	found.add(aaa)
	if len(found.standalone) == 0 && len(found.items) == 0 && !found.acls.Exists() {
		return Everything{}, found.whyEmpty()
	}
	found.add(accounting)
	found.add(caLists)
	if err := a.rememberACLs(aaa.child(aclsResource)); err != nil {
		return Everything{}, err
	}
	if err := a.offerReferred(ctx, &found); err != nil {
		return Everything{}, err
	}

	all := Everything{Draft: found.Into(model.Draft{}), ACLs: found.acls}
	all.HasObjects = SettingsShowObjects(all.Draft) ||
		aaa.child(model.LoginMethodsCollection).isThere() || aaa.child(model.LDAPServersCollection).isThere()
	all.Unread = slices.DeleteFunc(slices.Sorted(slices.Values(found.unread)), all.lacks)
	return all, nil
}

// lacks reports whether this firmware has no use for a resource, so that nothing is lost if it was refused.
func (e Everything) lacks(resource string) bool {
	switch resource {
	case accountingResource:
		return !e.HasObjects || e.Draft.Live(model.SettingsResource).Get("require_commitlog").Exists()
	case model.LoginMethodsCollection, model.LDAPServersCollection:
		return !e.HasObjects
	}
	return false
}

// inventory sorts the nodes of a tree into documents, collections and what was refused.
type inventory struct {
	Listing
	acls    model.Value
	unread  []string
	refusal error // the first
}

func (v *inventory) add(n *treeNode) {
	switch {
	case n.refusal != nil:
		v.refuse(n.path, n.refusal)
	case n.path == aclsResource:
		v.acls = n.document
		return
	case n.document.Exists():
		v.standalone = append(v.standalone, Item{Resource: n.path, Document: n.document})
	case n.isList && !n.isBranch():
		v.addCollection(n)
		return
	}
	for _, child := range n.children {
		v.add(child)
	}
}

func (v *inventory) addCollection(n *treeNode) {
	items := make([]Item, len(n.children))
	for i, child := range n.children {
		if child.refusal != nil {
			v.refuse(n.path, child.refusal)
			return
		}
		items[i] = Item{Resource: child.path, Key: strings.TrimPrefix(child.path, n.path+"/"), Document: child.document}
	}
	v.items[n.path] = items
}

func (v *inventory) refuse(resource string, refusal error) {
	v.unread = append(v.unread, resource)
	if v.refusal == nil {
		v.refusal = refusal
	}
}

func (v *inventory) whyEmpty() error {
	if v.refusal != nil {
		return v.refusal
	}
	return fmt.Errorf("%w: it lists nothing under aaa", sps.ErrNotSPS)
}

// referred lists the collections that objects refer to, and that were neither read nor refused.
func (v *inventory) referred() []string {
	collections := map[string]bool{}
	for _, items := range append(slices.Collect(maps.Values(v.items)), v.standalone) {
		for _, item := range items {
			for _, leaf := range item.Document.Leaves() {
				if leaf.Kind() == model.KindReference && !leaf.Stored() {
					collections[leaf.Collection()] = true
				}
			}
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(collections)), func(collection string) bool {
		_, read := v.items[collection]
		return collection == "" || read || slices.Contains(v.unread, collection)
	})
}

// offerReferred adds the names of the objects in other collections. One that is refused is unread.
func (a *Appliance) offerReferred(ctx context.Context, found *inventory) error {
	var roots []*treeNode
	for _, collection := range found.referred() {
		roots = append(roots, &treeNode{path: collection, guessed: true, shallow: true})
	}
	if err := a.readTree(ctx, roots); err != nil {
		return err
	}
	others := inventory{Listing: Listing{items: map[string][]Item{}}}
	for _, root := range roots {
		others.add(root)
	}
	for collection, items := range others.items {
		found.choices[collection] = choicesOf(collection, items)
	}
	found.unread = append(found.unread, others.unread...)
	return nil
}

func (a *Appliance) rememberACLs(n *treeNode) error {
	if n == nil || !n.document.Exists() {
		return nil
	}
	var rows []sps.ACL
	if json.Unmarshal(n.body, &rows) != nil || rows == nil {
		return fmt.Errorf("%w: %s is not a list of ACLs", sps.ErrNotSPS, aclsResource)
	}
	a.keepACLs(rows)
	return nil
}
