package settings

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

const localFile = `method: {selection: passwd}
backend:
  selection: local
  minimum_password_strength: good
  cracklib_enabled: false
  expiration_days: 0
  remember_previous_passwords: 0
require_commitlog: false
`

func TestTheFormsLabelsAreHints(t *testing.T) {
	for _, c := range []struct{ file, right, typed, want string }{
		{localFile, "selection: passwd", "selection: password", "Did you mean passwd?"},
		{localFile, "selection: passwd", "selection: certificate", "Did you mean x509?"},
		{localFile, "selection: passwd", "selection: raduis", "Did you mean radius?"},
		{localFile, "selection: passwd", "selection: kerberos", "choice here. Use one of"},
		{localFile, "good", "any", "Did you mean disabled?"},
		{localFile, "expiration_days", "expiry_days", "Did you mean expiration_days?"},
		{localFile, "remember_previous_passwords", "Password history", "Did you mean remember_previous_passwords?"},
		{localFile, "require_commitlog", "require_message", "Did you mean require_commitlog?"},
		{directoryFile, "selection: ad", "selection: Active Directory", "Did you mean ad?"},
		{directoryFile, "selection: starttls", "selection: tls", "Did you mean ssl?"},
		{directoryFile, "client_authentication", "mutual_tls", "Did you mean client_authentication?"},
		{directoryFile, "bind_dn", "bind_name", "Did you mean bind_dn?"},
	} {
		t.Run(c.typed, func(t *testing.T) {
			file := strings.Replace(c.file, c.right, c.typed, 1)
			newBench(t, settings, model.Value{}).load(file).wantProblems(t, "error…"+c.want)
		})
	}
}

func TestALabelBesideItsOwnKeyIsOnlyAnUnknownKey(t *testing.T) {
	file := localFile + "require_message: true\n"
	newBench(t, settings, model.Value{}).load(file).wantProblems(t, "warning…sent as it is")
}

func TestAVersionLineIsAccepted(t *testing.T) {
	for _, header := range []string{"%YAML 1.2\n---\n", "%YAML 1.1\n---\n", "# Ours\r\n\r\n%YAML 1.2 # new\r\n---\r\n"} {
		directory(t).load(header + directoryFile).wantUnchanged(t)
	}
	directory(t).load("%YAML 1.2\n---\n"+edited("port: 389", "port: 0")).wantProblems(t, "s.yaml:18:")
	directory(t).load("%YAML 2.0\n---\n"+directoryFile).wantProblems(t, "not 1.x")
}

func TestACertificateMayBeInsideAnObject(t *testing.T) {
	const given = "{file: directory-ca.pem}"
	pem := directory(t).live.Get("backend", "encryption", "server_certificate_check", "server_certificate_ca").String()
	for _, object := range []string{
		"{pem: " + pem + "}", "{subject: CA, pem: " + pem + "}", "{certificate: " + pem + "}", "{pem: " + given + "}",
	} {
		directory(t).load(edited(given, object)).wantUnchanged(t)
		newBench(t, settings, model.Value{}).load(edited(given, object)).wantProblems(t)
	}
	directory(t).load(edited(given, "{pem: nothing}")).wantProblems(t, "not a certificate")
}

func TestAPasswordAndACertificateMayHaveTheSameKey(t *testing.T) {
	reference := func(href string) string { return `{key: same, meta: {href: "/api/configuration/` + href + `"}}` }
	reply := edited(`"-20100"`, reference("passwords#same"), "client_authentication:\n      enabled: false",
		"client_authentication:\n      enabled: true\n      x509_identity: "+reference("x509/same"))
	b := newBench(t, settings, model.Value{})
	offline := b.load(reply)
	offline.wantProblems(t)
	b.live = offline.draft.Document(settings)
	b.load(reply).wantUnchanged(t)
}

func TestAnAnonymousBindIsAWarningOnFirmware6UntilItIsLive(t *testing.T) {
	anonymous := edited("cn=sps,dc=corp,dc=example", "null", `"-20100"`, "null")
	b := directory(t)
	first := b.load(anonymous)
	first.wantProblems(t, "warning…Active Directory", "warning…Firmware 6 may refuse an anonymous bind")
	b.live = first.draft.Document(settings)
	b.load(anonymous).wantProblems(t, "warning…Active Directory")
}
