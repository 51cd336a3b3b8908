package appliance_test

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("want %q in %q", want, got)
	}
}

func TestExplain(t *testing.T) {
	for _, c := range []struct {
		err        error
		cause, fix string
	}{
		{errors.Join(sps.ErrNoReply, context.Canceled), "Cancelled.", ""},
		{sps.ErrUnreachable, "cannot be reached", "address and port"},
		{sps.ErrNoReply, "reply", "--timeout"},
		{sps.ErrNotSPS, "like an SPS", "web interface"},
		{sps.ErrNotSetUp, "Welcome Wizard", "browser"},
		{sps.ErrBooting, "starting", "few minutes"},
		{sps.ErrBadCredentials, "refused the login", "lock the account"},
		{sps.ErrSessionExpired, "has ended", "Log in again"},
		{sps.ErrForbidden, "privilege", "auth-write"},
		{sps.ErrLocked, "locked", "when they are done"},
		{appliance.ErrMoved, "changed the settings", "Review"},
		{sps.ErrConflict, "conflicting", "Review"},
		{sps.ErrMessageRequired, "commit message", "why"},
		{sps.ErrReadOnly, "Read-only", "--read-only"},
		{&sps.APIError{Status: 400, Message: "port is wrong"}, "port is wrong.", "Fix what the appliance names"},
		{errors.New("odd \x1b[2J"), "Commit: odd " + model.Printable("\x1b") + "[2J.", ""},
	} {
		cause, fix := appliance.Explain(fmt.Errorf("commit: %w", c.err))
		wantText(t, cause, c.cause)
		wantText(t, fix, c.fix)
	}
}

func TestExplainCertificates(t *testing.T) {
	server := start(t, sim.Options{})
	for want, config := range map[string]sps.Config{
		"is not trusted": {Address: server.URL(), RootCAs: x509.NewCertPool()},
		"has changed":    {Address: server.URL(), Fingerprint: strings.Repeat("00", 32)},
	} {
		target := appliance.Target{Config: config, User: model.Admin}
		_, err := appliance.Connect(t.Context(), target, model.NewSecret(sim.Password))
		cause, fix := appliance.Explain(err)
		wantText(t, cause, want)
		wantText(t, cause+fix, server.Fingerprint())
		wantText(t, fix, "--fingerprint")
	}
	sent := server.Requests()
	if len(sent) > 0 {
		t.Errorf("sent %v", sent)
	}
}
