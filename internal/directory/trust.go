package directory

import (
	"crypto/x509"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/pki"
)

// readAgain has certparse read a chain, since crypto/tls may have overlooked some of it.
func readAgain(chain []*x509.Certificate) []*x509.Certificate {
	chain = slices.Clone(chain)
	for i, c := range chain {
		if whole, err := certparse.Parse(c.Raw); err == nil {
			chain[i] = whole
		}
	}
	return chain
}

// checkServer judges the chain that a server presents. Nothing may be sent to it after an error.
func (s Security) checkServer(chain []*x509.Certificate, server Endpoint, now time.Time) ([]Warning, error) {
	if !s.Verify {
		return nil, nil
	}
	if len(s.CAs) == 0 {
		return nil, notTried("the CA certificate was not given, so the server cannot be trusted with a password.",
			"Give the CA certificate of "+certparse.IssuerOf(chain[0])+".")
	}
	path, problem := pki.Verify(chain, s.CAs, pki.Server, now)
	if problem != nil && !problem.NotKnown {
		return nil, failed(problem.Detail, problem.Fix).about(FieldCA)
	}
	ofName, err := checkName(chain[0], server.Host)
	namesMayBeUnread := problem != nil && len(certparse.Unread(chain[0])) > 0
	if err != nil && !namesMayBeUnread {
		return nil, err
	}
	if problem != nil {
		fix := "Save the CA certificate as ca.pem, and run: " + s.verifyCommand(server).String()
		return nil, &Problem{Detail: problem.Detail, Fix: fix, Field: FieldCA, NotKnown: true}
	}
	return append(ofName, WarningsOf(path.Weaknesses(), pki.ExpiryWarnings(now, path...))...), nil
}

// WarningsOf joins warnings about certificates.
func WarningsOf(lists ...[]pki.Warning) []Warning {
	var warnings []Warning
	for _, warning := range slices.Concat(lists...) {
		warnings = append(warnings, Warning(warning))
	}
	return warnings
}

// verifyCommand has OpenSSL judge a server's chain.
func (s Security) verifyCommand(server Endpoint) cmdline.Command {
	command := cmdline.Command{"openssl", "s_client", "-connect", server.String()}
	if s.EncryptionOn(server.Port) == StartTLS {
		command = append(command, "-starttls", "ldap")
	}
	return append(command, "-CAfile", "ca.pem", "-verify_return_error", "-brief")
}

// checkName wants the host in the Common Name or an alternative name, and warns unless it is in both.
func checkName(c *x509.Certificate, host string) ([]Warning, error) {
	cn := c.Subject.CommonName
	cnAsPattern := x509.Certificate{DNSNames: []string{cn}}
	inCN := strings.EqualFold(cn, host) || cnAsPattern.VerifyHostname(host) == nil
	inSAN := c.VerifyHostname(host) == nil
	switch {
	case !inSAN && !inCN:
		return nil, wrongName(c, host)
	case cn == "":
		return []Warning{{
			Detail: "It has " + host + " as an alternative name, but no Common Name (CN), where SPS 6 wants it.",
			Fix:    "Have the certificate reissued with the name in its subject too.",
		}}, nil
	case !inCN:
		const detail = "It has %s as an alternative name, but SPS 6 wants it in the Common Name, which is %q."
		return []Warning{{
			Detail: fmt.Sprintf(detail, host, cn),
			Fix:    "Use the Common Name as the address, or have the certificate reissued.",
		}}, nil
	case !inSAN:
		const detail = "It has %s in its Common Name but in no alternative name (SAN), which later firmware may refuse."
		return []Warning{{Detail: fmt.Sprintf(detail, host), Fix: "Have it reissued with the name in both."}}, nil
	}
	return nil, nil
}

func wrongName(c *x509.Certificate, host string) error {
	all := append([]string{c.Subject.CommonName}, c.DNSNames...)
	for _, address := range c.IPAddresses {
		all = append(all, address.String())
	}
	var names []string
	for _, name := range all {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	fix := "Use an address that it covers, or have it reissued."
	usable := slices.IndexFunc(names, func(name string) bool { return !strings.ContainsAny(name, "* ") })
	if usable >= 0 {
		fix = "Use " + names[usable] + " as the address."
	}
	detail := fmt.Sprintf("The certificate is not for %s. Its names are: %s.", host, Listed(names))
	return failed(detail, fix).about(FieldAddress)
}
