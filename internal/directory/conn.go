package directory

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/certs"
)

// Conn is a connection to one server of a directory.
type Conn struct {
	settings Settings
	network  Network
	server   Endpoint
	socket   *socket
	redial   func() (net.Conn, error) // to the address that answered
	config   *tls.Config              // set by Encrypt

	policies map[string]passwordPolicy // that have been read, by DN

	// ldap is nil until the connection is as safe as the settings demand, so nothing can be sent before.
	ldap             *ldap.Conn
	askedForIdentity bool // the server asked for a client certificate

	presented   []*x509.Certificate // by the server, whether or not the handshake went on to succeed
	bindInDoubt bool                // the account's password was sent, and no answer came
	toldAtBind  End                 // of the account's password
}

// Targets returns the servers that an SRV name of the settings stands for.
func (s Settings) Targets(ctx context.Context, n Network, name Endpoint) ([]Endpoint, error) {
	targets, err := n.LookupSRV(ctx, name.Host)
	for i, target := range targets {
		// A domain announces its plain port only, on which TLS cannot work.
		switch {
		case s.Security.EncryptionOn(name.Port) != TLS:
		case target.Port == CataloguePlainPort && name.Port == TLSPort:
			targets[i].Port = CatalogueTLSPort
		case target.Port == PlainPort, target.Port == CataloguePlainPort:
			targets[i].Port = name.Port
		}
	}
	return targets, err
}

// Connect opens a connection, which lasts as long as ctx, to a server at the addresses that
// [Network.Resolve] gave. Unless its Encryption is Unencrypted, Encrypt must succeed before any other use.
func (s Settings) Connect(ctx context.Context, n Network, server Endpoint, addresses []netip.Addr) (*Conn, error) {
	socket, err := n.Dial(ctx, "tcp", addresses, server.Port)
	if err != nil {
		return nil, err
	}
	c := &Conn{settings: s, network: n, server: server, socket: newSocket(socket)}
	c.redial = func() (net.Conn, error) {
		peer, _ := netip.ParseAddrPort(socket.RemoteAddr().String())
		return n.Dial(ctx, "tcp", []netip.Addr{peer.Addr()}, server.Port)
	}
	if c.Encryption() == Unencrypted {
		c.ldap = c.startLDAP(c.socket, false)
	}
	return c, nil
}

// RemoteAddr returns the address that answered.
func (c *Conn) RemoteAddr() net.Addr { return c.socket.RemoteAddr() }

// Encryption returns the encryption that the settings ask for on this connection.
func (c *Conn) Encryption() string { return c.settings.Security.EncryptionOn(c.server.Port) }

// Handshake is what a server showed when the connection was encrypted.
type Handshake struct {
	Chain    []*x509.Certificate // the server's own certificate first
	Warnings []Warning
}

// Encrypt runs TLS or STARTTLS, and verifies the server if the settings say so.
func (c *Conn) Encrypt(now time.Time) (Handshake, error) {
	security := c.settings.Security
	identity, err := security.clientCertificate()
	foreignKey := errors.Is(err, certs.ErrForeignKey)
	if err != nil && !foreignKey {
		return Handshake{}, failed("The client certificate and its key cannot be used together.", "Load them again.").
			about(FieldClientCertificate)
	}
	var shown Handshake
	var distrust error
	c.config = &tls.Config{
		ServerName:   c.server.Host,
		MinVersion:   tls.VersionTLS10,
		CipherSuites: cipherSuites(),
		// checkServer stands in for the usual check, which refuses certificates that SPS takes.
		InsecureSkipVerify: true,
		VerifyConnection: func(state tls.ConnectionState) error {
			c.presented = readAgain(state.PeerCertificates)
			shown.Chain = c.presented
			shown.Warnings, distrust = security.checkServer(shown.Chain, c.server, now)
			shown.Warnings = append(shown.Warnings, weaknesses(state)...)
			return distrust
		},
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			c.askedForIdentity = true
			return &identity, nil
		},
	}
	conn, err := c.handshake(c.config)
	switch {
	case distrust != nil:
		err = asUnanswered(distrust)
	case foreignKey && c.askedForIdentity:
		err = c.identityNotKnown()
	case security.Mutual && security.Identity.Secret().Empty() && (err == nil || c.askedForIdentity):
		err = notTried("the client certificate's key cannot be read back from the appliance.",
			"Give the certificate and its key for this test.")
	case err != nil:
		err = c.handshakeProblem(err)
	default:
		c.ldap = conn
		return shown, nil
	}
	if conn != nil {
		conn.Close() // After a failed STARTTLS nothing reads the connection, so nothing would see it end.
	}
	return Handshake{}, err
}

// clientCertificate is empty unless mutual TLS is on and its key is at hand.
func (s Security) clientCertificate() (tls.Certificate, error) {
	key := s.Identity.Secret()
	if !s.Mutual || key.Empty() {
		return tls.Certificate{}, nil
	}
	return certs.ClientPair(s.Identity)
}

// handshake may return a connection beside an error, for the caller to close.
func (c *Conn) handshake(config *tls.Config) (*ldap.Conn, error) {
	if err := c.socket.SetDeadline(time.Now().Add(c.network.AnswerTimeout())); err != nil {
		return nil, err
	}
	var conn *ldap.Conn
	if c.Encryption() == StartTLS {
		conn = c.startLDAP(c.socket, false)
		if err := conn.StartTLS(config); err != nil {
			return conn, err
		}
	} else {
		encrypted := tls.Client(c.socket, config)
		if err := encrypted.Handshake(); err != nil {
			return nil, err
		}
		conn = c.startLDAP(encrypted, true)
	}
	// This fails if the server has hung up already. The handshake was complete all the same.
	_ = c.socket.SetDeadline(time.Time{})
	return conn, nil
}

func (c *Conn) startLDAP(socket net.Conn, encrypted bool) *ldap.Conn {
	conn := ldap.NewConn(socket, encrypted)
	conn.SetTimeout(c.network.searchTimeout())
	conn.Start()
	return conn
}

// asUnanswered marks a server that failed verification as one that SPS would pass over.
func asUnanswered(err error) error {
	if problem, ok := errors.AsType[*Problem](err); ok && !problem.NotTried && !problem.NotKnown {
		return unanswered(problem.Detail, problem.Fix).about(problem.Field)
	}
	return err
}
