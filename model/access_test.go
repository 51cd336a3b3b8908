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
	if got, want := notes(local.Groups), []string{"edit:", "ghost:writes AAA+no such local group", "idle:no privilege", "view:"}; !slices.Equal(got, want) {
		t.Errorf("local groups: %q, want %q", got, want)
	}
	if got, want := local.Users[1].Grants, []model.Grant{
		{Object: "/special/pol", Permission: "read", Group: "view"}, {Object: "/special/ssh", Permission: "write", Group: "edit"},
	}; !slices.Equal(got, want) {
		t.Errorf("effective access: %v, want %v", got, want)
	}
	if admin := local.Users[0]; !admin.WritesAAA || len(admin.Grants) != 3 {
		t.Errorf("admin lacks something: %v", admin)
	}
	ldap := model.NewAccess(acls, accounts, model.Login{Method: "passwd", Directory: true})
	if got, want := notes(slices.Concat(ldap.Groups, ldap.Users)), []string{"edit:", "ghost:writes AAA", "view:", "admin:writes AAA", "u:disabled by LDAP"}; !slices.Equal(got, want) {
		t.Errorf("under LDAP: %q, want %q", got, want)
	}
}
