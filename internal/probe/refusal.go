package probe

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

// causeOf strips the LDAP library's preamble from an error.
func causeOf(err error) error {
	if e, ok := errors.AsType[*ldap.Error](err); ok && e.Err != nil {
		return e.Err
	}
	return err
}

// hungUp reports whether an operation failed because the connection ended. The library tells a
// time-out from that by its text alone, and a failed write may come before it has noticed the end.
func hungUp(err error) bool {
	e, ok := errors.AsType[*ldap.Error](err)
	return (!ok || e.ResultCode == ldap.ErrorNetwork) && !strings.Contains(err.Error(), "timed out")
}

// refusal explains an LDAP operation that failed, without repeating the secret that it carried.
func refusal(err error, secret model.Secret) outcome {
	e, ok := errors.AsType[*ldap.Error](err)
	switch {
	case ok && e.ResultCode == ldap.ErrorFilterCompile:
		return failed("The settings do not make a valid search filter.", "Check the names of attributes and classes.")
	case !ok || e.ResultCode == ldap.ErrorNetwork:
		return unanswered("The server gave no LDAP answer"+quoted(causeOf(err).Error(), secret)+".",
			"Check that the port and the encryption go together: TLS with 636, otherwise 389.")
	}
	result := fmt.Sprintf("result %d, %s%s.", e.ResultCode, ldap.LDAPResultCodeMap[e.ResultCode], quoted(causeOf(err).Error(), secret))
	switch e.ResultCode {
	case ldap.LDAPResultStrongAuthRequired, ldap.LDAPResultConfidentialityRequired:
		return failed("The server demands encryption: "+result, "Choose TLS or STARTTLS.")
	case ldap.LDAPResultBusy, ldap.LDAPResultUnavailable:
		return unanswered("The server is not available: "+result, "Try again later.")
	case ldap.LDAPResultInvalidDNSyntax:
		return failed("The server does not take this for a DN: "+result, "Give a full DN, such as cn=name,dc=example,dc=com.")
	case ldap.LDAPResultOperationsError, ldap.LDAPResultInappropriateAuthentication, ldap.LDAPResultInsufficientAccessRights, ldap.LDAPResultUnwillingToPerform:
		return failed("The server does not allow this: "+result, "Bind with an account that may read users and groups.")
	}
	return failed("The server answered with "+result, "Look in the server's log.")
}

// adReason finds the code with which Active Directory explains result 49.
var adReason = regexp.MustCompile(`\bdata ([0-9a-fA-F]{3})\b`)

// bindRefusal explains a failed bind. Whose is "the service account x" or "the user y".
func bindRefusal(err error, whose string, password model.Secret) outcome {
	if !ldap.IsErrorWithCode(err, ldap.LDAPResultInvalidCredentials) {
		o := refusal(err, password)
		// Some servers answer so once an account has had too many wrong passwords.
		o.refused = ldap.IsErrorWithCode(err, ldap.LDAPResultConstraintViolation)
		return o
	}
	cause, fix, code := "wrong name or password", "Check both; each wrong try counts towards locking the account.", ""
	if m := adReason.FindStringSubmatch(err.Error()); m != nil {
		code = strings.ToLower(m[1])
	}
	switch code {
	case "530", "531":
		cause, fix = "it may not log in at this time or from this machine", "Lift the account's logon restrictions."
	case "532":
		cause, fix = "the password has expired", "Set a new password in the directory."
	case "533":
		cause, fix = "the account is disabled", "Enable it in the directory."
	case "701":
		cause, fix = "the account has expired", "Extend it in the directory."
	case "773":
		cause, fix = "it must change its password first", "Change the password in the directory."
	case "775":
		cause, fix = "the account is locked", "Unlock it in the directory."
	}
	if code != "" {
		code = ", data " + code
	}
	o := failed(fmt.Sprintf("The directory refused %s: %s (result 49%s).", whose, cause, code), fix)
	o.refused = true
	return o
}
