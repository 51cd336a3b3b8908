package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestSpellings(t *testing.T) {
	asDN := swap(x509ed, `"username_attribute":"commonName"`, `"dn":"CN"`)
	onServers := strings.ReplaceAll(radius, `"port"`, `"authentication_protocol":"pap","port"`)
	const toX509, none = "Method=X.509 certificate|Trusted CA=ca-1", "null"
	for _, c := range []struct {
		live, script, path string
		want               []string // the value at path in each spelling
	}{
		{fresh, toX509, "method.username_attribute", []string{`"commonName"`, none}},
		{fresh, toX509, "method.dn", []string{none, `"CN"`}},
		{x509ed, "Name field=User ID", "method.username_attribute", []string{`"userid"`}},
		{asDN, "Name field=User ID", "method.dn", []string{`"UID"`}},
		{asDN, "Method=Password|Method=X.509 certificate|Admin fallback=Off", "method.username_attribute",
			[]string{none}},
		{radius, "Port=1645", "method.authentication_protocol", []string{none, `"pap"`, none}},
		{radius, "Protocol=CHAP", "method.servers.1.authentication_protocol", []string{none, `"chap"`}},
		{onServers, "Protocol=CHAP|Add server!add", "method.servers.2.authentication_protocol", []string{`"chap"`}},
		{ad, "Member lists=Off", "backend.schema.membership_check.nested_groups", []string{"false", none}},
		{ad, "Directory type=POSIX|memberOf check=Off", "backend.schema.memberof_check.memberof_group_objectclass",
			[]string{none, `"groupOfNames"`}},
	} {
		t.Run(c.script, func(t *testing.T) {
			write := draft(t, c.live, steps(c.script)...).Plan(model.Situation{}).Writes[0]
			var got []string
			for _, body := range write.Spellings() {
				got = append(got, body.Get(strings.Split(c.path, ".")...).String())
				differences := write.Differences(body)
				if len(differences) > 0 {
					t.Errorf("a spelling differs:\n%s", changeLines(differences))
				}
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("%s is spelled %v, want %v", c.path, got, c.want)
			}
			if len(write.Differences(write.Before)) == 0 {
				t.Error("the old document passes for the new")
			}
		})
	}
}
