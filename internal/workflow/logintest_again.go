package workflow

import (
	"crypto/x509"
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// triedPerson is what the last login test was given, without the password.
type triedPerson struct {
	login         Login
	withPassword  bool
	byCertificate bool

	resource     string
	directoryCA  string
	directoryCAs []*x509.Certificate // as that file had them
}

// Repetition is the last login test, for today's draft.
type Repetition struct {
	Request TestRequest
	// Ready says that the request can run as it is. Otherwise it is what to offer when asking whom to try.
	Ready bool
	// WhyAsk says why the password has to be typed again, if that is all that is missing.
	WhyAsk string
}

// RepeatTest returns the request that tries the same person as the last test that was to be remembered.
func (e *Env) RepeatTest(draft model.Draft, resource string) Repetition {
	e.memory.mu.Lock()
	last := e.memory.person
	oneTime := slices.Clone(e.memory.oneTime)
	e.memory.mu.Unlock()

	doc := draft.Document(resource)
	again := Repetition{Request: TestRequest{Draft: draft, Resource: resource, Remember: true}}
	if last == nil || last.byCertificate != (model.LoginOf(doc).Method == "x509") {
		return again
	}
	again.Request.Login = last.login
	var cas []*x509.Certificate
	if model.UnknownEncryption(doc) {
		if last.resource != resource || last.directoryCA == "" {
			return again
		}
		again.Request.DirectoryCA = last.directoryCA
		cas = last.directoryCAs
	}
	to := loginRecipient(last.login.User, doc, cas)
	again.Request.Login.Password = e.memory.recall(to).Secret()
	switch {
	case !last.withPassword, len(to.servers) == 0:
		again.Request.Login.Password = model.Secret{}
		again.Ready = true
	case !again.Request.Login.Password.Empty():
		again.Ready = true
		again.Request.rememberedPassword = true
	case slices.ContainsFunc(oneTime, to.overlaps):
		again.WhyAsk = "A password that had worked was refused, so it may hold a one-time code. Type a new one."
	default:
		again.WhyAsk = "Type the password again. The last one was not accepted, or was for another connection."
	}
	return again
}

// heldSecret is a secret of a test, with its field. A user's password has no field.
type heldSecret struct {
	to     recipient
	secret model.Value
	path   model.Path
}

func (t *LoginTest) hold(to recipient, secret model.Value, path model.Path) {
	if t.memory != nil && len(to.servers) > 0 && !secret.Secret().Empty() {
		t.memory.hold(to, secret)
		t.held = append(t.held, heldSecret{to: to, secret: secret, path: path})
	}
}

func (t *LoginTest) rememberPerson(r TestRequest) {
	if t.memory == nil {
		return
	}
	to := loginRecipient(r.Login.User, t.result.Document, t.request.DirectoryCAs)
	if r.rememberedPassword { // The CA's file has been read again, and may hold another CA by now.
		t.request.Password = t.memory.recall(to).Secret()
	}
	t.hold(to, model.Password(t.request.Password), nil)
	t.memory.mu.Lock()
	defer t.memory.mu.Unlock()
	t.memory.person = &triedPerson{
		login:         t.result.Login,
		withPassword:  !r.Login.Password.Empty(),
		byCertificate: model.LoginOf(t.result.Document).Method == "x509",
		resource:      r.Resource,
		directoryCA:   r.DirectoryCA,
		directoryCAs:  t.request.DirectoryCAs,
	}
}

// askBeforeResending is for the secrets that the draft itself holds. One that was refused is sent again
// only on request, such as after its account has been unlocked.
func (t *LoginTest) askBeforeResending(s *script) error {
	if t.memory == nil {
		return nil
	}
	for _, row := range t.draft.Rows(t.result.Resource) {
		if row.Control != model.ControlSecret || row.Value.Secret().Empty() {
			continue
		}
		to := recipientOf(row, t.result.Document, t.request.DirectoryCAs)
		secret := model.Password(row.Value.Secret())
		why := "The server refused what is in " + row.Label + ", and it has not been changed since."
		if to.purpose == forBind {
			why += " Each wrong try counts towards locking the account."
		}
		question := Question{Title: "Refused before", Why: []string{why}, Prompt: "Send it again?"}
		if t.memory.wasRefused(to, secret) && !s.agrees(question) {
			return ErrCancelled
		}
		t.held = append(t.held, heldSecret{to: to, secret: secret, path: row.Path})
	}
	return nil
}

// settleSecrets tells the memory what became of the test's secrets. It has seen the binds for itself.
func (t *LoginTest) settleSecrets(report probe.Report) {
	if t.memory == nil {
		return
	}
	for _, h := range t.held {
		port := failsAt(report, directory.FieldAddress, directory.FieldPort, directory.FieldEncryption)
		if h.to.purpose.overRADIUS() {
			port = failsAt(report, probe.FieldRADIUSPort)
		}
		t.memory.allowFix(h.to, h.secret, port, failsAt(report, directory.FieldCA))

		switch {
		case h.path == nil:
			t.settlePassword(h, report)
		case h.to.purpose == forSharedSecret:
			t.settleSharedSecret(h, report)
		case h.to.purpose == forClientCertificate && failsAt(report, directory.FieldClientCertificate):
			t.memory.forget(h.to, h.secret, false)
		}
	}
	t.memory.dropOutlines()
}

func failsAt(report probe.Report, fields ...probe.Field) bool {
	return slices.ContainsFunc(report.Steps, func(step probe.Step) bool {
		return step.Status == probe.Failure && slices.Contains(fields, step.Field)
	})
}

func (t *LoginTest) settlePassword(h heldSecret, report probe.Report) {
	switch {
	case report.PasswordRefused:
		t.memory.refuse(h.to, h.secret)
	case report.PasswordAccepted:
		t.memory.accept(h.to, h.secret)
	case report.PasswordSent: // Silence may hide a refusal.
		t.memory.forget(h.to, h.secret, false)
	}
}

func (t *LoginTest) settleSharedSecret(h heldSecret, report probe.Report) {
	for _, step := range report.Steps {
		blamed := slices.Equal(step.PathIn(t.result.Document), h.path)
		switch {
		case blamed && step.Refused:
			t.memory.refuse(h.to, h.secret)
		case blamed: // Most servers answer a wrong secret with silence.
			t.memory.forget(h.to, h.secret, true)
		case step.ProvesSecret && step.Server == h.to.servers[0].String():
			t.memory.accept(h.to, h.secret)
		}
	}
}
