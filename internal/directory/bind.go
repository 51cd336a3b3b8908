package directory

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

// String says who the account is, for a sentence.
func (a Account) String() string {
	if a.Anonymous {
		return "an anonymous client"
	}
	return "the service account " + a.Name
}

// Bind binds as the settings' account. It never sends an empty password with a name.
func (c *Conn) Bind() error {
	account := c.settings.Account
	var err error
	switch {
	case account.Anonymous:
		err = c.ldap.UnauthenticatedBind("")
	case account.Name == "":
		return failed("The bind name is empty.", "Give the service account's name, or bind anonymously.")
	case account.Password.Empty():
		return notTried("the bind password is not at hand, and a server takes a name without one for anonymous.",
			"Enter the bind password for this check.")
	default:
		err = c.ldap.Bind(account.Name, account.Password.Reveal())
	}
	if err == nil {
		return nil
	}
	problem := bindProblem(err, account.String(), account.Password)
	// Under TLS 1.3 a server turns a client certificate down only after the handshake.
	if problem.Unanswered && c.askedForIdentity && hungUp(err) {
		return identityRefused(c.settings.Security)
	}
	return problem
}

// CheckPassword binds as a user. Call it last, because the connection is the user's afterwards.
func (c *Conn) CheckPassword(user User, password model.Secret) error {
	if password.Empty() {
		return failed("The password is empty.", "Give one.")
	}
	if err := c.ldap.Bind(user.DN(), password.Reveal()); err != nil {
		return bindProblem(err, "the user "+user.name, password)
	}
	return nil
}

// adReasonCode finds the code with which Active Directory explains result 49.
var adReasonCode = regexp.MustCompile(`\bdata ([0-9a-fA-F]{3})\b`)

// bindProblem explains a failed bind. who is "the service account x" or "the user y".
func bindProblem(err error, who string, password model.Secret) *Problem {
	if !ldap.IsErrorWithCode(err, ldap.LDAPResultInvalidCredentials) {
		problem := explain(err, password)
		// Some servers give this result once an account has had too many wrong passwords.
		problem.Refused = ldap.IsErrorWithCode(err, ldap.LDAPResultConstraintViolation)
		return problem
	}
	result, code := "result 49", ""
	match := adReasonCode.FindStringSubmatch(err.Error())
	if match != nil {
		code = strings.ToLower(match[1])
		result += ", data " + code
	}
	cause, fix := reasonFor(code)
	detail := fmt.Sprintf("The directory refused %s: %s (%s).", who, cause, result)
	return &Problem{Detail: detail, Fix: fix, Refused: true}
}

// reasonFor explains result 49 by Active Directory's code, which other servers do not send.
func reasonFor(code string) (cause, fix string) {
	switch code {
	case "530", "531":
		return "it may not log in at this time or from this machine", "Lift the account's logon restrictions."
	case "532":
		return "the password has expired", "Set a new password in the directory."
	case "533":
		return "the account is disabled", "Enable it in the directory."
	case "701":
		return "the account has expired", "Extend it in the directory."
	case "773":
		return "it must change its password first", "Change the password in the directory."
	case "775":
		return "the account is locked", "Unlock it in the directory."
	}
	return "wrong name or password", "Check both; each wrong try counts towards locking the account."
}
