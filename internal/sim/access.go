package sim

import "slices"

const (
	basicPrivilege    = "/special/basic"
	aaaPrivilege      = "/special/auth"
	policiesPrivilege = "/special/pol"
)

// ACL is one row of aaa/acls.
type ACL struct {
	Group   string   `json:"group"`
	Objects []string `json:"objects"`
	// Permission is "read" or "write".
	Permission string `json:"permission"`
}

// stockACLs are the rows of the vendor's sample reply, in its order.
func stockACLs() []ACL {
	pair := func(name, privilege string) []ACL {
		return []ACL{{name + "-view", []string{privilege}, "read"}, {name + "-write", []string{privilege}, "write"}}
	}
	return slices.Concat(
		pair("basic", basicPrivilege),
		pair("auth", aaaPrivilege),
		[]ACL{{"search", []string{"/special/searchmenu"}, "read"}},
		[]ACL{{"changelog", []string{"/special/changelog"}, "read"}},
		pair("policies", policiesPrivilege),
		pair("ssh", "/special/ssh"),
		pair("rdp", "/special/rdp"),
		pair("telnet", "/special/telnet"),
		pair("vnc", "/special/vnc"),
		[]ACL{{"indexing", []string{"/special/search/search", "/special/bap"}, "write"}},
		pair("ica", "/special/ica"),
		[]ACL{{"api", []string{"/special/rpcapi"}, "write"}},
		pair("http", "/special/http"),
		pair("indexer", "/special/indexer"),
	)
}

// grants returns the live ACL rows that apply to a user's groups.
func (s *Server) grants(inGroup func(name string) bool) []ACL {
	var rows []ACL
	for _, row := range lookup[[]any](s.live[aclsPath]) {
		grant := ACL{Group: lookup[string](row, "group"), Permission: lookup[string](row, "permission")}
		if !inGroup(grant.Group) {
			continue
		}
		for _, privilege := range lookup[[]any](row, "objects") {
			grant.Objects = append(grant.Objects, lookup[string](privilege))
		}
		rows = append(rows, grant)
	}
	return rows
}

// may reports whether the login holds a privilege. Every login may read under the empty privilege,
// and write under it if it can write anything.
func (login *session) may(privilege string, write bool) bool {
	if login.user == administrator || privilege == "" && !write {
		return true
	}
	return slices.ContainsFunc(login.grants, func(row ACL) bool {
		return (privilege == "" || slices.Contains(row.Objects, privilege)) && (!write || row.Permission == "write")
	})
}
