package appliance

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const needsAAA = "Use an account with the AAA privilege: the group auth-view can read, and auth-write can also change."

// Explain puts an error into words for a person: what happened, and what to do about it, if that is
// known. Both are safe to print.
func Explain(err error) (cause, fix string) {
	if untrusted, ok := errors.AsType[*sps.CertificateError](err); ok {
		return explainCertificate(untrusted)
	}
	if denied, ok := errors.AsType[deniedWrite](err); ok && denied.Error() == err.Error() {
		return model.Printable(denied.Plain()) + ".", needsAAA // A name keeps its case.
	}
	if reply, ok := errors.AsType[*sps.APIError](err); ok {
		fix := replyFix(reply)
		if fix != "" {
			return sentence(err), fix
		}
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

func explainCertificate(untrusted *sps.CertificateError) (cause, fix string) {
	fingerprint := sps.Fingerprint(untrusted.Certificate)
	if untrusted.Changed {
		cause = "The appliance's certificate has changed: it is now " + fingerprint + ". Nothing was sent to it."
		fix = "Someone may be posing as the appliance. If it really has a new certificate, " +
			"check that fingerprint on its console and pass it with --fingerprint, " +
			"or remove the old one from your profile or pins.json."
		return cause, fix
	}
	reason := model.Printable(distrustReason(untrusted.Err))
	cause = "The appliance's certificate is not trusted: " + reason + ". Nothing was sent to it."
	fix = "Give its CA with --ca-file, or check the fingerprint on its console and pass --fingerprint " +
		fingerprint + "."
	return cause, fix
}

// explanation is the wording for one kind of error. If it has no cause, the error's own text is shown,
// which has the details.
type explanation struct {
	kind       error
	cause, fix string
}

func explanations() []explanation {
	return []explanation{
		{
			kind:  context.Canceled,
			cause: "Cancelled.",
		},
		{
			kind: sps.ErrHandshake,
			fix: "Check that this is the port of the web interface, " +
				"and that it and any proxy in front of it allow TLS 1.2 or later with ECDHE and AES-GCM.",
		},
		{
			kind: sps.ErrUnreachable,
			fix:  "Check the address and port, and that this machine may reach the appliance's web interface.",
		},
		{
			kind: sps.ErrNoReply,
			fix:  "Check the network and try again. If the appliance is slow, allow more time with --timeout.",
		},
		{
			kind:  sps.ErrNotSPS,
			cause: "The server at this address does not answer like an SPS appliance.",
			fix:   "Use the address of the appliance's web interface.",
		},
		{
			kind:  sps.ErrNotSetUp,
			cause: "This appliance's Welcome Wizard has not been run yet.",
			fix:   "Open its address in a browser and finish the wizard first.",
		},
		{
			kind:  sps.ErrBooting,
			cause: "The appliance is still starting.",
			fix:   "Try again in a few minutes.",
		},
		{
			kind:  sps.ErrBadCredentials,
			cause: "The appliance refused the login: wrong user name, password or certificate.",
			fix:   "Check them before you try again: five failures lock the account and this machine out.",
		},
		{
			kind:  sps.ErrSessionExpired,
			cause: "The login session has ended.",
			fix:   "Log in again.",
		},
		{
			kind: sps.ErrForbidden,
			fix:  needsAAA,
		},
		{
			kind: ErrGuardRunning,
			fix:  "Nothing was changed. Confirm that change or let it be undone, and then try again.",
		},
		{
			kind:  sps.ErrLocked,
			cause: "Someone else has locked the configuration.",
			fix: "Try again when they are done. " +
				"An open configuration page in the web interface is enough to hold the lock.",
		},
		{
			kind:  ErrMoved,
			cause: "Someone else changed the settings meanwhile.",
			fix:   "Review the change again.",
		},
		{
			kind:  sps.ErrConflict,
			cause: "Someone else committed a conflicting change meanwhile.",
			fix:   "Review the change again.",
		},
		{
			kind:  sps.ErrMessageRequired,
			cause: "This appliance requires a commit message.",
			fix:   "Give a message that says why you make this change.",
		},
		{
			kind:  sps.ErrReadOnly,
			cause: "Read-only mode allows no changes.",
			fix:   "Start again without --read-only, or with a profile that is not read-only.",
		},
		{
			kind: sps.ErrRefused,
			fix:  "Fix what the appliance names, and try again.",
		},
	}
}

func sentence(err error) string { return Sentence(model.Printable(Plain(err))) }

// Sentence gives a phrase its capital letter and its full stop.
func Sentence(phrase string) string {
	text := []rune(phrase)
	if len(text) > 1 && unicode.IsLower(text[1]) && !strings.HasPrefix(phrase, model.Admin) {
		text[0] = unicode.ToUpper(text[0])
	}
	return strings.TrimSuffix(string(text), ".") + "."
}
