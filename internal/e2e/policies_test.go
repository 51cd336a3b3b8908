//go:build servers && unix

package e2e

import (
	"fmt"
	"maps"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/probe"
)

// policyCase is an account with a password policy of its own, and what the test says of it without a password.
type policyCase struct {
	policy, marks values
	binds         bool
	says          string
}

func policyCases() map[string]policyCase {
	const day = 24 * time.Hour
	at := func(d time.Duration) []string { return []string{time.Now().Add(d).UTC().Format("20060102150405Z")} }
	locking := values{"pwdLockout": {"TRUE"}, "pwdMaxIdle": {"864000"}}
	const unheeded = "marked as locked, which a bind does not heed"
	return map[string]policyCase{
		"barred-in-vain": {
			values{"pwdLockout": {"FALSE"}}, values{"pwdAccountLockedTime": {"000001010000Z"}}, true, unheeded,
		},
		"locked-in-vain": {values{}, values{"pwdAccountLockedTime": at(-time.Minute)}, true, unheeded},
		"idle-in-vain":   {values{"pwdMaxIdle": {"1"}}, values{"pwdLastSuccess": at(-day)}, true, "would log in"},
		"active":         {locking, values{"pwdLastSuccess": at(-day)}, true, "would log in"},
		"idle":           {locking, values{"pwdLastSuccess": at(-100 * day)}, false, "being unused since"},
		"never-seen":     {locking, values{"pwdChangedTime": at(-100 * day)}, false, "being unused since"},
		"delayed":        {locking, values{"pwdAccountTmpLockoutEnd": at(day)}, false, "locked until"},
		"by-default":     {nil, values{"pwdChangedTime": at(-day)}, true, "age was not checked"},
	}
}

var startPolicies = sync.OnceValues(func() (directory, error) {
	pki, err := newTestPKI("Policies Test CA")
	if err != nil {
		return directory{}, err
	}
	d := directory{
		Host: loopback, BaseDN: crowdBase, UserBaseDN: crowdBase, GroupBaseDN: crowdBase,
		BindDN: "cn=sps," + crowdBase, BindPassword: servicePassword, CAPEM: pki.ca.CertPEM,
	}
	var l ldif
	l.add("dc", "example", "dc=test", values{"objectClass": {"domain"}})
	l.add("cn", "sps", crowdBase, values{"objectClass": {"person"}, "sn": {"sps"}, "userPassword": {servicePassword}})
	for name, c := range policyCases() {
		person := posixPerson(name, "100")
		person["userPassword"] = []string{userPassword}
		maps.Copy(person, c.marks)
		if c.policy != nil {
			policy := values{"objectClass": {"applicationProcess", "pwdPolicy"}, "pwdAttribute": {"userPassword"}}
			maps.Copy(policy, c.policy)
			person["pwdPolicySubentry"] = []string{l.add("cn", name, crowdBase, policy)}
		}
		l.add("uid", name, crowdBase, person)
	}
	files := pki.files()
	files["slapd.conf"] = strings.Replace(fmt.Sprintf(slapdConf, ""), "dbnosync", "dbnosync\nlastbind on", 1)
	files["entries.ldif"] = l.String()
	return d.serveSlapd(files, "ldap", "ldaps")
})

func TestALockCountsAsItsPolicySays(t *testing.T) {
	t.Parallel()
	d := started(t, startPolicies)
	for name, c := range policyCases() {
		r := try(t, d.posixSettings(), name, "")
		refuses := strings.Contains(r.Verdict, "would not log in")
		if !strings.Contains(r.Verdict, c.says) || refuses && c.binds {
			t.Errorf("%s: want %q in:\n%s", name, c.says, r)
		}
		if whoAmI(t, d, "uid="+name+","+crowdBase, userPassword) != c.binds {
			t.Errorf("%s: ldapwhoami should accept it: %t", name, c.binds)
		}
		if !c.binds {
			try(t, d.posixSettings(), name, userPassword).want(probe.Failure, c.says)
		}
	}
}
