package compat_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/compat"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// answering logs in to a server that has these replies, by path, and nothing else.
func answering(t *testing.T, replies map[string]string) *appliance.Appliance {
	t.Helper()
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet || strings.HasPrefix(r.URL.Path, "/api/tools/ldaptest/") {
			t.Errorf("it sent %s %s", r.Method, r.URL.Path)
		}
		w.Header().Set("Content-Type", "application/json")
		reply, known := replies[r.URL.Path]
		switch {
		case r.URL.Path == "/api/authentication":
			http.SetCookie(w, &http.Cookie{Name: "session_id", Value: strings.Repeat("a", 40)})
			reply = "{}"
		case !known:
			w.WriteHeader(http.StatusNotFound)
		}
		_, _ = io.WriteString(w, reply)
	}))
	t.Cleanup(server.Close)
	fingerprint := fmt.Sprintf("%x", sha256.Sum256(server.Certificate().Raw))
	target := appliance.Target{User: "rvale", Config: sps.Config{Address: server.URL, Fingerprint: fingerprint}}
	a, err := appliance.Connect(t.Context(), target, model.NewSecret(sim.Password))
	check(t, err)
	t.Cleanup(a.Close)
	return a
}

// The trust store, and whatever the other replies have beyond their documented fields, are made up.
func TestCompatSurveysLaterRoutesWithoutTheirData(t *testing.T) {
	const endpoints = `"endpoints": [{"url": "/api/configuration/aaa/settings", "methods": ["GET", "PUT"]},
		{"url": "/api/configuration/ssh/connections/payroll", "methods": ["GET"]}]`
	report := compatibility(t, answering(t, map[string]string{
		"/api/configuration/management/webinterface": `{"key": "webinterface", "body": {"timeout": 4711}}`,
		"/api/configuration/trust_stores":            `{"items": [{"key": "acme"}]}`,
		"/api/configuration/trust_stores/acme": `{"key": "acme",
			"body": {"name": "Zurich CA", "crl_urls": ["http://pki.corp.example/a.crl"]}}`,
		"/api/user_info": `{"key": "user_info", "meta": {"href": "/api/user_info"},
			"user": {"name": "rvale", "groups": {"finance": true}}, ` + endpoints + `}`,
		"/api/endpoints": `{` + endpoints + `}`,
		"/api/tools/ldaptest": `{"items": [{"key": "aaa", "meta": {"href": "/api/tools/ldaptest/aaa"}},
			{"key": "boss", "meta": {"href": "/api/tools/ldaptest/vault/boss"}}]}`,
	}))
	for shape, field := range map[string]string{
		"management/webinterface": "timeout",
		"trust_stores/*":          "crl_urls[]",
		"/api/user_info":          "user.name",
		"/api/endpoints":          "endpoints[].methods[]",
		"/api/tools/ldaptest":     "items[]",
	} {
		fields := shapeAt(t, report, shape).Fields
		if !slices.ContainsFunc(fields, func(f compat.ShapeField) bool { return f.Path == field }) {
			t.Errorf("%s lacks %s: %+v", shape, field, fields)
		}
	}
	wantVerdict(t, report, "endpoints", "confirmed")
	wantVerdict(t, report, "ldap-test", "confirmed")
	text, err := json.Marshal(report)
	check(t, err)
	for datum := range strings.FieldsSeq("4711 acme Zurich corp rvale finance payroll ssh boss vault") {
		if strings.Contains(string(text), datum) {
			t.Errorf("the report holds %q: %s", datum, text)
		}
	}
}

func TestCompatNotesRoutesThatAreMissingOrOdd(t *testing.T) {
	report := compatibility(t, answering(t, map[string]string{
		"/api/endpoints":      `["/api/configuration"]`,
		"/api/tools/ldaptest": `<html>`,
	}))
	for _, shape := range []string{"trust_stores", "management/webinterface", "/api/user_info", "/api/tools/ldaptest"} {
		if shapeAt(t, report, shape).Unread == "" {
			t.Errorf("%s counts as read", shape)
		}
	}
	wantVerdict(t, report, "endpoints", "contradicted")
	wantVerdict(t, report, "ldap-test", "no evidence")
}
