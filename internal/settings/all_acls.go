package settings

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// readACLs compares the file's ACLs with the appliance's by what they grant. They cannot be written.
func (l *allLoader) readACLs(list *node) {
	if list.kind != model.KindList {
		l.refuse(list, aclsResource, "A list belongs here.",
			"To leave the ACLs out of the comparison, remove this key.")
		return
	}
	live := l.liveACLs()
	permissions := map[string]bool{"read": true, "write": true}
	for _, acl := range live {
		permissions[acl.Permission] = true
	}
	l.ACLs = []model.ACL{}
	for _, row := range list.items {
		l.refuseRepeatedKeys(row)
		acl := l.readACL(row)
		if acl.Permission != "" && !permissions[acl.Permission] {
			l.warnOfPermission(row.member("permission"))
		}
		l.ACLs = append(l.ACLs, acl)
	}
	if l.Live != nil {
		l.Left = append(l.Left, aclDifferences(grantsOf(live), grantsOf(l.ACLs))...)
	}
}

// liveACLs returns the appliance's rows, if there is one. Permissions are in lower case, as the file's are.
func (l *allLoader) liveACLs() []model.ACL {
	if l.Live == nil {
		return nil
	}
	var live []model.ACL
	for _, row := range l.Live.ACLs.Items() {
		acl := model.ACL{Group: row.Get("group").Text(), Permission: strings.ToLower(row.Get("permission").Text())}
		for _, object := range row.Get("objects").Items() {
			acl.Objects = append(acl.Objects, object.Text())
		}
		live = append(live, acl)
	}
	return live
}

// warnOfPermission is no error, since later firmware may know more permissions.
func (l *allLoader) warnOfPermission(at *node) {
	l.Problems = append(l.Problems, Problem{
		Finding: model.Finding{
			Severity: model.Warning,
			Label:    aclsResource,
			Cause:    "This permission is neither read nor write, so it is compared as it is written.",
			Fix:      "Write read or write.",
		},
		File: l.name, Line: at.line, Column: at.column, Within: aclsResource,
	})
}

// refuseRepeatedKeys finds the mark of a lost dash, which joins two rows and would hide the second.
func (l *allLoader) refuseRepeatedKeys(row *node) {
	seen := map[string]*node{}
	for _, key := range row.keys {
		name := strings.ToLower(key.word())
		if seen[name] != nil {
			l.refuse(key, aclsResource, repeatedKey(seen[name]), "Keep one of the two, or start a new row with a dash.")
			return
		}
		seen[name] = key
	}
}

func (l *allLoader) readACL(row *node) model.ACL {
	acl := model.ACL{
		Group:      row.member("group").exactWord(),
		Permission: strings.ToLower(row.member("permission").word()),
	}
	objects := row.member("objects")
	if acl.Group == "" || acl.Permission == "" || objects == nil || objects.kind != model.KindList {
		l.refuse(row, aclsResource, "A row needs a group, a permission and a list of objects.",
			"Write it as spsauth get --all does.")
		return acl
	}
	for _, object := range objects.items {
		if object.word() == "" {
			l.refuse(object, aclsResource, "A path belongs here.", "Write one such as /special/auth.")
		}
		acl.Objects = append(acl.Objects, object.word())
	}
	return acl
}

type grantKey struct{ group, object string }

// grantsOf returns the permission of each group on each object. Write includes read.
func grantsOf(acls []model.ACL) map[grantKey]string {
	grants := map[grantKey]string{}
	for _, acl := range acls {
		for _, object := range acl.Objects {
			key := grantKey{acl.Group, object}
			if grants[key] != "write" {
				grants[key] = acl.Permission
			}
		}
	}
	return grants
}

func aclDifferences(live, file map[grantKey]string) []Left {
	both := maps.Clone(live)
	maps.Copy(both, file)
	keys := slices.SortedFunc(maps.Keys(both), func(a, b grantKey) int {
		return cmp.Or(compareNames(a.group, b.group), strings.Compare(a.object, b.object))
	})
	var differences []Left
	for _, key := range keys {
		if live[key] == file[key] {
			continue
		}
		differences = append(differences, Left{Reason: WebInterface, Change: model.Change{
			Resource: aclsResource,
			Path:     model.Path{key.group, key.object},
			Action:   model.Changed,
			Section:  aclsResource,
			Label:    model.Printable(key.group + " on " + model.PrivilegeName(key.object)),
			Old:      model.Printable(cmp.Or(live[key], "none")),
			New:      model.Printable(cmp.Or(file[key], "none")),
		}})
	}
	return differences
}
