package screens

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func TestTheFirstUseQuestionComesBeforeAnyCredential(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := launch(t, server, Options{}).write(server.URL()+"/index.php?x=1").fill("User", "admin").press("tab").
		write(sim.Password).press("enter").
		sees("Unknown certificate", server.Fingerprint()[7:30]).press("enter").sees("nothing was sent")
	if n := len(server.Requests()); n != 0 {
		t.Fatalf("%d requests reached an appliance that is not trusted", n)
	}
	u.press("enter y").sees("admin@sps-demo.example.com")
}

func TestLoginByCertificate(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "x509"})
	certificate, key := server.ClientCertificate("operator")
	launch(t, server, Options{Profile: as("", server).Profile}).choose("Log in with", "Certificate").press("tab").
		write(file(t, certificate)).press("enter enter enter").sees("no private key was found").
		write(file(t, key)).press("enter enter").sees("operator@sps-demo.example.com")
}

func TestEachFailureToConnectHasItsOwnMessage(t *testing.T) {
	other := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("<html>")) }))
	defer other.Close()
	server, closed := simulate(t, sim.Options{}), simulate(t, sim.Options{})
	closed.Close()
	with := func(change func(*Options)) Options {
		o := as(model.Admin, server)
		change(&o)
		return o
	}
	for want, options := range map[string]Options{
		"cannot be reached":         as(model.Admin, closed),
		"is not trusted":            with(func(o *Options) { o.Profile.Fingerprint, o.Profile.CAFile = "", file(t, closed.CAPEM()) }),
		"certificate has changed":   with(func(o *Options) { o.Profile.Fingerprint = strings.Repeat("ab", 32) }),
		"wrong user name, password": with(func(o *Options) { o.Password = model.NewSecret("typo") }),
		"may not read the login":    as("guest", server),
		"Welcome Wizard":            as(model.Admin, simulate(t, sim.Options{SetupStatus: "uninitialized"})),
		"does not answer like an SPS": with(func(o *Options) {
			o.Profile.URL, o.Profile.Fingerprint = other.URL, sps.Fingerprint(other.Certificate())
		}),
	} {
		t.Run(want, func(t *testing.T) { launch(t, server, options).sees("Connect to an appliance", want) })
	}
}

func byCertificate(t testing.TB, account string, server *sim.Server) Options {
	certificate, key := server.ClientCertificate(account)
	o := as("", server)
	o.Profile.ClientCert = file(t, append(certificate, key...))
	return o
}

func TestTypingPastAChoiceGoesIntoTheNextField(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := launch(t, server, Options{}).enters(server.URL(), model.Admin).write(sim.Password)
	u.sees("User admin").misses(sim.Password).press("enter y").sees("admin@sps-demo.example.com")
}
