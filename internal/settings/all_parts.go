package settings

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

func (l *allLoader) knownVersion() bool {
	version := l.root.member(formatKey)
	known := strings.TrimSuffix(version.word(), ".0") == formatVersion
	if !known {
		l.refuse(version, formatKey, "This spsauth reads only version "+formatVersion+" of the file.",
			"Write "+formatKey+": "+formatVersion+", or upgrade spsauth if a later one wrote the file.")
	}
	return known
}

// partPath returns the path that a key of the file stands for. It may be written as an href is.
func partPath(key *node) string {
	trimmed := strings.Trim(strings.ToLower(key.word()), "/")
	return strings.Trim(strings.TrimPrefix(trimmed, "api/configuration"), "/")
}

func hasFirmware6Key(settings *node) bool {
	return settings.member("method") != nil || settings.member("backend") != nil
}

// sameGeneration refuses a file for firmware 6 on a later appliance, and the reverse, with one error.
func (l *allLoader) sameGeneration() bool {
	var of6, ofLater *node
	for i, key := range l.root.keys {
		switch partPath(key) {
		case model.SettingsResource:
			if hasFirmware6Key(l.root.items[i]) {
				of6 = key
			}
		case model.LoginMethodsCollection, model.LDAPServersCollection:
			ofLater = cmp.Or(ofLater, key)
		}
	}
	const fix = "Keep one file for each generation of firmware. spsauth get --all prints this appliance's."
	switch {
	case l.Live == nil && of6 != nil && ofLater != nil:
		l.refuse(ofLater, "", "This is a part of firmware 7 and later, and the settings are those of firmware 6.", fix)
	case l.Live != nil && l.Live.HasObjects && of6 != nil:
		l.refuse(of6, "", "This file is for firmware 6, "+
			"and this appliance keeps login methods and LDAP servers as separate objects.", fix)
	case l.Live != nil && !l.Live.HasObjects && ofLater != nil:
		l.refuse(ofLater, "", "This file is for firmware 7 or later, "+
			"and this appliance has the settings of firmware 6.", fix)
	default:
		return true
	}
	return false
}

// listParts finds out what each body of the file stands for, so that any of them can refer to any other.
func (l *allLoader) listParts() {
	seen := map[string]*node{}
	for i, key := range l.root.keys {
		part, value := partPath(key), l.root.items[i]
		first := seen[part]
		seen[part] = key
		switch {
		case first != nil:
			l.refuse(key, "", repeatedKey(first), "Keep one of the two.")
		case part == formatKey || !l.exists(key, part):
		case part == aclsResource:
			l.readACLs(value)
		case l.isCollection(part, value):
			l.listObjects(part, value)
		case value.kind != model.KindObject && (l.Live == nil || l.Draft.Live(part).Kind() == model.KindObject):
			l.refuse(value, part, "An object belongs here.", "To leave this part alone, remove its key.")
		default:
			l.entries = append(l.entries, entry{body: value, resource: part, title: part})
		}
	}
}

func wellKnownCollections() []string {
	return []string{
		model.UsersCollection, model.GroupsCollection, model.LDAPServersCollection, model.LoginMethodsCollection,
		model.TrustedCACollection,
	}
}

func (l *allLoader) isCollection(part string, value *node) bool {
	if l.Live != nil {
		_, is := l.liveCollections[part]
		return is
	}
	looksLikeOne := value.kind == model.KindList && part != model.SettingsResource
	return looksLikeOne || slices.Contains(wellKnownCollections(), part)
}

// exists reports whether a part can be compared, and otherwise says why not.
func (l *allLoader) exists(key *node, part string) bool {
	known := append(wellKnownCollections(), model.SettingsResource, aclsResource, accountingResource)
	if l.Live != nil {
		known = slices.Concat(l.liveDocuments, slices.Sorted(maps.Keys(l.liveCollections)), []string{aclsResource})
	}
	belongs := inAAA(part) || part == model.TrustedCACollection
	meant := closest(part, known)
	switch {
	case l.Live != nil && belongs && l.Live.unread(part):
		l.refuse(key, part, "This account may not read this part, so it is not known whether it differs.",
			"Use an account that may, or take the part out of the file.")
	case belongs && slices.Contains(known, part):
		return true
	case meant != "":
		l.refuse(key, "", "There is no such part.", "Did you mean "+meant+"?")
	case !belongs: // The key is not repeated, as it may be anything.
		l.refuse(key, "", "This is not a part of AAA.", "Each key is a path, such as "+model.SettingsResource+".")
	case l.Live != nil:
		l.refuse(key, part, "This appliance has no such part.", "spsauth get --all shows those that it has.")
	default:
		return true // Later firmware may have it.
	}
	return false
}
