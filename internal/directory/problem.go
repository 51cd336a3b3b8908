package directory

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

// Problem says in whole sentences what went wrong and how to fix it. It never holds a secret.
type Problem struct {
	Detail, Fix string
	Field       Field // empty if the problem points to no one setting

	// NotTried means that something is not at hand, so it is not known whether the operation works.
	// Detail then starts in lower case, to follow a colon.
	NotTried bool
	// NotKnown means that this machine cannot tell whether the appliance would succeed. Fix then has
	// the command that settles it. Detail starts in lower case, to follow a colon.
	NotKnown bool
	// Unanswered means that the server gave no usable answer, so SPS would go on to the next.
	Unanswered bool
	// Refused means that the server turned a password down. That password must not be sent again.
	Refused bool
	// NoSuchUser means that a search which was not cut short found nobody of that name.
	NoSuchUser bool
}

func (p *Problem) Error() string { return p.Detail + " " + p.Fix }

// Warning is something to know about an operation that worked.
type Warning struct{ Detail, Fix string }

func failed(detail, fix string) *Problem { return &Problem{Detail: detail, Fix: fix} }

func notTried(why, fix string) *Problem { return &Problem{Detail: why, Fix: fix, NotTried: true} }

func unanswered(detail, fix string) *Problem {
	return &Problem{Detail: detail, Fix: fix, Unanswered: true}
}

// Quoted sets a server's own words in brackets, unless they repeat the secret that it was sent.
func Quoted(words string, secret model.Secret) string {
	words = strings.Trim(words, " \r\n\x00")
	if words == "" || !secret.Empty() && strings.Contains(words, secret.Reveal()) {
		return ""
	}
	return " (" + words + ")"
}

// Listed joins names for a sentence, and cuts a long list short.
func Listed(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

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
	return noAnswer(err) && !strings.Contains(err.Error(), "timed out")
}

// searchProblem explains a search that failed. The server has answered a bind, so its port is not in doubt.
func searchProblem(err error) *Problem {
	if noAnswer(err) {
		return unanswered("The server gave no answer to a search"+Quoted(causeOf(err).Error(), model.Secret{})+".",
			"Try again. If it stays so, look at the server's load and log, and at any proxy before it.").
			about(FieldAddress)
	}
	return explain(err, model.Secret{})
}

func noAnswer(err error) bool {
	e, ok := errors.AsType[*ldap.Error](err)
	return !ok || e.ResultCode == ldap.ErrorNetwork
}

// explain words an LDAP operation that failed, without repeating the secret that it carried.
func explain(err error, secret model.Secret) *Problem {
	words := Quoted(causeOf(err).Error(), secret)
	if noAnswer(err) {
		return unanswered("The server gave no LDAP answer"+words+".",
			"Check that the port and the encryption go together: TLS with 636 or 3269, otherwise 389 or 3268.").
			about(FieldPort)
	}
	e, _ := errors.AsType[*ldap.Error](err)
	result := fmt.Sprintf("result %d, %s%s.", e.ResultCode, ldap.LDAPResultCodeMap[e.ResultCode], words)
	switch e.ResultCode {
	case ldap.ErrorFilterCompile:
		return failed("The settings do not make a valid search filter.", "Check the names of attributes and classes.")
	case ldap.LDAPResultStrongAuthRequired, ldap.LDAPResultConfidentialityRequired:
		return failed("The server demands encryption: "+result, "Choose TLS or STARTTLS.").about(FieldEncryption)
	case ldap.LDAPResultBusy, ldap.LDAPResultUnavailable:
		return unanswered("The server is not available: "+result, "Try again later.").about(FieldAddress)
	case ldap.LDAPResultInvalidDNSyntax:
		return failed("The server does not accept this as a DN: "+result,
			"Give a full DN, such as cn=name,dc=example,dc=com.")
	case ldap.LDAPResultOperationsError, ldap.LDAPResultInappropriateAuthentication,
		ldap.LDAPResultInsufficientAccessRights, ldap.LDAPResultUnwillingToPerform:
		return failed("The server does not allow this: "+result,
			"Bind with an account that may read users and groups.").about(FieldBindName)
	}
	return failed("The server answered with "+result, "Look in the server's log.")
}
