package directory

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// End is when something stops working. One that is known and has no time never does.
type End struct {
	Known bool
	At    time.Time
}

const adPasswordEnd = "msDS-UserPasswordExpiryTimeComputed"

func endAttributes() []string {
	return []string{
		"objectClass", adPasswordEnd, "accountExpires", "userAccountControl", "pwdLastSet",
		"pwdChangedTime", "pwdPolicySubentry", "pwdEndTime", "shadowExpire",
		"passwordExpirationTime", "krbPasswordExpiration", "krbPrincipalExpiration",
	}
}

// endsOf goes by what the entry has, whichever schema the settings choose. An attribute that does not come
// may be hidden, so by itself it never means that there is no end.
func (c *Conn) endsOf(u User, now time.Time) (password, account End) {
	if u.text(adPasswordEnd)+u.text("accountExpires")+u.text("userAccountControl") != "" {
		return u.adPasswordEnd(now), u.adEnd("accountExpires")
	}
	password = earliest(u.generalizedTime("passwordExpirationTime"), u.generalizedTime("krbPasswordExpiration"))
	if !password.Known {
		password = c.policyEnd(u)
	}
	var shadow time.Time
	days := u.number("shadowExpire")
	if days > 0 {
		shadow = time.Unix(0, 0).UTC().AddDate(0, 0, int(days))
	}
	account = earliest(u.generalizedTime("pwdEndTime"), u.generalizedTime("krbPrincipalExpiration"), shadow)
	if c.isOpenLDAP() {
		isSettled := func(attribute string) bool { return u.text(attribute) != "" || c.lacks(u.DN(), attribute) }
		account.Known = isSettled("pwdEndTime") && (!u.isOfClass("shadowAccount") || isSettled("shadowExpire"))
	}
	return password, account
}

func (u User) adEnd(attribute string) End {
	_, err := strconv.ParseInt(u.text(attribute), 10, 64)
	return End{Known: err == nil, At: u.fileTime(attribute).UTC()}
}

func (u User) adPasswordEnd(now time.Time) End {
	switch {
	case u.number("userAccountControl")&controlNeverExpires != 0:
		return End{Known: true}
	case u.text("pwdLastSet") == "0":
		return End{Known: true, At: now} // It must be changed before the next login.
	case u.text(adPasswordEnd) == "0":
		return End{} // The server computes it from attributes that this bind may not see.
	}
	return u.adEnd(adPasswordEnd)
}

// policyEnd follows OpenLDAP's ppolicy. Its default policy is named only in the server's own configuration.
func (c *Conn) policyEnd(u User) End {
	changed := u.generalizedTime("pwdChangedTime")
	maxAge := c.policyOf(u).maxAge
	if maxAge > 0 && !changed.IsZero() {
		return End{Known: true, At: changed.Add(maxAge).UTC()}
	}
	if !c.isOpenLDAP() {
		return End{}
	}
	if changed.IsZero() && c.lacks(u.DN(), "pwdChangedTime") {
		return End{Known: true} // A password without that time has no age.
	}
	policy := u.text("pwdPolicySubentry")
	return End{Known: policy != "" && c.matches(policy, "(|(pwdMaxAge=0)(!(pwdMaxAge=*)))")}
}

// earliest is known if any of the times is not zero.
func earliest(times ...time.Time) End {
	times = slices.DeleteFunc(times, time.Time.IsZero)
	if len(times) == 0 {
		return End{}
	}
	return End{Known: true, At: slices.MinFunc(times, time.Time.Compare).UTC()}
}

func (c *Conn) matches(dn, filter string) bool {
	entry, _ := c.searcher().read(dn, filter, "objectClass")
	return entry != nil
}

func (c *Conn) isOpenLDAP() bool {
	root, _ := c.searcher().read("", anyEntry, "objectClass")
	return root != nil && User{entry: root}.isOfClass("OpenLDAProotDSE")
}

// lacks reports whether an entry in OpenLDAP surely has no such attribute. There a filter on one that is
// hidden, or is not in the schema, matches neither way.
func (c *Conn) lacks(dn, attribute string) bool {
	if c.matches(dn, "(!("+attribute+"=*))") {
		return true
	}
	schema, _ := c.searcher().read("cn=Subschema", "(objectClass=subschema)", "attributeTypes")
	if schema == nil {
		return false
	}
	types := schema.GetEqualFoldAttributeValues("attributeTypes")
	defines := func(definition string) bool { return strings.Contains(definition, "'"+attribute+"'") }
	return len(types) > 0 && !slices.ContainsFunc(types, defines)
}

// passwordEnd is what the answer to a bind that succeeded tells of it.
func (r bindReply) passwordEnd(now time.Time) End {
	switch {
	case r.graceLogins >= 0:
		return End{Known: true, At: now}
	case r.expiresIn > 0:
		return End{Known: true, At: now.Add(r.expiresIn)}
	}
	return End{}
}
