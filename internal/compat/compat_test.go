package compat_test

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/compat"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func compatibility(t *testing.T, a *appliance.Appliance) compat.Report {
	t.Helper()
	report, err := compat.Survey(t.Context(), a)
	check(t, err)
	return report
}

func wantVerdict(t *testing.T, report compat.Report, id, want string) {
	t.Helper()
	i := slices.IndexFunc(report.Assumptions, func(a compat.Assumption) bool { return a.ID == id })
	if i < 0 || report.Assumptions[i].Verdict != want {
		t.Errorf("want %s to be %s in %+v", id, want, report.Assumptions)
	}
}

func shapeAt(t *testing.T, report compat.Report, at string) compat.Shape {
	t.Helper()
	i := slices.IndexFunc(report.Shapes, func(s compat.Shape) bool { return s.Path == at })
	if i < 0 {
		t.Fatalf("no shape %s in %+v", at, report.Shapes)
	}
	return report.Shapes[i]
}

func TestCompatSwitchesFlipVerdicts(t *testing.T) {
	for _, c := range []struct {
		scenario, id string
		on           sim.Switches
	}{
		{"x509", "name-field", sim.Switches{NameFieldDN: true}},
		{"radius", "radius-protocol", sim.Switches{ProtocolOnServers: true}},
		{"ad", "ca-summary", sim.Switches{CASummary: true}},
		{"ad", "ca-summary", sim.Switches{CASummaryWithPEM: true}},
		{"ad", "ca-summary", sim.Switches{CASummaryWritable: true}},
		{"ad", "ca-summary", sim.Switches{CertificateObjects: true}},
		{"fresh", "certificate-objects", sim.Switches{CertificateObjects: true}},
		{"posix", "off-fields", sim.Switches{OffFieldsRequired: true}},
		{"fresh", "login-types", sim.Switches{TypesAsList: true}},
		{"fresh", "item-bodies", sim.Switches{ItemBodies: true}},
		{"fresh", "transaction-status", sim.Switches{StatusInBody: true}},
		{"fresh", "remaining-seconds", sim.Switches{RemainingSeconds: true}},
		{"fresh", "not-found", sim.Switches{NodeNotFound: true}},
		{"fresh", "key-format", sim.Switches{NumericKeys: true}},
		{"fresh", "html-errors", sim.Switches{HTMLErrors: true}},
		{"ad", "unknown-fields", sim.Switches{UnknownFields: true}},
	} {
		t.Run(c.id, func(t *testing.T) {
			for want, switches := range map[string]sim.Switches{"confirmed": {}, "contradicted": c.on} {
				_, a := open(t, sim.Options{Scenario: c.scenario, Switches: switches})
				wantVerdict(t, compatibility(t, a), c.id, want)
			}
		})
	}
}

func TestCompatJudgesWhatIsStored(t *testing.T) {
	noProtocol := func(method, _ map[string]any) { delete(method, "authentication_protocol") }
	for _, c := range []struct {
		options  sim.Options
		change   func(method, backend map[string]any)
		id, want string
	}{
		{sim.Options{Scenario: "radius"}, noProtocol, "pap-echo", "confirmed"},
		{sim.Options{Scenario: "radius", Switches: sim.Switches{EchoPAP: true}}, noProtocol, "pap-echo", "no evidence"},
		{sim.Options{Scenario: "posix"}, func(_, b map[string]any) { b["bind_dn"], b["bind_password"] = nil, nil },
			"anonymous-bind", "confirmed"},
		{sim.Options{Scenario: "posix"}, func(_, b map[string]any) { b["bind_dn"] = "" }, "anonymous-bind",
			"contradicted"},
		{sim.Options{}, func(_, b map[string]any) { b["remember_previous_passwords"] = 33 }, "history-range",
			"contradicted"},
		{sim.Options{}, func(m, _ map[string]any) {
			m["store"] = json.RawMessage(`{"key": "1", "meta": {"href": "/api/configuration/trust_stores/1"}}`)
		}, "trust-stores", "contradicted"},
	} {
		server, a := open(t, c.options)
		check(t, server.Change(settings, func(body map[string]any) {
			c.change(body["method"].(map[string]any), body["backend"].(map[string]any))
		}))
		wantVerdict(t, compatibility(t, a), c.id, c.want)
	}
}

func TestCompatHoldsNoDataAndOnlyReads(t *testing.T) {
	const planted = `{
		"by_user": {"jdoe": {"port": 4711}, "rlee": {"port": 4712}},
		"by_group": {"finance_users": true, "payroll": false},
		"by_host": {"10.9.8.7": "x", "vault.corp.test": "y", "timeout": "z"},
		"by_dn": {"cn=Boss,dc=corp": ["deadbeef01"]},
		"mixed": {"default": true, "kpoe": {"enabled": true, "auditor": 1}},
		"choices": [{"selection": "zurich"}, {"selection": "ask Bob at 10.9.8.7"},
			{"selection": "admin"}, {"selection": "saml2"}],
		"link": {"key": "cafe0123", "meta": {"href": "/api/configuration/policies/acme/servers/cafe0123"}}}`
	for _, scenario := range sim.Scenarios() {
		t.Run(scenario, func(t *testing.T) {
			server, a := open(t, sim.Options{Scenario: scenario})
			check(t, server.Plant("aaa/planted", []byte(planted), nil))
			server.Intercept(func(r sim.Request) sim.Fault {
				if path.Base(r.Path) == "accounting" {
					return sim.Fault{Kind: sim.Fail}
				}
				return sim.Fault{}
			})
			report := compatibility(t, a)
			text, err := json.Marshal(report.Shapes)
			check(t, err)
			if strings.Contains(string(text), `"admin"`) ||
				!strings.Contains(string(text), `"selections":["*","saml2"]`) {
				t.Errorf("want the selections withheld but for saml2: %s", text)
			}
			text, err = json.Marshal(report)
			check(t, err)
			data := strings.Fields(`jdoe rlee kpoe 471 finance payroll 10.9 vault Boss deadbeef zurich Bob cafe
				acme corp example sps-demo 127.0 192.0 dc= BEGIN operator auditor auth-write
				staff-ca Authorised memberOf ` + sim.Password)
			for _, collection := range []string{
				model.UsersCollection, model.GroupsCollection, model.TrustedCACollection, model.PasswordsCollection,
				model.X509Collection, model.LDAPServersCollection,
			} {
				data = append(data, server.Keys(collection)...)
			}
			for _, datum := range data {
				if strings.Contains(string(text), datum) {
					t.Errorf("the report holds %q: %s", datum, text)
				}
			}
			failed := shapeAt(t, report, "management/accounting")
			if failed.Unread != "status 500" {
				t.Errorf("want the status alone, got %+v", failed)
			}
			writes := slices.DeleteFunc(server.Requests(),
				func(r sim.Request) bool { return r.Method == http.MethodGet })
			if len(writes) > 0 {
				t.Errorf("it sent %v", writes)
			}
		})
	}
}

func TestCompatWithFewPrivileges(t *testing.T) {
	server := start(t, sim.Options{})
	report := compatibility(t, connect(t, server, "aaa-only"))
	for _, id := range []string{"ca-list-privilege", "aaa-privilege", "user-body", "group-members"} {
		wantVerdict(t, report, id, "confirmed")
	}
	wantVerdict(t, report, "ca-list-body", "no evidence")

	denied := server.Keys(model.GroupsCollection)[0]
	server.Intercept(func(r sim.Request) sim.Fault {
		if path.Base(r.Path) == denied {
			return sim.Fault{Kind: sim.Deny}
		}
		return sim.Fault{}
	})
	report = compatibility(t, connect(t, server, "aaa-only"))
	groups := shapeAt(t, report, model.GroupsCollection+"/*")
	if groups.Count != 23 || groups.Unread != "this account may not read it (403)" {
		t.Errorf("want 23 groups and a gap, got %+v", groups)
	}
	wantVerdict(t, report, "aaa-privilege", "no evidence")

	report = compatibility(t, connect(t, server, "guest"))
	if report.Generation != "unknown" || !strings.Contains(shapeAt(t, report, settings).Unread, "may not read") {
		t.Errorf("want a gap and no generation, got %+v", report)
	}
}

func TestCompatStopsAskingASilentAppliance(t *testing.T) {
	server, a := open(t, sim.Options{})
	server.Intercept(func(sim.Request) sim.Fault { return sim.Fault{Kind: sim.Drop} })
	aaa := shapeAt(t, compatibility(t, a), "aaa")
	if aaa.Unread != "the appliance stopped answering" {
		t.Errorf("got %+v", aaa)
	}
	if slices.ContainsFunc(server.Requests(), func(r sim.Request) bool { return r.Path == "/api/transaction" }) {
		t.Errorf("it went on asking: %v", server.Requests())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := compat.Survey(ctx, a); !errors.Is(err, context.Canceled) {
		t.Errorf("want the cancellation, got %v", err)
	}
}

func TestCompatCitesDocumentedIDs(t *testing.T) {
	doc, err := os.ReadFile("../../docs/compatibility.md")
	check(t, err)
	_, a := open(t, sim.Options{})
	assumptions := compatibility(t, a).Assumptions
	if len(assumptions) == 0 {
		t.Fatal("no assumption was judged")
	}
	for _, assumption := range assumptions {
		if !strings.Contains(string(doc), "\n| `"+assumption.ID+"` |") {
			t.Errorf("%s has no row", assumption.ID)
		}
		if assumption.Verdict == "contradicted" {
			t.Errorf("the simulator's default contradicts %+v", assumption)
		}
	}
}
