//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

func moveToActiveDirectory(t *testing.T, r *pageReader) {
	server := r.appliance(exampleAppliance, "fresh")
	demo := server.Demo()
	r.serverAt("dc1.example.com", 636, demo.AD.TLSPort)
	r.serverAt("dc2.example.com", 636, newMovablePort(t, demo.AD.TLSPort).port)
	r.write("directory-ca.pem", string(demo.DirectoryCAPEM))
	r.write("bind.txt", demo.AD.BindPassword)

	r.run("check", 0, passwordOf("admin"), trustIt(), passwordOf("jsmith")).says(wouldLogIn)
	wantOnlyReads(t, server)
	r.run("apply", 0, confirmedByPassword()...).says("gain", "lose", "Confirmed")
	wantLive(t, server, "backend.selection", "ldap")
	wantLogin(t, server, "jsmith", sim.Password, true)
	wantLogin(t, server, "admin", sim.Password, true)
	wantLogin(t, server, "operator", sim.Password, false)
}

// confirmedByPassword answers a guarded apply as admin, which jsmith confirms.
func confirmedByPassword(oldSecrets ...exchange) []exchange {
	answers := append([]exchange{passwordOf("admin"), passwordOf("jsmith")}, oldSecrets...)
	return append(answers, commitIt())
}

// applianceWithJSmith has local passwords, and jsmith in auth-write.
func applianceWithJSmith(t *testing.T, r *pageReader) *sim.Server {
	server := r.appliance(exampleAppliance, "radius")
	setLive(t, server, "method", `{"selection": "passwd"}`)
	return server
}

func addRADIUS(t *testing.T, r *pageReader) {
	server := applianceWithJSmith(t, r)
	r.serverAt("radius1.example.com", 1812, server.Demo().RADIUSPort)
	r.serverAt("radius2.example.com", 1812, startScenario(t, "fresh").Demo().RADIUSPort)
	r.write("radius1.txt", server.Demo().RADIUSSecret)
	r.write("radius2.txt", server.Demo().RADIUSSecret)

	r.run("get", 0, passwordOf("admin"), trustIt())
	r.run("check", 0, passwordOf("admin"), passwordOf("jsmith")).says(wouldLogIn)
	wantOnlyReads(t, server)
	r.run("apply", 0, confirmedByPassword()...).says("Confirmed")
	wantLive(t, server, "method.selection", "radius")
	wantLogin(t, server, "jsmith", sim.Password, true)
}

func logInWithCertificates(t *testing.T, r *pageReader) {
	server := applianceWithJSmith(t, r)
	r.write("jsmith.pem", certificateOfJSmith(server))

	r.run("get --resource", 0, passwordOf("admin"), trustIt()).says("staff-ca")
	r.run("get", 0, passwordOf("admin"))
	r.run("check", 0, passwordOf("admin")).says(wouldLogIn, "Revocation was not checked")
	wantOnlyReads(t, server)
	r.run("apply", 0, passwordOf("admin"), commitIt()).says("Confirmed")
	r.run("get --client-cert", 0).says("selection: x509")
	wantLogin(t, server, "jsmith", sim.Password, false)
	wantLogin(t, server, "admin", sim.Password, true)
}

func getBackIn(t *testing.T, r *pageReader) {
	server := r.appliance(exampleAppliance, "ad")
	demo := server.Demo()
	r.standIns[" 7"] = " 1" // the number of the history entry
	commitMistake(r, server, "backend:\n  user_base_dn: ou=Staf,dc=example,dc=com")
	wantLogin(t, server, "jsmith", sim.Password, false)

	r.run("history", 0).says("applied")
	r.run("--as-admin", 0, passwordOf("admin"), trustIt(), commitIt()).says("applied")
	wantLogin(t, server, "jsmith", sim.Password, true)
	r.run("history 7", 0).says(demo.AD.UserBaseDN)

	// The directory no longer takes the service account's password.
	r.run("check", 1, passwordOf("admin"), exchange{"Bind password", "has-expired"}, passwordOf("jsmith")).
		says("refused the service account")

	commitMistake(r, server, "method: {selection: x509, trusted_ca: {name: staff-ca}, "+
		"username_attribute: commonName, admin_fallback: false}")
	wantLogin(t, server, "admin", sim.Password, false)
	r.standIns[" 7"] = " 3"
	r.write("jsmith.pem", certificateOfJSmith(server))
	r.run("--client-cert", 0, takeTheRisk(), commitIt()).says("applied")
	wantLogin(t, server, "admin", sim.Password, true)
	wantLogin(t, server, "jsmith", sim.Password, true)
}

// commitMistake changes a part of the login settings with no guard, so that the history has it.
func commitMistake(r *pageReader, server *sim.Server, part string) {
	spsauth := fmt.Sprintf("SPSAUTH_PASSWORD=%s spsauth --user admin --url %s --fingerprint %s",
		sim.Password, server.URL(), server.Fingerprint())
	r.unattended(spsauth+" get > work/mistake.yaml", 0)
	r.write("mistake.yaml", withPart(r.t, r.read("mistake.yaml"), part))
	r.unattended(spsauth+" apply work/mistake.yaml --yes --accept-risk", 0)
}

func rotateSecretsAndCAs(t *testing.T, r *pageReader) {
	// A second simulator supplies the new CAs and the second RADIUS server.
	other := startScenario(t, "ad")
	rotateServiceAccount(t, r)
	rotateDirectoryCA(t, r, other)
	rotateSharedSecret(t, r, other)
	rotateStaffCA(r, other)
}

// startPart gives a part of the page an appliance of its own, at the address that the page has exported.
func startPart(r *pageReader, scenario string) *sim.Server {
	server := r.appliance(exampleAppliance, scenario)
	r.exports = append(r.exports, "export SPSAUTH_URL="+server.URL())
	return server
}

func rotateServiceAccount(t *testing.T, r *pageReader) {
	server := startPart(r, "ad")
	r.standIns["svc-sps2@example.com"] = secondAccount
	r.write("bind.txt", sim.Password)

	r.run("get", 0, passwordOf("admin"), trustIt())
	r.run("check", 0, passwordOf("admin"), passwordOf("jsmith")).says(wouldLogIn)
	old := exchange{"for undoing the change", server.Demo().AD.BindPassword}
	r.run("apply", 0, confirmedByPassword(old)...).says("Confirmed")
	wantLive(t, server, "backend.bind_dn", secondAccount)
	wantLogin(t, server, "jsmith", sim.Password, true)
}

func rotateDirectoryCA(t *testing.T, r *pageReader, other *sim.Server) {
	const caField = "backend.encryption.server_certificate_check.server_certificate_ca"
	server := startPart(r, "ad")
	controller := newMovablePort(t, server.Demo().AD.Port)
	setLive(t, server, "backend.servers",
		fmt.Sprintf(`[{"host": {"selection": "fqdn", "value": "localhost"}, "port": %d}]`, controller.port))
	r.write("old-ca.pem", string(server.Demo().DirectoryCAPEM))
	r.write("new-ca.pem", string(other.Demo().DirectoryCAPEM))

	r.run("cat", 0)
	r.run("get", 0, passwordOf("admin"), trustIt())
	r.run("apply", 0, confirmedByPassword()...).says("Confirmed")
	trusted := liveBody(t, server, settingsPath).Get(strings.Split(caField, ".")...).Text()
	if !strings.Contains(trusted, r.read("old-ca.pem")) || !strings.Contains(trusted, r.read("new-ca.pem")) {
		t.Errorf("the appliance should trust both CAs, but has:\n%s", trusted)
	}
	wantLogin(t, server, "jsmith", sim.Password, true)

	controller.moveTo(other.Demo().AD.Port) // It now has a certificate from the new CA.
	wantLogin(t, server, "jsmith", sim.Password, true)
	bind := exchange{"Bind password", server.Demo().AD.BindPassword}
	r.run("check", 0, passwordOf("admin"), bind, passwordOf("jsmith")).says(wouldLogIn)
	r.run("apply", 0, confirmedByPassword()...).says("Confirmed")
	wantLive(t, server, caField, r.read("new-ca.pem"))
	wantLogin(t, server, "jsmith", sim.Password, true)
}

func rotateSharedSecret(t *testing.T, r *pageReader, other *sim.Server) {
	const (
		entry    = `{"address": {"selection": "fqdn", "value": "localhost"}, "port": %d, "shared_secret": %q}`
		outdated = "the-old-secret"
	)
	server := startPart(r, "radius")
	first, second := server.Demo(), other.Demo()
	// The second server has its new secret already, and the appliance the old one.
	setLive(t, server, "method.servers", fmt.Sprintf("["+entry+","+entry+"]",
		first.RADIUSPort, server.StoreSecret(first.RADIUSSecret), second.RADIUSPort, server.StoreSecret(outdated)))
	r.serverAt("radius1.example.com", 1812, first.RADIUSPort)
	r.serverAt("radius2.example.com", 1812, second.RADIUSPort)
	r.write("radius2.txt", second.RADIUSSecret)
	wantLogin(t, server, "jsmith", sim.Password, true)

	r.run("get", 0, passwordOf("admin"), trustIt())
	r.run("check", 0, passwordOf("admin"), exchange{"Shared secret", first.RADIUSSecret}, passwordOf("jsmith")).
		says(wouldLogIn)
	answers := confirmedByPassword(exchange{"for undoing the change", outdated}, exchange{"2 Use it anyway", "2"})
	r.run("apply", 0, answers...).says("Confirmed")
	top := liveBody(t, server, settingsPath).Get("method", "servers", "0")
	stored, _ := server.Secret(top.Get("shared_secret").Text())
	if top.Get("port").String() != fmt.Sprint(second.RADIUSPort) || stored != second.RADIUSSecret {
		t.Errorf("the first server is %s, with the secret %q", top, stored)
	}
	wantLogin(t, server, "jsmith", sim.Password, true)
}

func rotateStaffCA(r *pageReader, other *sim.Server) {
	server := startPart(r, "x509")
	r.write("old-ca.pem", string(server.Demo().StaffCAPEM))
	r.write("new-ca.pem", string(other.Demo().StaffCAPEM))
	r.write("jsmith-old.pem", certificateOfJSmith(server))
	r.write("jsmith-new.pem", certificateOfJSmith(other))
	logInWith := func(certificate string, code int) {
		r.typeLine("SPSAUTH_USER= spsauth get --client-cert "+certificate, code)
	}

	r.run("get --all", 0, passwordOf("admin"), trustIt())
	test := r.next(typedCommand, "check")
	commit := r.next(typedCommand, "apply")
	testAndCommit := func() {
		r.typeLine(test, 0, passwordOf("admin")).says(wouldLogIn)
		r.typeLine(commit, 0, passwordOf("admin"), takeTheRisk(), commitIt()).says("Confirmed")
		logInWith("jsmith-new.pem", 0)
	}
	testAndCommit()
	logInWith("jsmith-old.pem", 0)

	var kept strings.Builder
	for line := range strings.Lines(r.read("aaa.yaml")) {
		if !strings.Contains(line, "old-ca.pem") {
			kept.WriteString(line)
		}
	}
	r.write("aaa.yaml", kept.String())
	testAndCommit()
	logInWith("jsmith-old.pem", 2)
}
