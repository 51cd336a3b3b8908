package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestAccessJoinsRowsAndMarksWhatStandsOut(t *testing.T) {
	acls := []model.ACL{
		{Group: "view", Objects: []string{"/special/ssh", "/special/pol"}, Permission: "read"},
		{Group: "edit", Objects: []string{"/special/ssh"}, Permission: "read"},
		{Group: "edit", Objects: []string{"/special/ssh"}, Permission: "write"},
		{Group: "ghost", Objects: []string{"/config/xcb/aaa/settings"}, Permission: "write"},
	}
	accounts := model.Accounts{
		Users:  []model.Account{{Name: "admin"}, {Name: "u", Links: []int{0, 1}}},
		Groups: []model.Account{{Name: "view", Links: []int{1}}, {Name: "edit", Links: []int{1}}, {Name: "idle"}},
	}
	notes := func(holders []model.Holder) (all []string) {
		for _, h := range holders {
			all = append(all, h.Name+":"+strings.Join(h.Notes(), "+"))
		}
		return all
	}
	local := model.NewAccess(acls, accounts, model.Login{Method: "passwd"})
	got := notes(local.Groups)
	want := []string{"edit:", "ghost:writes AAA+no such local group", "idle:no privilege", "view:"}
	if !slices.Equal(got, want) {
		t.Errorf("local groups: %q, want %q", got, want)
	}
	wantGrants := []model.Grant{
		{Object: "/special/pol", Permission: "read", Group: "view"},
		{Object: "/special/ssh", Permission: "write", Group: "edit"},
	}
	if !slices.Equal(local.Users[1].Grants, wantGrants) {
		t.Errorf("effective access: %v, want %v", local.Users[1].Grants, wantGrants)
	}
	admin := local.Users[0]
	if !admin.WritesAAA || len(admin.Grants) != 3 {
		t.Errorf("admin lacks something: %v", admin)
	}
	ldap := model.NewAccess(acls, accounts, model.Login{Method: "passwd", Directory: true})
	got = notes(slices.Concat(ldap.Groups, ldap.Users))
	want = []string{"edit:", "ghost:writes AAA", "view:", "admin:writes AAA", "u:disabled by LDAP"}
	if !slices.Equal(got, want) {
		t.Errorf("under LDAP: %q, want %q", got, want)
	}
}
