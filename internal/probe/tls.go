package probe

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"
)

// link is an LDAP connection, with what its TLS handshake showed.
type link struct {
	*ldap.Conn
	wantsIdentity bool // the server asked for a client certificate
}

func startLDAP(conn net.Conn, encrypted bool, w waits) *ldap.Conn {
	c := ldap.NewConn(conn, encrypted)
	c.SetTimeout(w.forSearch())
	c.Start()
	return c
}

// encrypt runs TLS or STARTTLS on a fresh connection. If the outcome stops, nothing may be sent.
func (k *link) encrypt(raw net.Conn, at endpoint, s security, now time.Time, w waits) outcome {
	var identity tls.Certificate
	identityAtHand := s.mutual && !s.identity.Secret().Empty()
	if identityAtHand {
		var err error
		if identity, err = tls.X509KeyPair([]byte(s.identity.Text()), []byte(s.identity.Secret().Reveal())); err != nil {
			return failed("The client certificate and its key cannot be used together.", "Load them again.")
		}
	}
	var inspected outcome
	config := &tls.Config{
		ServerName: at.host,
		// inspect stands in for the usual check, which refuses certificates that SPS takes.
		InsecureSkipVerify: true,
		VerifyConnection: func(state tls.ConnectionState) error {
			if inspected = inspect(state.PeerCertificates, at.host, s, now); inspected.stops() {
				return errors.New(inspected.detail)
			}
			return nil
		},
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			k.wantsIdentity = true
			return &identity, nil
		},
	}
	err := raw.SetDeadline(time.Now().Add(w.forAnswer()))
	if err == nil {
		err = k.handshake(raw, s.on(at.port), config, w)
	}
	if err == nil {
		err = raw.SetDeadline(time.Time{})
	}
	if err != nil && k.Conn != nil {
		k.Close() // after a failed STARTTLS nothing reads the connection, so nothing would see it end
	}
	switch answer, _ := errors.AsType[*ldap.Error](err); {
	case inspected.stops():
		inspected.unanswered = !inspected.untried
		return inspected
	case s.mutual && !identityAtHand && (err == nil || k.wantsIdentity):
		return untried("the client certificate's key cannot be read back from the appliance.", "Give the certificate and its key for this check.")
	case err == nil:
		return inspected
	case answer != nil && answer.ResultCode < ldap.ErrorNetwork:
		return unanswered(fmt.Sprintf("The server refuses STARTTLS: result %d.", answer.ResultCode), "Give the server a certificate, or try TLS on port 636.")
	case k.wantsIdentity:
		return identityRefused(s)
	}
	return unanswered(fmt.Sprintf("The handshake failed: %v.", causeOf(err)),
		"TLS usually goes with port 636 and STARTTLS with 389. Check the pair, and that the server has a certificate and TLS 1.2.")
}

func (k *link) handshake(raw net.Conn, encryption string, config *tls.Config, w waits) error {
	if encryption == encryptionStartTLS {
		k.Conn = startLDAP(raw, false, w)
		return k.StartTLS(config)
	}
	conn := tls.Client(raw, config)
	if err := conn.Handshake(); err != nil {
		return err
	}
	k.Conn = startLDAP(conn, true, w)
	return nil
}

func identityRefused(s security) outcome {
	if s.mutual {
		return unanswered("The server hung up after it was shown the client certificate.", "Use a valid one from a CA that the server trusts.")
	}
	return unanswered("The server asked for a client certificate, and hung up without one.", "Turn mutual TLS on and give it one.")
}

// inspect judges the chain that a server presents.
func inspect(chain []*x509.Certificate, host string, s security, now time.Time) outcome {
	own := chain[0]
	if !s.verify {
		return passed("Encrypted. The certificate, of %s, is not checked.", subjectOf(own))
	}
	if len(s.authorities) == 0 {
		return untried("the CA certificate is not at hand, so the server cannot be trusted with a password.",
			"Give the CA certificate of "+issuerOf(own)+".")
	}
	o := trust(chain, s.authorities, x509.ExtKeyUsageServerAuth, now)
	if o.stops() {
		return o
	}
	cn := own.Subject.CommonName
	inSAN := own.VerifyHostname(host) == nil
	inCN := strings.EqualFold(cn, host) || (&x509.Certificate{DNSNames: []string{cn}}).VerifyHostname(host) == nil
	switch {
	case !inSAN && !inCN:
		return otherNames(own, host)
	case !inCN:
		o = o.and(fmt.Sprintf("It has %s as an alternative name, but SPS 6 wants it in the Common Name, which is %q.", host, cn),
			"Use the Common Name as the address, or have the certificate reissued.")
	case !inSAN:
		o = o.and("It has "+host+" in its Common Name but in no alternative name (SAN), which later firmware may refuse.",
			"Have it reissued with the name in both.")
	}
	if own.SerialNumber.Sign() < 0 {
		o = o.and("It has a negative serial number, which strict clients refuse.", "Have it reissued with a positive one.")
	}
	if expiry := validity(own, now); expiry.status == Warning {
		o = o.and(expiry.detail, expiry.fix)
	}
	return o
}

func otherNames(c *x509.Certificate, host string) outcome {
	var names []string
	all := append([]string{c.Subject.CommonName}, c.DNSNames...)
	for _, address := range c.IPAddresses {
		all = append(all, address.String())
	}
	for _, name := range all {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	fix := "Use an address that it covers, or have it reissued."
	if i := slices.IndexFunc(names, func(name string) bool { return !strings.ContainsAny(name, "* ") }); i >= 0 {
		fix = "Use " + names[i] + " as the address."
	}
	return failed(fmt.Sprintf("The certificate is not for %s. Its names are: %s.", host, Listed(names)), fix)
}
