package settings

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// The file of all of AAA is an object. formatKey marks it, and each other key is a resource's path.
const (
	formatKey     = "spsauth"
	formatVersion = "1"

	aclsResource       = "aaa/acls"
	accountingResource = "management/accounting"

	commitMessageKey   = "require_commitlog"
	passwordKey        = "password"
	passwordCreatedKey = "password_created"
	membersKey         = "members"

	// A reference is {name: NAME}. In a field that the catalogue lacks, inKey adds its collection.
	nameKey = "name"
	inKey   = "in"
)

// All is all of AAA on an appliance, as far as an account can read it.
type All struct {
	Draft      model.Draft
	ACLs       model.Value // absent if they were not read
	Unread     []string    // the paths that the account may not read
	HasObjects bool        // the login settings are separate objects, as from firmware 7
}

// Parsed reports whether the file is YAML or JSON. If not, Load says why.
func (f *File) Parsed() bool { return f.failure == nil }

// HasAll reports whether the file is one of all of AAA, rather than one resource's body.
func (f *File) HasAll() bool { return f.root.member(formatKey) != nil }

// unread reports whether a part could not be read. Below a branch that may not be listed, some may have been.
func (a All) unread(part string) bool {
	read := a.Draft.Live(part).Exists() || slices.Contains(a.Draft.Collections(), part) ||
		part == aclsResource && a.ACLs.Exists()
	return !read && slices.ContainsFunc(a.Unread, func(above string) bool {
		return part == above || strings.HasPrefix(part, above+"/")
	})
}

// parts returns the paths of the documents that are in no collection, and the resources of each collection.
func (a All) parts() (documents []string, collections map[string][]string) {
	collections = map[string][]string{}
	for _, collection := range a.Draft.Collections() {
		collections[collection] = nil
	}
	for _, resource := range a.Draft.Resources() {
		objects, inCollection := collections[path.Dir(resource)]
		if inCollection {
			collections[path.Dir(resource)] = append(objects, resource)
		} else {
			documents = append(documents, resource)
		}
	}
	return documents, collections
}

// inAAA reports whether a path belongs in the file, the CA lists apart.
func inAAA(resource string) bool {
	return strings.HasPrefix(resource, "aaa/") || resource == accountingResource
}

// usedCALists returns the resources of the CA lists that something under aaa refers to.
func usedCALists(draft model.Draft, document func(resource string) model.Value) map[string]bool {
	used := map[string]bool{}
	for _, resource := range draft.Resources() {
		if !inAAA(resource) || model.InLocalDatabase(resource) {
			continue
		}
		for _, v := range document(resource).Leaves() {
			if v.Kind() == model.KindReference && v.Collection() == model.TrustedCACollection {
				used[targetOf(v)] = true
			}
		}
	}
	return used
}

func targetOf(reference model.Value) string { return reference.Collection() + "/" + reference.Text() }

func referenceTo(resource string) model.Value {
	return model.Reference(path.Dir(resource), path.Base(resource))
}

// comparePaths is the order of the file's keys.
func comparePaths(a, b string) int {
	rank := func(resource string) int {
		first := []string{model.SettingsResource, model.UsersCollection, model.GroupsCollection, aclsResource}
		i := slices.Index(first, resource)
		if i < 0 {
			return len(first)
		}
		return i
	}
	return cmp.Or(rank(a)-rank(b), strings.Compare(a, b))
}

// compareNames is the order of objects and members.
func compareNames(a, b string) int {
	return cmp.Or(strings.Compare(strings.ToLower(a), strings.ToLower(b)), strings.Compare(a, b))
}
