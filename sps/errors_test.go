package sps

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestErrorKinds(t *testing.T) {
	for _, test := range []struct {
		status        int
		kind          string
		commit, begin error
	}{
		{400, "SemanticError", ErrRefused, ErrRefused},
		{400, "CommitMessageMissing", ErrMessageRequired, ErrMessageRequired},
		{500, "CommitMessageMissing", ErrMessageRequired, ErrMessageRequired},
		{500, "TransactionCommitError", nil, nil},
		{401, "AuthenticationFailure", ErrSessionExpired, ErrSessionExpired},
		{403, "NoTransaction", ErrForbidden, ErrForbidden},
		{404, "NodeNotFound", ErrNotFound, ErrNotFound},
		{409, "WebGuiOrRpcApiConfigInProgress", ErrLocked, ErrLocked},
		{409, "DoubleTransaction", ErrTransactionOpen, ErrTransactionOpen},
		{409, "MidAirCollision", ErrConflict, ErrLocked},
		{409, "NoTransaction", ErrNoTransaction, ErrLocked},
		{409, "Other", nil, ErrLocked},
		{504, "", ErrNoReply, ErrNoReply},
	} {
		handler := refuse(test.status, test.kind)
		c, _ := serve(t, routes{putTransaction: handler, "POST /api/transaction": handler})
		wantKinds(t, c.Begin(t.Context()), test.begin)
		err := c.Commit(t.Context(), "")
		wantKinds(t, err, test.commit)
		got, _ := errors.AsType[*APIError](err)
		equal(t, []string{got.Type, got.Message, string(got.Details)}, []string{test.kind, "no", `{"path":"/x"}`})
	}
}

func TestErrorTextIsSafeForATerminal(t *testing.T) {
	for body, want := range map[string]string{
		`{"error":{"type":"T\u0007","message":"a\u001b[2J\r\nb\u009b\u202e"}}`: "500 T: a[2J b",
		"<html><title>Oops\x1b</title><body>long</body></html>": `500 Internal Server Error: ` +
			`the reply is a web page or plain text, perhaps from a proxy, titled "Oops"`,
	} {
		c, _ := serve(t, routes{putTransaction: answer(500, body)})
		equal(t, c.Commit(t.Context(), "").Error(), "PUT /api/transaction: "+want)
	}
}

func TestEchoedSecretsAreScrubbed(t *testing.T) {
	echo := func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		message := encode("too weak: " + string(body))
		answer(400, `{"error":{"message":`+string(message)+`,"details":[`+string(body)+`]}}`)(w, r)
	}
	c, _ := serve(t, routes{"POST /api/configuration/passwords": echo, "POST /api/configuration/x509": echo})
	_, passwordErr := c.CreatePassword(t.Context(), `hunter2"<é>\`)
	_, keyErr := c.CreateX509(t.Context(), "certificate", "first line\r\nhunter2\r\n", nil)
	for _, err := range []error{passwordErr, keyErr} {
		wantKinds(t, err, ErrRefused)
		refusal, _ := errors.AsType[*APIError](err)
		text := err.Error() + string(refusal.Details)
		if strings.Contains(text, "hunter2") || !strings.Contains(text, "too weak") {
			t.Errorf("got %s", text)
		}
	}
	equal(t, strings.Contains(keyErr.Error(), `"issuer_chain":[]`), true)
}

func TestShortSecretKeepsTheKindOfError(t *testing.T) {
	c, _ := serve(t, routes{"POST /api/configuration/passwords": refuse(409, "NoTransaction")})
	_, err := c.CreatePassword(t.Context(), "a")
	wantKinds(t, err, ErrNoTransaction)
}
