//go:build servers && unix

package e2e

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
)

func TestEachRuleFindsItsGroups(t *testing.T) {
	t.Parallel()
	o, s := started(t, startOpenLDAP), started(t, startSamba)
	posix, ad := o.posixSettings(), s.adSettings()
	nested := ad.with("backend.schema.membership_check.nested_groups", true)
	posixMemberOf := func(class string) settings {
		return posix.withoutRules().with("backend.schema.memberof_check",
			object{"enabled": true, "memberof_user_attribute": "memberOf", "memberof_group_objectclass": class})
	}
	adMemberOf := ad.withoutRules().
		with("backend.schema.memberof_check", object{"enabled": true, "memberof_user_attribute": "memberOf"})
	type rules map[string]string // by group, words of the rule that finds it
	for name, c := range map[string]struct {
		settings settings
		user     string
		want     rules
	}{
		"POSIX no rule": {posix.withoutRules(), o.Writer, nil},
		"POSIX gidNumber and memberUid": {
			posix, o.Writer, rules{"policies-view": "gidNumber", "auth-write": "memberUid"},
		},
		"POSIX gidNumber": {
			posix.with("backend.schema.membership_check.member_uid_attribute", "description"),
			o.Writer,
			rules{"policies-view": "gidNumber"},
		},
		"POSIX memberUid":                 {posix, o.Viewer, rules{"auth-view": "memberUid"}},
		"POSIX memberOf":                  {posixMemberOf("groupOfNames"), o.Writer, rules{"ssh-write": "memberOf"}},
		"POSIX memberOf of another class": {posixMemberOf("groupOfUniqueNames"), o.Writer, nil},
		"POSIX groupOfNames": {
			posix.withoutRules().withDNRule("groupOfNames", "member"),
			o.Writer,
			rules{"ssh-write": "groupOfNames whose member"},
		},
		"POSIX groupOfUniqueNames": {
			posix.withoutRules().withDNRule("groupOfUniqueNames", "uniqueMember"),
			o.Writer,
			rules{"rdp-view": "uniqueMember"},
		},
		"POSIX loop": {
			posixMemberOf("groupOfNames").withDNRule("groupOfNames", "member"), "looped", rules{"loop-a": "memberOf"},
		},
		"AD no rule":           {ad.withoutRules(), s.Writer, nil},
		"AD primary group":     {ad.withoutRules(), "primary", rules{"Auth-Write": "primaryGroupID"}},
		"AD member":            {ad, s.Writer, rules{"Auth-Write": "member list"}},
		"AD by principal name": {ad, s.Writer + "@" + s.Domain, rules{"Auth-Write": "member list"}},
		"AD nesting off":       {ad, "nested", rules{"operators": "member list"}},
		"AD nesting on": {
			nested, "nested", rules{"operators": "member list", "Auth-Write": "through operators"},
		},
		"AD loop": {
			nested, "looped", rules{"loop-a": "member list", "loop-b": "through loop-a"},
		},
		"AD memberOf": {adMemberOf, s.Writer, rules{"Auth-Write": "memberOf"}},
		"AD user DN in groups": {
			ad.withoutRules().withDNRule("group", "member"), s.Writer, rules{"Auth-Write": "group whose member"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			status, writes := probe.Warning, c.want["auth-write"]+c.want["Auth-Write"] != ""
			if writes {
				status = probe.Pass
			}
			r := try(t, c.settings, c.user, userPassword).want(status, `Password: pass`)
			if len(r.Groups) != len(c.want) || r.WritesAAA != writes {
				t.Errorf("groups %v, write on AAA %t; want %v", r.Groups, r.WritesAAA, c.want)
			}
			for _, group := range r.Groups {
				if rule, ok := c.want[group.Name]; !ok || !strings.Contains(group.Rule, rule) {
					t.Errorf("found %s by %q; want %v", group.Name, group.Rule, c.want)
				}
			}
		})
	}
}

func TestGroupsBeyondTheSizeLimit(t *testing.T) {
	t.Parallel()
	o := started(t, startOpenLDAP)
	for _, account := range []string{o.BindDN, o.SmallPagesDN} {
		r := try(t, o.posixSettings().with("backend.bind_dn", account), "joiner", userPassword).
			want(probe.Warning, `Groups: pass`)
		if len(r.Groups) != manyGroups {
			t.Errorf("%s finds %d groups, want %d", account, len(r.Groups), manyGroups)
		}
	}
	try(t, o.posixSettings().with("backend.bind_dn", o.CappedDN), "joiner", userPassword).
		want(probe.Warning, `Groups: warning: .*size limit`)
}

func TestSearchFromTheDomainRootReportsReferrals(t *testing.T) {
	t.Parallel()
	s := started(t, startSamba)
	root := s.adSettings().with("backend.user_base_dn", s.BaseDN).with("backend.group_base_dn", s.BaseDN)
	try(t, root, s.Writer, userPassword).want(probe.Warning,
		`User: warning: .*not followed: ldaps?://corp.test/CN=Configuration`,
		`Member of Auth-Write, basic-write \(.*\); Domain Users \(primary group`, `would log in, with write on AAA`)
}

func TestUserNameIsNoFilter(t *testing.T) {
	t.Parallel()
	for _, s := range []settings{started(t, startOpenLDAP).posixSettings(), started(t, startSamba).adSettings()} {
		for _, name := range []string{"jsm*", "jsmith (IT)", `CORP\jsmith`} {
			try(t, s, name, userPassword).want(probe.Failure, `User: failure: No user`)
		}
	}
}
