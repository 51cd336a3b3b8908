package appliance

import (
	"crypto/x509"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const configurationRoute = "/api/configuration/"

// Plain returns an error's text without methods, paths and status codes, which are for the debug log.
// Whatever was wrapped around them stays. It is not yet safe to print.
func Plain(err error) string {
	var wrapped []error
	switch e := err.(type) { //nolint:errorlint // It walks the tree itself.
	case interface{ Plain() string }:
		return e.Plain()
	case *sps.APIError:
		return replyCause(e)
	case interface{ Unwrap() error }:
		wrapped = []error{e.Unwrap()}
	case interface{ Unwrap() []error }:
		wrapped = e.Unwrap()
	}
	text := err.Error()
	for _, inner := range wrapped {
		if inner != nil {
			text = strings.Replace(text, inner.Error(), Plain(inner), 1)
		}
	}
	return text
}

// ReadsOnly says that an account lacks write access to AAA. It has no full stop, and is safe to print.
func ReadsOnly(account string) string {
	return model.Printable(account) + " can read these settings but not change them"
}

// deniedWrite is the appliance's refusal to let an account change AAA.
type deniedWrite struct {
	error
	account string
}

func (d deniedWrite) Unwrap() error { return d.error }

func (d deniedWrite) Plain() string { return ReadsOnly(d.account) }

// nameIfDenied adds the account to the error of a commit, whose settings it has read.
func (a *Appliance) nameIfDenied(err error) error {
	reply, ok := errors.AsType[*sps.APIError](err)
	if !ok || reply.Status != http.StatusForbidden || reply.Method == http.MethodGet || aboutPolicies(reply) {
		return err
	}
	return deniedWrite{err, a.target.Account()}
}

func aboutPolicies(reply *sps.APIError) bool {
	return strings.HasPrefix(reply.Path, configurationRoute+"policies")
}

func fromGateway(reply *sps.APIError) bool { return errors.Is(reply, sps.ErrNoReply) }

// replyCause words an error reply. The appliance's own message follows where it may add something.
func replyCause(reply *sps.APIError) string {
	subject := subjectOf(reply.Path)
	var cause string
	kind := reply.Unwrap()
	switch {
	case reply.Status == http.StatusForbidden && reply.Method == http.MethodGet:
		return "this account may not read " + subject
	case reply.Status == http.StatusForbidden:
		return "this account may not change " + subject
	case reply.Status == http.StatusNotFound:
		return "the appliance does not have " + subject
	case reply.Status/100 == 3:
		return "the server sends spsauth to another address, and spsauth does not follow"
	case fromGateway(reply):
		cause = "the appliance is not available, or a proxy in front of it got no reply"
	case errors.Is(reply, sps.ErrRefused) && reply.Method != http.MethodGet:
		cause = "the appliance refused the change"
	case errors.Is(reply, sps.ErrRefused):
		cause = kind.Error()
	case kind != nil:
		return kind.Error()
	case reply.Status == http.StatusTooManyRequests:
		cause = "the appliance is getting too many requests"
	case reply.Status == http.StatusMethodNotAllowed:
		cause = "the appliance does not allow this for " + subject
	case reply.Status/100 == 5:
		cause = "the appliance had an internal error"
	default:
		cause = "the appliance did not accept the request"
	}
	const longest = 1000
	message := []rune(strings.Join(strings.Fields(reply.Message), " "))
	switch {
	case len(message) == 0:
		return cause
	case len(message) > longest:
		return cause + ": " + string(message[:longest]) + "..."
	}
	return cause + ": " + string(message)
}

// replyFix is empty where the kind of the error has its own fix.
func replyFix(reply *sps.APIError) string {
	switch {
	case reply.Status == http.StatusForbidden && aboutPolicies(reply):
		return "Use an account with the Policies privilege: the group policies-view can read, " +
			"and policies-write can also change."
	case reply.Status/100 == 3:
		return "Use the appliance's own address."
	case fromGateway(reply), reply.Status == http.StatusTooManyRequests:
		return "Try again in a few minutes."
	case reply.Unwrap() == nil:
		return "If it happens again, --debug FILE records which request failed."
	}
	return ""
}

// subjectOf names what a request was about, as the user knows it.
func subjectOf(route string) string {
	resource, inConfiguration := strings.CutPrefix(route, configurationRoute)
	switch {
	case route == "/api/info":
		return "the information about its name and firmware"
	case !inConfiguration:
		return "the configuration"
	case resource == model.SettingsResource:
		return "the login settings"
	case resource == "aaa/acls":
		return "the ACLs"
	case resource == model.UsersCollection:
		return "the local users"
	case resource == model.GroupsCollection:
		return "the local groups"
	case resource == model.TrustedCACollection:
		return "the trusted CA lists"
	}
	if unescaped, err := url.PathUnescape(resource); err == nil {
		return unescaped
	}
	return resource
}

// distrustReason words why crypto/x509 refused the appliance's certificate.
func distrustReason(err error) string {
	if _, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return "it was not issued by a CA that is trusted here"
	}
	if other, ok := errors.AsType[x509.HostnameError](err); ok && len(other.Certificate.DNSNames) > 0 {
		return "it is for " + strings.Join(other.Certificate.DNSNames, ", ") + ", not for " + other.Host
	} else if ok {
		return "it is not for " + other.Host
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return "it or its issuer has expired or is not valid yet (" + invalid.Detail + ")"
	}
	return strings.TrimPrefix(err.Error(), "x509: ")
}
