package directory

import (
	"cmp"
	"time"
)

// posixObstacles reads the marks of 389 Directory Server, FreeIPA, OpenDJ and eDirectory, and shadowAccount.
func (u User) posixObstacles(now time.Time) []Obstacle {
	var found []Obstacle
	if u.isTrue("nsAccountLock") || u.isTrue("ds-pwp-account-disabled") || u.isTrue("loginDisabled") {
		found = append(found, accountDisabled)
	}
	if passed(u.generalizedTime("krbPrincipalExpiration"), now) {
		found = append(found, accountExpired)
	}
	if passed(u.generalizedTime("passwordExpirationTime"), now) {
		expired := passwordExpired
		expired.Unsure = true // The policy may be off, or allow grace logins.
		found = append(found, expired)
	}
	days := u.number("shadowExpire")
	if days > 0 && passed(time.Unix(0, 0).AddDate(0, 0, int(days)), now) {
		found = append(found, Obstacle{
			Cause:  "its shadowExpire has passed, which Unix logins heed but an LDAP bind does not",
			Fix:    "If the person has left, lock the account in the directory.",
			Unsure: true,
		})
	}
	return found
}

// passwordPolicy is the part of an OpenLDAP password policy that bears on a login.
type passwordPolicy struct {
	known       bool // the server's default policy is named only in its own configuration
	locks       bool // pwdLockout, without which the server heeds no lock
	lockout     time.Duration
	maxIdle     time.Duration
	maxAge      time.Duration
	graceLogins bool
}

// policyOf reads the policy that the user's entry names, if it names one and this bind may read it.
func (c *Conn) policyOf(u User) passwordPolicy {
	dn := u.text("pwdPolicySubentry")
	if dn == "" {
		return passwordPolicy{}
	}
	if c.policies == nil {
		c.policies = map[string]passwordPolicy{}
	}
	if _, ok := c.policies[dn]; !ok {
		c.policies[dn] = c.readPolicy(dn)
	}
	return c.policies[dn]
}

func (c *Conn) readPolicy(dn string) passwordPolicy {
	entry, _ := c.searcher().read(dn, anyEntry,
		"pwdAttribute", "pwdLockout", "pwdLockoutDuration", "pwdMaxIdle", "pwdMaxAge", "pwdGraceAuthNLimit")
	if entry == nil {
		return passwordPolicy{}
	}
	policy := User{entry: entry}
	return passwordPolicy{
		known:       policy.text("pwdAttribute") != "",
		locks:       policy.isTrue("pwdLockout"),
		maxIdle:     time.Duration(policy.number("pwdMaxIdle")) * time.Second,
		lockout:     time.Duration(policy.number("pwdLockoutDuration")) * time.Second,
		maxAge:      time.Duration(policy.number("pwdMaxAge")) * time.Second,
		graceLogins: policy.number("pwdGraceAuthNLimit") > 0,
	}
}

// PasswordAgeKnown is false if the password has an age, and the policy that may limit it is not visible.
func (c *Conn) PasswordAgeKnown(u User) bool {
	return u.text("pwdChangedTime") == "" || c.policyOf(u).known
}

// locks reads the locks of OpenLDAP's ppolicy overlay.
func (u User) locks(policy passwordPolicy, now time.Time) []Obstacle {
	const lockedByAdministrator, minute = "000001010000Z", "2006-01-02 at 15:04 MST"
	mark := u.text("pwdAccountLockedTime")
	if policy.known && !policy.locks {
		if mark == "" {
			return nil
		}
		return []Obstacle{{
			Cause:  "it is marked as locked, which a bind does not heed while its policy lacks pwdLockout",
			Fix:    "If the lock is meant, set pwdLockout to TRUE in the password policy.",
			Unsure: true,
		}}
	}
	var found []Obstacle
	lock := func(cause, fix string, unsure bool) {
		found = append(found, Obstacle{State: Locked, Cause: cause, Fix: fix, PasswordOnly: true, Unsure: unsure})
	}
	lockedAt := u.generalizedTime("pwdAccountLockedTime")
	switch {
	case mark == lockedByAdministrator:
		disabled := accountDisabled
		disabled.Cause = "the account is disabled: an administrator has locked it"
		found = append(found, disabled)
	case !passed(lockedAt, now):
	case !policy.known:
		lock("the account was locked on "+lockedAt.Format(minute)+", and may still be", accountLocked.Fix, true)
	case policy.lockout == 0 || now.Before(lockedAt.Add(policy.lockout)):
		found = append(found, accountLocked)
	}
	delayEnd := u.generalizedTime("pwdAccountTmpLockoutEnd")
	if now.Before(delayEnd) {
		lock("the account is locked until "+delayEnd.Format(minute), "Wait until then.", false)
	}
	// The limit counts only where the server records logins, and a recorded one shows that it does.
	lastLogin := u.generalizedTime("pwdLastSuccess")
	idleSince := cmp.Or(lastLogin, u.generalizedTime("pwdChangedTime"))
	if policy.maxIdle > 0 && !idleSince.IsZero() && passed(idleSince.Add(policy.maxIdle), now) {
		lock("the account is locked, being unused since "+idleSince.Format(time.DateOnly),
			"Give it a policy with a longer pwdMaxIdle, at least until it has logged in.", lastLogin.IsZero())
	}
	return found
}

// policyObstacles reads the marks of OpenLDAP's ppolicy overlay.
func (u User) policyObstacles(policy passwordPolicy, now time.Time) []Obstacle {
	found := u.locks(policy, now)
	if passed(u.generalizedTime("pwdEndTime"), now) {
		found = append(found, accountExpired)
	}
	start := u.generalizedTime("pwdStartTime")
	if now.Before(start) {
		found = append(found, Obstacle{
			State: Disabled,
			Cause: "the account is not valid until " + start.Format(time.DateOnly),
			Fix:   "Wait, or remove its pwdStartTime.",
		})
	}
	changed := u.generalizedTime("pwdChangedTime")
	if policy.maxAge > 0 && !changed.IsZero() && passed(changed.Add(policy.maxAge), now) {
		expired := passwordExpired
		expired.Unsure = policy.graceLogins
		found = append(found, expired)
	}
	if u.isTrue("pwdReset") {
		reset := mustChangePassword
		reset.Unsure = true // The bind itself still succeeds.
		found = append(found, reset)
	}
	return found
}
