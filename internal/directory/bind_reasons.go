package directory

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

var (
	// adReasonCode finds the code with which Active Directory explains result 49.
	adReasonCode = regexp.MustCompile(`\bdata ([0-9a-fA-F]{3})\b`)

	wrongPassword = Obstacle{
		Cause: "wrong name or password",
		Fix:   "Check both; each wrong try counts towards locking the account.",
	}
)

// problem explains a bind that failed. who is "the service account x" or "the user y".
func (r bindReply) problem(who string, password model.Secret, inEntry []Obstacle) *Problem {
	answer, ok := errors.AsType[*ldap.Error](r.err)
	if !ok || answer.ResultCode >= ldap.ErrorNetwork {
		return explain(r.err, password)
	}
	result := fmt.Sprintf("result %d", answer.ResultCode)
	words := causeOf(answer).Error()
	reason, told := reasonInWords(words)
	match := adReasonCode.FindStringSubmatch(words)
	if match != nil && answer.ResultCode == ldap.LDAPResultInvalidCredentials {
		code := strings.ToLower(match[1])
		result += ", data " + code
		reason, told = adReason(code), true
	}
	if r.reason != nil {
		reason, told = *r.reason, true
	}

	switch {
	case strings.Contains(words, "unwilling to perform simple authentication"):
		return failed("The server takes no simple bind from anyone ("+result+").",
			"Allow simple binds there. In OpenLDAP, remove disallow bind_simple.")
	case reason == wrongPassword && slices.Contains(inEntry, smartCardOnly):
		reason = smartCardOnly // Its password has been replaced by one that nobody knows.
	case told && reason != accountLocked:
	case told, answer.ResultCode == ldap.LDAPResultInvalidCredentials:
		// OpenLDAP calls every barred account locked, if it says anything, and the entry knows better.
		reason = likeliestReason(reason, told, inEntry)
	default:
		problem := explain(r.err, password)
		// Some servers give this result once an account has had too many wrong passwords.
		problem.Refused = answer.ResultCode == ldap.LDAPResultConstraintViolation
		return problem
	}
	detail := fmt.Sprintf("The directory refused %s: %s (%s).", who, reason.Cause, result)
	problem := &Problem{Detail: detail, Fix: reason.Fix, Field: FieldBindName, Refused: true}
	if reason == wrongPassword || reason == passwordExpired || reason == mustChangePassword {
		problem.Field = FieldBindPassword
	}
	return problem
}

func likeliestReason(told Obstacle, wasTold bool, inEntry []Obstacle) Obstacle {
	for _, o := range inEntry {
		switch {
		case wasTold && (o.Unsure || o.State == ""):
		case !o.Unsure:
			return o
		case o.State == Locked:
			return Obstacle{
				Cause: "either the password is wrong, or " + o.Cause,
				Fix:   o.Fix + " Then check the password.",
			}
		}
	}
	if wasTold {
		return told
	}
	return wrongPassword
}

// adReason explains one of Active Directory's codes, which are Windows error numbers in hex.
func adReason(code string) Obstacle {
	switch code {
	case "52e", "525":
		return wrongPassword
	case "52f":
		return Obstacle{
			Cause: "a restriction on the account forbids this kind of login, as for a member of Protected Users",
			Fix:   "Use an account without that restriction, or RADIUS or X.509 login.",
		}
	case "530":
		return Obstacle{Cause: "it may not log in at this time", Fix: "Try within its logon hours, or widen them."}
	case "531":
		return Obstacle{
			Cause: "it may not log in from this machine, since it is limited to certain computers",
			Fix:   "Add the domain controllers to its logon workstations, since a bind logs on there.",
		}
	case "532":
		return passwordExpired
	case "533":
		return accountDisabled
	case "534", "569":
		return Obstacle{
			Cause: "it lacks the right to log on to the domain controller over the network",
			Fix:   "Grant that right in the domain controllers' policy.",
		}
	case "568":
		return Obstacle{Cause: "it is in too many groups for Windows", Fix: "Take it out of some."}
	case "701":
		return accountExpired
	case "773":
		return mustChangePassword
	case "775":
		return accountLocked
	}
	return Obstacle{
		Cause: "Active Directory gives a reason that spsauth does not know",
		Fix:   "Look the code up as a Windows error number, in hex.",
	}
}

// reasonInWords recognises the messages of 389 Directory Server, FreeIPA and eDirectory.
func reasonInWords(words string) (Obstacle, bool) {
	for _, known := range []struct {
		phrase string
		reason Obstacle
	}{
		{"account inactivated", accountDisabled},
		{"exceed password retry limit", accountLocked},
		{"too many failed logins", accountLocked},
		{"password expired", passwordExpired},
		{"principal) is expired", accountExpired},
		{"(-197)", accountLocked},
		{"(-220)", Obstacle{Cause: "the account is disabled or has expired", Fix: "Check it in the directory."}},
		{"(-222)", passwordExpired},
	} {
		if strings.Contains(strings.ToLower(words), known.phrase) {
			return known.reason, true
		}
	}
	return Obstacle{}, false
}
