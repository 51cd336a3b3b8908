package directory

import (
	"math"
	"slices"
	"strings"
	"time"
)

// The bits of userAccountControl. The last two are only in its computed twin.
const (
	controlDisabled        = 0x2
	controlNormalAccount   = 0x200
	controlNeverExpires    = 0x10000
	controlSmartCardOnly   = 0x40000
	controlLockedOut       = 0x10
	controlPasswordExpired = 0x800000
)

var smartCardOnly = Obstacle{
	Cause:        "the account must log in with a smart card",
	Fix:          "Use X.509 login, or lift that requirement.",
	PasswordOnly: true,
}

func (u User) adObstacles(now time.Time) []Obstacle {
	control := u.number("userAccountControl")
	computed := u.number("msDS-User-Account-Control-Computed")
	var found []Obstacle
	add := func(applies bool, o Obstacle) {
		if applies {
			found = append(found, o)
		}
	}
	mustChange := u.text("pwdLastSet") == "0" && control&controlNeverExpires == 0
	add(control&controlDisabled != 0, accountDisabled)
	add(passed(u.fileTime("accountExpires"), now), accountExpired)
	add(computed&controlLockedOut != 0, accountLocked)
	add(mustChange, mustChangePassword)
	add(computed&controlPasswordExpired != 0 && !mustChange, passwordExpired)
	add(control&controlSmartCardOnly != 0, smartCardOnly)
	add(!u.mayLogOnAt(now), Obstacle{
		Cause:        "its logon hours do not allow a login now",
		Fix:          "Try within them, or widen them.",
		PasswordOnly: true,
	})
	add(u.text("userWorkstations") != "", Obstacle{
		Cause:        "it may log on only to the computers " + u.text("userWorkstations"),
		Fix:          "Add the domain controllers to that list, since a bind logs on there.",
		PasswordOnly: true,
		Unsure:       true,
	})
	add(u.isProtected(), Obstacle{
		Cause:        "it is in Protected Users, whose passwords a simple bind cannot check",
		Fix:          "Use an account outside that group, or RADIUS or X.509 login.",
		PasswordOnly: true,
		Unsure:       true, // It depends on the domain's functional level.
	})
	add(u.StateKnown() && control&controlNormalAccount == 0, Obstacle{
		Cause:  "it is the account of a computer or a trust, not of a person",
		Fix:    "Name a person.",
		Unsure: true,
	})
	return found
}

// fileTime reads a count of 100 ns since 1601. It is zero for "never".
func (u User) fileTime(attribute string) time.Time {
	const ticksPerSecond, secondsTo1970 = 10_000_000, 11_644_473_600
	ticks := u.number(attribute)
	if ticks <= 0 || ticks == math.MaxInt64 {
		return time.Time{}
	}
	return time.Unix(ticks/ticksPerSecond-secondsTo1970, 0)
}

// mayLogOnAt reads logonHours, which has a bit for each hour of the week from Sunday 00:00 UTC.
func (u User) mayLogOnAt(now time.Time) bool {
	const bytesInWeek = 7 * 24 / 8
	hours := u.entry.GetEqualFoldRawAttributeValue("logonHours")
	hour := int(now.UTC().Weekday())*24 + now.UTC().Hour()
	return len(hours) != bytesInWeek || hours[hour/8]&(1<<(hour%8)) != 0
}

// isProtected sees only a direct member, in a domain whose groups have their English names.
func (u User) isProtected() bool {
	return slices.ContainsFunc(u.entry.GetEqualFoldAttributeValues("memberOf"), func(dn string) bool {
		return strings.HasPrefix(strings.ToLower(dn), "cn=protected users,")
	})
}
