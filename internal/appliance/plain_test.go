package appliance_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func wantNoPlumbing(t *testing.T, err error) string {
	t.Helper()
	cause, fix := appliance.Explain(err)
	plumbing := regexp.MustCompile(`GET|PUT|/api|https://|\b[345]\d\d\b|dial tcp|EOF|x509:|tls:`)
	if plumbing.MatchString(cause + fix) {
		t.Errorf("plumbing in %q, %q", cause, fix)
	}
	return cause
}

func TestNoStatusIsExplainedByItsPlumbing(t *testing.T) {
	for status := http.StatusMultipleChoices; status < 600; status++ {
		for _, method := range []string{http.MethodGet, http.MethodPut} {
			reply := &sps.APIError{Method: method, Path: "/api/configuration/aaa/settings", Status: status}
			wantNoPlumbing(t, fmt.Errorf("a new login failed: %w", reply))
		}
	}
}

func TestFailuresLeaveTheirDetailToTheDebugLog(t *testing.T) {
	for _, c := range []struct {
		fault         sim.FaultKind
		closed        bool
		cause, logged string
	}{
		{fault: sim.Fail, cause: "The appliance had an internal error", logged: "/aaa/settings 500 "},
		{fault: sim.Gateway, cause: "The appliance is not available, or a proxy", logged: "/aaa/settings 502 "},
		{fault: sim.Deny, cause: "This account may not read the login settings.", logged: `type="Unauthorized"`},
		{fault: sim.Drop, cause: "The connection to the appliance broke", logged: "no reply from the appliance: "},
		{fault: sim.Hang, cause: "The appliance did not reply within 1s.", logged: "timed out"},
		{closed: true, cause: "its port refused the connection.", logged: "dial tcp"},
	} {
		server := start(t, sim.Options{})
		var log strings.Builder
		config := sps.Config{Address: server.URL(), Fingerprint: server.Fingerprint(), Debug: &log}
		if c.fault == sim.Hang {
			config.Timeout = time.Second
		}
		server.Intercept(func(r sim.Request) sim.Fault {
			if strings.HasSuffix(r.Path, model.SettingsResource) {
				return sim.Fault{Kind: c.fault}
			}
			return sim.Fault{}
		})
		if c.closed {
			server.Close()
		}
		target := appliance.Target{Config: config, User: model.Admin}
		connected, err := appliance.Connect(t.Context(), target, model.NewSecret(sim.Password))
		if err == nil {
			_, err = connected.ReadSettings(t.Context())
			connected.Close()
		}
		wantText(t, wantNoPlumbing(t, err), c.cause)
		wantText(t, log.String(), c.logged)
	}
}
