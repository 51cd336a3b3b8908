package probe

import (
	"bytes"
	"crypto/ed25519"
	"crypto/tls"
	"crypto/x509"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

func tlsRequest(server, encryption string, ca issued) Request {
	r := ldapRequest(server)
	r.set("backend.encryption",
		document(`{"selection": "`+encryption+`", "server_certificate_check": {"enabled": true}}`))
	r.set("backend.encryption.server_certificate_check.server_certificate_ca", model.Text(ca.pem()))
	return r
}

func byName(address string) string { return strings.Replace(address, "127.0.0.1", "dc1.localhost", 1) }

// negativeSerial patches and signs again, because crypto/x509 will not issue such a certificate.
func negativeSerial(ca issued, template x509.Certificate) issued {
	template.SerialNumber = big.NewInt(0x11223344)
	c := ca.issue(template)
	signed := bytes.Replace(c.RawTBSCertificate, []byte{0x11, 0x22, 0x33, 0x44}, []byte{0x91, 0x22, 0x33, 0x44}, 1)
	raw := bytes.Replace(c.Raw, c.RawTBSCertificate, signed, 1)
	raw = bytes.Replace(raw, c.Signature, ed25519.Sign(ca.key, signed), 1)
	return issued{must(x509.ParseCertificate(raw)), c.key}
}

func TestServerCertificates(t *testing.T) {
	const host = "dc1.localhost"
	ca := issued{}.authority("Corp CA")
	expired := named(host, host)
	expired.NotAfter = time.Now().Add(-time.Hour)
	for _, c := range []struct {
		name      string
		own       issued
		byAddress bool
		status    Status
		says      string
	}{
		{"good", ca.issue(named(host, host)), false, Pass, "chains"},
		{"CN without SAN", ca.issue(named("DC1.localhost")), false, Warning, "no alternative name"},
		{"negative serial", negativeSerial(ca, named(host, host)), false, Warning, "negative serial"},
		{"SAN without CN", ca.issue(named("directory", host)), false, Warning, "wants it in the Common Name"},
		{"address with only names", ca.issue(named(host, host, "ldap.localhost")), true, Failure,
			"dc1.localhost, ldap.localhost. Use dc1.localhost"},
		{"another CA", issued{}.authority("Other CA").issue(named(host, host)), false, Failure, "issued by Other CA"},
		{"expired", ca.issue(expired), false, Failure, "expired on"},
	} {
		for encryption, step := range map[string]string{"ssl": "TLS", "starttls": "STARTTLS"} {
			t.Run(c.name+" "+step, func(t *testing.T) {
				d := corp()
				d.tls, d.startTLS = c.own.serving(), encryption == "starttls"
				server := d.start(t)
				if !c.byAddress {
					server = byName(server)
				}
				r := tlsRequest(server, encryption, ca)
				report := Check(t.Context(), r, nil)
				wantStep(t, report, server, step, c.status, c.says)
				goesOn := c.status != Failure
				if report.WritesAAA != goesOn || (d.bindsSeen() != nil) != goesOn {
					t.Errorf("binds %q in %+v", d.bindsSeen(), report)
				}
				r.set("backend.encryption.server_certificate_check.enabled", model.Bool(false))
				wantStep(t, Check(t.Context(), r, nil), server, step, Pass, "not checked")
			})
		}
	}
}

func TestNoPasswordIsSentWithoutTheEncryptionAskedFor(t *testing.T) {
	d := corp()
	server, ca := d.start(t), issued{}.authority("Corp CA")
	wantStep(t, Check(t.Context(), tlsRequest(server, "starttls", ca), nil), server, "STARTTLS", Failure,
		"refuses STARTTLS", "fall back to plain text is not known")
	r := tlsRequest(server, "ssl", ca)
	r.Timeout = 300 * time.Millisecond
	wantStep(t, Check(t.Context(), r, nil), server, "TLS", Failure, "plain LDAP", "refuses STARTTLS too")
	binds := d.bindsSeen()
	if binds != nil {
		t.Errorf("binds: %q", binds)
	}
}

func TestMutualTLS(t *testing.T) {
	ca := issued{}.authority("Corp CA")
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		d := corp()
		d.tls = ca.issue(named("dc1.localhost", "dc1.localhost")).serving()
		d.tls.ClientAuth = tls.RequireAndVerifyClientCert
		d.tls.ClientCAs = x509.NewCertPool()
		d.tls.MaxVersion = version
		d.tls.ClientCAs.AddCert(ca.Certificate)
		r := tlsRequest(byName(d.start(t)), "ssl", ca)
		wantVerdict(t, Check(t.Context(), r, nil), Failure, "asked for a client certificate")
		r.set("backend.encryption.client_authentication.enabled", model.Bool(true))
		const identity = "backend.encryption.client_authentication.x509_identity"
		r.set(identity, model.Reference(model.X509Collection, "key"))
		wantVerdict(t, Check(t.Context(), r, nil), Warning, "cannot be read back")
		r.set(identity, issued{}.issue(named("stranger")).identity())
		wantVerdict(t, Check(t.Context(), r, nil), Failure, "shown the client certificate")
		r.set(identity, ca.issue(named("sps")).identity())
		wantVerdict(t, Check(t.Context(), r, nil), Pass, "would log in")
	}
}

func TestAnLDAPServerBodyWithUnknownEncryptionNeedsACA(t *testing.T) {
	ca, d := issued{}.authority("Corp CA"), corp()
	d.tls, d.startTLS = ca.issue(named("dc1.localhost", "dc1.localhost")).serving(), true
	server := byName(d.start(t))
	r := ldapRequest(server)
	r.CAList = caList(ca) // This list is for users, and vouches for no server.
	r.Settings = r.Settings.Get("backend")
	r.set("selection", model.Value{})
	r.set("encryption", document(`{"selection": "other"}`))
	wantStep(t, Check(t.Context(), r, nil), server, "STARTTLS", Warning, "Not tried", "Corp CA")
	binds := d.bindsSeen()
	if binds != nil {
		t.Errorf("binds: %q", binds)
	}
	r.DirectoryCAs = []*x509.Certificate{ca.Certificate}
	wantVerdict(t, Check(t.Context(), r, nil), Pass, "write on AAA")
}
