package sim

import (
	"encoding/json"
	"slices"
)

// Password is the password of every account.
const Password = "demo-Passw0rd"

const (
	administrator     = "admin"
	aaaPrivilege      = "/special/auth"
	policiesPrivilege = "/special/pol"
)

// groupsOf returns an account's groups, and whether it exists.
func groupsOf(user string) (groups []string, ok bool) {
	groups, ok = map[string][]string{
		administrator: nil,
		"operator":    {"auth-write", "policies-view"},
		"aaa-only":    {"auth-write"},
		"auditor":     {"auth-view"},
		"guest":       {"search"},
	}[user]
	return groups, ok
}

type aclRow struct {
	Group      string   `json:"group"`
	Objects    []string `json:"objects"`
	Permission string   `json:"permission"`
}

// stockACLs are the rows of the vendor's sample reply, in its order.
func stockACLs() []aclRow {
	pair := func(name, privilege string) []aclRow {
		return []aclRow{{name + "-view", []string{privilege}, "read"}, {name + "-write", []string{privilege}, "write"}}
	}
	return slices.Concat(
		pair("basic", "/special/basic"),
		pair("auth", aaaPrivilege),
		[]aclRow{{"search", []string{"/special/searchmenu"}, "read"}, {"changelog", []string{"/special/changelog"}, "read"}},
		pair("policies", policiesPrivilege),
		pair("ssh", "/special/ssh"),
		pair("rdp", "/special/rdp"),
		pair("telnet", "/special/telnet"),
		pair("vnc", "/special/vnc"),
		[]aclRow{{"indexing", []string{"/special/search/search", "/special/bap"}, "write"}},
		pair("ica", "/special/ica"),
		[]aclRow{{"api", []string{"/special/rpcapi"}, "write"}},
		pair("http", "/special/http"),
		pair("indexer", "/special/indexer"),
	)
}

// grants returns the live ACL rows that apply to groups.
func (s *Server) grants(groups []string) []aclRow {
	var rows []aclRow
	if json.Unmarshal(must(json.Marshal(s.live[aclsPath])), &rows) != nil {
		return nil
	}
	return slices.DeleteFunc(rows, func(row aclRow) bool { return !slices.Contains(groups, row.Group) })
}

// may reports whether the login holds a privilege. Every login may read under the empty privilege,
// and write under it if it can write anything.
func (login *session) may(privilege string, write bool) bool {
	if login.user == administrator || privilege == "" && !write {
		return true
	}
	return slices.ContainsFunc(login.grants, func(row aclRow) bool {
		return (privilege == "" || slices.Contains(row.Objects, privilege)) && (!write || row.Permission == "write")
	})
}
