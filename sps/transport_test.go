package sps

import (
	"crypto/tls"
	"errors"
	"strings"
	"testing"
)

func TestAMismatchOfTLSIsNamedAndNotTolerated(t *testing.T) {
	only := func(suite uint16) *tls.Config {
		return &tls.Config{MaxVersion: tls.VersionTLS12, CipherSuites: []uint16{suite}}
	}
	for _, c := range []struct {
		config *tls.Config
		says   string
	}{
		{only(tls.TLS_RSA_WITH_AES_128_GCM_SHA256), "shares no cipher"},
		{only(tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256), "shares no cipher"},
		{&tls.Config{MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11}, "neither TLS 1.2 nor 1.3"},
		{&tls.Config{GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			return nil, hello.Conn.Close()
		}}, "it hung up"},
	} {
		s := serveTLS(t, nil, c.config)
		_, err := connect(t, s.pinned()).Info(t.Context())
		wantKinds(t, err, ErrUnreachable)
		text := err.Error()
		if !errors.Is(err, ErrHandshake) || !strings.Contains(text, c.says) || strings.Contains(text, "be reached") {
			t.Errorf("got %v, want %q", err, c.says)
		}
	}
}

func TestAFingerprintIsTakenAsItIsCopied(t *testing.T) {
	digits := strings.Repeat("AB:", 31) + "CD"
	for _, label := range []string{"\u200e", "\ufeffSHA256:", "sha256 Fingerprint=", "SHA256 Fingerprint=", "SHA-256: "} {
		trusted, err := newTrust("sps", Config{Fingerprint: label + digits + "\r\n"})
		succeed(t, err)
		equal(t, formatDigest(trusted.pin), "SHA256:"+digits)
	}
	if _, err := newTrust("sps", Config{Fingerprint: "sha3-256 Fingerprint=" + digits}); err == nil {
		t.Error("another digest is taken for SHA-256")
	}
}
