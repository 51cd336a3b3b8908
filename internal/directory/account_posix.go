package directory

import "time"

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
	lockout     time.Duration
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
	entry, _ := c.searcher().read(dn, anyEntry, "pwdAttribute", "pwdLockoutDuration", "pwdMaxAge", "pwdGraceAuthNLimit")
	if entry == nil {
		return passwordPolicy{}
	}
	policy := User{entry: entry}
	return passwordPolicy{
		known:       policy.text("pwdAttribute") != "",
		lockout:     time.Duration(policy.number("pwdLockoutDuration")) * time.Second,
		maxAge:      time.Duration(policy.number("pwdMaxAge")) * time.Second,
		graceLogins: policy.number("pwdGraceAuthNLimit") > 0,
	}
}

// policyObstacles reads the marks of OpenLDAP's ppolicy overlay.
func (u User) policyObstacles(policy passwordPolicy, now time.Time) []Obstacle {
	const lockedByAdministrator = "000001010000Z"
	var found []Obstacle
	lockedAt := u.generalizedTime("pwdAccountLockedTime")
	switch {
	case u.text("pwdAccountLockedTime") == lockedByAdministrator:
		disabled := accountDisabled
		disabled.Cause = "the account is disabled: an administrator has locked it"
		found = append(found, disabled)
	case !passed(lockedAt, now):
	case !policy.known:
		locked := accountLocked
		locked.Cause = "the account was locked on " + lockedAt.Format("2006-01-02 at 15:04 MST") + ", and may still be"
		locked.Unsure = true
		found = append(found, locked)
	case policy.lockout == 0 || now.Before(lockedAt.Add(policy.lockout)):
		found = append(found, accountLocked)
	}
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
