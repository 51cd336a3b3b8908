package directory

import (
	"crypto/tls"
	"fmt"
	"slices"
	"strings"
)

// cipherSuites are those of Go's that OpenSSL offers too, which leaves out RC4 and 3DES. Go prefers the strong ones.
func cipherSuites() []uint16 {
	var ids []uint16
	for _, suite := range slices.Concat(tls.CipherSuites(), tls.InsecureCipherSuites()) {
		if !strings.Contains(suite.Name, "_RC4_") && !strings.Contains(suite.Name, "_3DES_") {
			ids = append(ids, suite.ID)
		}
	}
	return ids
}

// weaknesses warns of what is weak in the version and the cipher that a server chose.
func weaknesses(state tls.ConnectionState) []Warning {
	var warnings []Warning
	if state.Version < tls.VersionTLS12 {
		warnings = append(warnings, Warning{
			Detail: fmt.Sprintf("The server chose %s, which is obsolete and which SPS may refuse.",
				tls.VersionName(state.Version)),
			Fix: "Turn TLS 1.2 on at the server.",
		})
	}
	suite := tls.CipherSuiteName(state.CipherSuite)
	var weak []string
	if strings.HasPrefix(suite, "TLS_RSA_") {
		weak = append(weak, "RSA key exchange")
	}
	if strings.Contains(suite, "_CBC_") {
		weak = append(weak, "CBC")
	}
	if len(weak) > 0 {
		warnings = append(warnings, Warning{
			Detail: fmt.Sprintf("The cipher %s is weak: it uses %s.", suite, strings.Join(weak, " and ")),
			Fix:    "Allow ECDHE with AES-GCM at the server.",
		})
	}
	return warnings
}
