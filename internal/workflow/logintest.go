package workflow

import (
	"context"
	"crypto/x509"
	"fmt"
	"time"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// TestRequest says which settings to try, and as whom.
type TestRequest struct {
	Draft    model.Draft
	Resource string

	// Login is a user with a password, or for X.509 the file of a certificate. Each part may be empty.
	Login Login
	// Password is where to read the user's password. If it is given and has none, the person is asked.
	Password Source

	DirectoryCA string // the file with the CA of an LDAP server whose TLS settings cannot be read
	SecretFiles SecretFiles

	// Remember takes secrets from the memory of this process in place of asking, and adds to it.
	Remember bool

	rememberedPassword bool // see [Env.RepeatTest]
}

// LoginTest is a test that has all that it needs. It may be run more than once.
type LoginTest struct {
	// Incomplete says which stored secret was not given, if any. The test then tries what it can.
	Incomplete error
	// Remembered has the labels of the stored secrets that were taken from memory.
	Remembered []string

	session *Session // nil without an appliance
	draft   model.Draft
	request probe.Request
	result  TestResult

	memory *secretMemory // nil unless the request said to remember
	held   []heldSecret

	liveWithSecrets model.Draft // see [LoginTest.WithLiveSecrets]
}

// TestResult is a login test that ran to its end.
type TestResult struct {
	Resource string
	Document model.Value // as the draft had it
	Report   probe.Report
	Login    Login // who was tried; only the guided set-up keeps the password

	draft        model.Draft         // all that was tried, such as the CA list
	directoryCAs []*x509.Certificate // see [TestRequest.DirectoryCA]
	failures     []fieldFailure
}

// TestBlocker returns an error in the draft that has to be fixed before a test, if there is one.
func (s *Session) TestBlocker(draft model.Draft, resource string) (model.Finding, bool) {
	for _, f := range draft.Findings(resource, s.Appliance.Situation()) {
		if f.Severity == model.Error {
			return f, true
		}
	}
	return model.Finding{}, false
}

// PrepareTest collects what a login test needs: the files that were named, and the secrets that the
// appliance will not give back. Without a session the test stops at the user's groups.
func (e *Env) PrepareTest(session *Session, r TestRequest) *Flow[*LoginTest] {
	return newFlow(e, func(s *script) (*LoginTest, error) {
		if err := r.check(); err != nil {
			return nil, err
		}
		t := &LoginTest{
			session: session,
			draft:   r.Draft,
			request: probe.Request{Network: e.observedNetwork(), User: r.Login.User},
			result: TestResult{
				Resource: r.Resource,
				Document: r.Draft.Document(r.Resource),
				Login:    Login{User: r.Login.User, Certificate: r.Login.Certificate},
				draft:    r.Draft,
			},
		}
		if r.Remember {
			t.memory = &e.memory
		}
		var err error
		if t.request.Certificate, err = s.readChain("the user's certificate", r.Login.Certificate); err != nil {
			return nil, err
		}
		if t.request.DirectoryCAs, err = s.readChain("the directory's CA", r.DirectoryCA); err != nil {
			return nil, err
		}
		if err := t.askBeforeResending(s); err != nil {
			return nil, err
		}
		if err := t.collectSecrets(s, r); err != nil {
			return nil, err
		}
		t.request.Password, err = s.testPassword(r)
		if err == nil {
			t.rememberPerson(r)
		}
		return t, err
	})
}

func (r TestRequest) check() error {
	doc := r.Draft.Document(r.Resource)
	byCertificate := model.LoginOf(doc).Method == "x509"
	switch {
	case !model.Triable(r.Resource, doc):
		return Problem(r.Resource+" names no login that spsauth knows how to try",
			"On SPS 7 and later, pass --resource aaa/ldap_servers/KEY.")
	case byCertificate && r.Login.User != "":
		return Problem("these settings take the user's name from a certificate", "Pass --certificate in place of --as.")
	case !byCertificate && r.Login.Certificate != "":
		return Problem("these settings do not use X.509 login", "Pass --as in place of --certificate.")
	}
	return r.SecretFiles.check(r.Draft)
}

func (s *script) readChain(what, file string) ([]*x509.Certificate, error) {
	if file == "" {
		return nil, nil
	}
	chain, err := fetchFile(s, func() ([]*x509.Certificate, error) { return certs.ChainAt(file) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", what, err)
	}
	return chain, nil
}

func (t *LoginTest) collectSecrets(s *script, r TestRequest) error {
	draft := r.Draft
	for _, row := range draft.StoredSecrets(r.Resource) {
		secret, err := t.storedSecret(s, r, row)
		switch {
		case err != nil:
			return err
		case secret.Exists():
			draft = draft.Supply(row, secret)
		case t.Incomplete == nil:
			t.Incomplete = Problem(row.Label+" was not given, so the test stopped short of it", secretFlag(row))
		}
	}
	t.request.Settings = draft.Document(r.Resource)
	return nil
}

func (t *LoginTest) storedSecret(s *script, r TestRequest, row model.Row) (model.Value, error) {
	to := recipientOf(row, t.result.Document, t.request.DirectoryCAs)
	secret := t.memory.recall(to)
	if secret.Exists() {
		t.Remembered = append(t.Remembered, row.Label)
		t.hold(to, secret, row.Path)
		return secret, nil
	}
	why := storedSecretWhy + " Enter it for this test only; it is not kept."
	if r.Remember {
		why = storedSecretWhy + " Enter it for the test. " + keptInMemory
	}
	question := secretQuestion(row, row.Label+" for the login test", why)
	question.Why = append(question.Why, exposureWarning(r.Draft, row)...)
	question.Optional = true
	secret, err := s.secretFor(row, r.SecretFiles, question)
	t.hold(to, secret, row.Path)
	return secret, err
}

func (s *script) testPassword(r TestRequest) (model.Secret, error) {
	if r.Login.User == "" || r.Password == (Source{}) {
		return r.Login.Password, nil
	}
	password, err := s.readSecret(r.Password)
	if err != nil || !password.Empty() {
		return password, err
	}
	prompt := "Password of " + model.Printable(r.Login.User)
	answer, err := s.ask(Question{Kind: AskSecret, Title: prompt, Label: "Password", Prompt: prompt, Optional: true})
	return answer.Secret, err
}

// Run reads what the appliance knows of ACLs, local users and trusted CAs, and tries the login.
// progress, which may be nil, gets the report as it grows. An error means that there is no verdict.
func (t *LoginTest) Run(ctx context.Context, progress func(probe.Report)) (TestResult, error) {
	request := t.request
	request.Now = time.Now()
	if t.session != nil {
		evidence, err := t.session.Appliance.Evidence(ctx, t.draft, t.result.Resource)
		if err != nil {
			return TestResult{}, err
		}
		request.ACLs = evidence.ACLs
		request.Accounts = evidence.Accounts
		request.CAList = evidence.CAList
	}
	result := t.result
	result.directoryCAs = request.DirectoryCAs
	result.Report = probe.Check(ctx, request, progress)
	result.failures = result.fieldFailures()
	t.settleSecrets(result.Report)
	return result, ctx.Err()
}
