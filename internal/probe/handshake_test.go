package probe

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"net"
	"strings"
	"testing"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

const dc1 = "dc1.localhost"

// eachEncryption starts a directory with TLS, and then one with STARTTLS.
func eachEncryption(t *testing.T, config *tls.Config, ca issued, try func(r Request, server, step string)) {
	for encryption, step := range map[string]string{"ssl": "TLS", "starttls": "STARTTLS"} {
		d := corp()
		d.tls, d.startTLS = config, encryption == "starttls"
		server := byName(d.start(t))
		try(tlsRequest(server, encryption, ca), server, step)
	}
}

func TestOldTLSConnectsWithAWarning(t *testing.T) {
	ca, key := issued{}.authority("Corp CA"), must(rsa.GenerateKey(rand.Reader, 2048))
	template := named(dc1, dc1)
	template.NotAfter = time.Now().AddDate(1, 0, 0)
	der := must(x509.CreateCertificate(rand.Reader, &template, ca.Certificate, key.Public(), ca.key))
	for says, c := range map[string]struct{ version, suite uint16 }{
		"uses RSA key exchange": {tls.VersionTLS12, tls.TLS_RSA_WITH_AES_256_GCM_SHA384},
		"uses CBC":              {tls.VersionTLS12, tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256},
		"chose TLS 1.0":         {tls.VersionTLS10, tls.TLS_RSA_WITH_AES_128_CBC_SHA},
		"chose TLS 1.1":         {tls.VersionTLS11, tls.TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA},
	} {
		config := &tls.Config{
			Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}},
			MinVersion:   c.version,
			MaxVersion:   c.version,
			CipherSuites: []uint16{c.suite},
		}
		eachEncryption(t, config, ca, func(r Request, server, step string) {
			for _, verify := range []bool{true, false} {
				r.set("backend.encryption.server_certificate_check.enabled", model.Bool(verify))
				report := Check(t.Context(), r, nil)
				wantStep(t, report, server, step, Warning, says)
				wantVerdict(t, report, Warning, "jsmith would log in")
			}
		})
	}
}

func TestTLSThatGoCannotSpeakIsNotKnown(t *testing.T) {
	ca := issued{}.authority("Corp CA")
	own := ca.issue(named(dc1, dc1))
	noSharedCipher := own.serving()
	noSharedCipher.MaxVersion = tls.VersionTLS12
	noSharedCipher.CipherSuites = []uint16{tls.TLS_ECDHE_ECDSA_WITH_RC4_128_SHA}
	unreadable := own.serving()
	unreadable.Certificates[0].Certificate = [][]byte{{0x30, 0}}
	hangsUp := &tls.Config{GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		return nil, hello.Conn.Close()
	}}
	for says, config := range map[string]*tls.Config{
		"handshake failure": noSharedCipher, "cannot read the server's certificate": unreadable, "EOF": hangsUp,
	} {
		eachEncryption(t, config, ca, func(r Request, server, step string) {
			command := "openssl s_client -brief -connect " + server
			if step == "STARTTLS" {
				command += " -starttls ldap"
			}
			report := Check(t.Context(), r, nil)
			wantStep(t, report, server, step, Failure, says, command+" -verify_hostname "+dc1)
			wantVerdict(t, report, Failure, "not known from this machine")
			if report.Known {
				t.Errorf("%s is known", says)
			}
		})
	}
}

func TestTheWrongEncryptionForAPortIsAFailureWithEvidence(t *testing.T) {
	ca := issued{}.authority("Corp CA")
	eachEncryption(t, ca.issue(named(dc1, dc1)).serving(), ca, func(r Request, server, right string) {
		wrong, step := "ssl", "TLS"
		if right == "TLS" {
			wrong, step = "starttls", "STARTTLS"
		}
		r.Timeout = time.Second
		r.set("backend.encryption.selection", model.Text(wrong))
		report := Check(t.Context(), r, nil)
		wantStep(t, report, server, step, Failure, "Choose "+right)
		wantVerdict(t, report, Failure, "would not log in")
	})
	other := listen(t, func(conn net.Conn) {
		_, _ = conn.Read(make([]byte, 4096))
		_, _ = conn.Write([]byte("HTTP/1.1 400 Bad Request\r\n\r\n"))
	})
	wantVerdict(t, Check(t.Context(), tlsRequest(other, "ssl", ca), nil), Failure, "neither in TLS nor in LDAP")
}

func TestAskingForAClientCertificateIsNoDemand(t *testing.T) {
	ca := issued{}.authority("Corp CA")
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		config := ca.issue(named(dc1, dc1)).serving()
		config.ClientAuth = tls.RequestClientCert
		config.MaxVersion = version
		server := byName(listen(t, func(conn net.Conn) { _, _ = ber.ReadPacket(tls.Server(conn, config)) }))
		report := Check(t.Context(), tlsRequest(server, "ssl", ca), nil)
		wantStep(t, report, server, "Bind", Failure, "hung up at the first request")
		for _, step := range report.Steps {
			if strings.Contains(step.Fix, "mutual") {
				t.Errorf("the advice is %q", step.Fix)
			}
		}
	}
}

func TestAnAnnouncedGlobalCatalogueIsTriedOnItsOwnPorts(t *testing.T) {
	usual := discoverer{tlsPort: directory.TLSPort, plainPort: directory.PlainPort}
	for announced, want := range map[string]string{"3268": "3269", "389": "636"} {
		d := usual.portsFor([]directory.Endpoint{{Host: dc1, Port: announced}})
		if d.plainPort != announced || d.tlsPort != want {
			t.Errorf("for %s it tries %s and %s", announced, d.plainPort, d.tlsPort)
		}
	}
}
