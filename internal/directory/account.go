package directory

import (
	"slices"
	"strconv"
	"strings"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"
)

// State is whether an account may log in, as far as its entry tells.
type State string

// The states, as reports spell them.
const (
	Enabled      State = "enabled"
	Disabled     State = "disabled"
	Locked       State = "locked"
	Expired      State = "expired"
	Missing      State = "missing" // a group's member has no account that SPS could use
	UnknownState State = "unknown"
)

// Obstacle is something in an account's entry that stands in the way of a login.
type Obstacle struct {
	State State  // that it puts the account in; empty if it leaves it enabled
	Cause string // a clause, such as "the account is disabled"
	Fix   string

	// PasswordOnly means that it stops only a password that the directory checks.
	PasswordOnly bool
	// Unsure means that it depends on something that cannot be seen from here.
	Unsure bool
}

// The obstacles that both an entry and a refused bind can tell of.
var (
	accountDisabled = Obstacle{State: Disabled, Cause: "the account is disabled", Fix: "Enable it in the directory."}
	accountExpired  = Obstacle{State: Expired, Cause: "the account has expired", Fix: "Extend it in the directory."}
	accountLocked   = Obstacle{
		State: Locked, Cause: "the account is locked", Fix: "Unlock it in the directory.", PasswordOnly: true,
	}
	passwordExpired = Obstacle{
		Cause: "the password has expired", Fix: "Set a new password in the directory.", PasswordOnly: true,
	}
	mustChangePassword = Obstacle{
		Cause: "it must change its password first", Fix: "Change the password in the directory.", PasswordOnly: true,
	}
)

// stateAttributes are those that tell an account's class and state. Most are sent only when asked for by name.
func (s Schema) stateAttributes() []string {
	if s.ActiveDirectory {
		return []string{
			"objectClass", "userAccountControl", "msDS-User-Account-Control-Computed", "accountExpires",
			"pwdLastSet", "userWorkstations", "logonHours", "memberOf", "lastLogonTimestamp",
		}
	}
	return []string{
		"objectClass", "pwdAccountLockedTime", "pwdReset", "pwdStartTime", "pwdEndTime", "pwdChangedTime",
		"pwdPolicySubentry", "nsAccountLock", "ds-pwp-account-disabled", "loginDisabled", "krbPrincipalExpiration",
		"passwordExpirationTime", "shadowExpire", "pwdAccountTmpLockoutEnd",
		"pwdLastSuccess", "authTimestamp", "lastLoginTime", "krbLastSuccessfulAuth",
	}
}

// NoPerson returns what the entry is, such as "a group", if it is not an account at all.
func (u User) NoPerson() string {
	switch {
	case u.isAccount():
		return ""
	case u.isOfClass(Schema{}.groupClasses()...):
		return "a group"
	case u.isOfClass("organizationalUnit", "container", "domain", "organization"):
		return "a container"
	}
	return ""
}

func (u User) isAccount() bool {
	return u.isOfClass("user", "person", "inetOrgPerson", "account", "posixAccount", "simpleSecurityObject")
}

func (u User) isOfClass(names ...string) bool {
	classes := u.entry.GetEqualFoldAttributeValues("objectClass")
	return slices.ContainsFunc(names, func(name string) bool { return containsFold(classes, name) })
}

func (c *Conn) stateOf(u User, now time.Time) State {
	for _, o := range c.Obstacles(u, now) {
		switch {
		case o.State == "":
		case o.Unsure:
			return UnknownState
		default:
			return o.State
		}
	}
	if !u.StateKnown() {
		return UnknownState
	}
	return Enabled
}

// lastLogin is the last one to the directory, as far as it records them. Active Directory's may be
// 14 days behind.
func (u User) lastLogin() time.Time {
	last := u.fileTime("lastLogonTimestamp")
	for _, attribute := range []string{"pwdLastSuccess", "authTimestamp", "lastLoginTime", "krbLastSuccessfulAuth"} {
		t := u.generalizedTime(attribute)
		if t.After(last) {
			last = t
		}
	}
	return last.UTC()
}

// StateKnown reports whether this bind could read the state of the account. Only Active Directory has
// one attribute that every account has; elsewhere, an account without a mark counts as enabled.
func (u User) StateKnown() bool { return !u.activeDirectory || u.text("userAccountControl") != "" }

// Obstacles returns what the user's entry says against a login at that time, the surest first.
func (c *Conn) Obstacles(u User, now time.Time) []Obstacle {
	var found []Obstacle
	if u.activeDirectory {
		found = u.adObstacles(now)
	} else {
		found = slices.Concat(u.posixObstacles(now), u.policyObstacles(c.policyOf(u), now))
	}
	sure := slices.DeleteFunc(slices.Clone(found), func(o Obstacle) bool { return o.Unsure })
	return append(sure, slices.DeleteFunc(found, func(o Obstacle) bool { return !o.Unsure })...)
}

func (u User) text(attribute string) string { return u.entry.GetEqualFoldAttributeValue(attribute) }

func (u User) isTrue(attribute string) bool { return strings.EqualFold(u.text(attribute), "true") }

// number is 0 for an attribute that is absent.
func (u User) number(attribute string) int64 {
	n, _ := strconv.ParseInt(u.text(attribute), 10, 64)
	return n
}

// generalizedTime is zero for an attribute that is absent or has no time in it.
func (u User) generalizedTime(attribute string) time.Time {
	t, _ := ber.ParseGeneralizedTime([]byte(u.text(attribute)))
	return t
}

func passed(t, now time.Time) bool { return !t.IsZero() && !now.Before(t) }
