package appliance

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const needsAAA = "Login settings, users and ACLs need AAA: the group auth-view to read them, auth-write to change them."

// Explain puts an error into words for a person: what happened, and what to do about it, if that is
// known. Both are safe to print.
func Explain(err error) (cause, fix string) {
	var untrusted *sps.CertificateError
	if errors.As(err, &untrusted) {
		if untrusted.Changed {
			return "The appliance's certificate has changed: it is now " + sps.Fingerprint(untrusted.Certificate) + ". Nothing was sent to it.",
				"Someone may be posing as the appliance. If it really has a new certificate, check that fingerprint on its console and pass it with --fingerprint, or remove the old one from your profile or pins.json."
		}
		return "The appliance's certificate is not trusted (" + model.Printable(untrusted.Err.Error()) + "). Nothing was sent to it.",
			"Give its CA with --ca-file, or check the fingerprint on its console and pass --fingerprint " + sps.Fingerprint(untrusted.Certificate) + "."
	}
	if reply, ok := errors.AsType[*sps.APIError](err); ok && errors.Is(reply, sps.ErrForbidden) {
		return "This account lacks a privilege for " + reply.Method + " " + model.Printable(reply.Path) + ".", needsAAA
	}
	for _, e := range explanations() {
		if errors.Is(err, e.kind) {
			if e.cause == "" {
				return sentence(err), e.fix
			}
			return e.cause, e.fix
		}
	}
	return sentence(err), ""
}

// explanation with no cause uses the error's own text, which has the particulars.
type explanation struct {
	kind       error
	cause, fix string
}

func explanations() []explanation {
	return []explanation{
		{context.Canceled, "Cancelled.", ""},
		{sps.ErrUnreachable, "", "Check the address and port, and that this machine may reach the appliance's web interface."},
		{sps.ErrNoReply, "", "Check the network and try again. --timeout allows more time."},
		{sps.ErrNotSPS, "The server at this address does not answer like an SPS appliance.", "Use the address of the appliance's web interface."},
		{sps.ErrNotSetUp, "This appliance's Welcome Wizard has not been run yet.", "Open its address in a browser and finish the wizard first."},
		{sps.ErrBooting, "The appliance is still starting.", "Try again in a few minutes."},
		{sps.ErrBadCredentials, "The appliance refused the login: wrong user name, password or certificate.", "Check before you try again: five failures lock the account and this address out."},
		{sps.ErrSessionExpired, "The login session has ended.", "Log in again."},
		{sps.ErrForbidden, "", needsAAA},
		{sps.ErrLocked, "Someone else has locked the configuration.", "Try again when they are done. An open configuration page in the web interface is enough to hold the lock."},
		{ErrMoved, "Someone else changed the settings meanwhile.", "Review the change again."},
		{sps.ErrConflict, "Someone else committed a conflicting change meanwhile.", "Review the change again."},
		{sps.ErrMessageRequired, "This appliance requires a commit message.", "Say why the change is made."},
		{sps.ErrReadOnly, "Read-only mode allows no changes.", "Start again without --read-only, or with a profile that is not read-only."},
		{sps.ErrRefused, "", "Change what it names and try again."},
	}
}

func sentence(err error) string { return Sentence(model.Printable(err.Error())) }

// Sentence gives a phrase its capital and its full stop.
func Sentence(phrase string) string {
	text := []rune(phrase)
	if len(text) > 1 && unicode.IsLower(text[1]) && !strings.HasPrefix(phrase, model.Admin) {
		text[0] = unicode.ToUpper(text[0])
	}
	return strings.TrimSuffix(string(text), ".") + "."
}
