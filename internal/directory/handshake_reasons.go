package directory

import (
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/model"
)

const fallbackUnknown = " Whether SPS would fall back to plain text is not known."

// handshakeProblem explains a failed handshake. It may connect to the same port again, and never binds there.
func (c *Conn) handshakeProblem(err error) error {
	// The LDAP library passes the errors of TLS on as text.
	cause := causeOf(err).Error()
	silent := strings.Contains(cause, "timeout") || strings.Contains(cause, "timed out")
	switch {
	case isLDAPResult(err):
		return startTLSRefused(err)
	case c.askedForIdentity && !silent:
		return identityRefused(c.settings.Security)
	case c.Encryption() == StartTLS && !startTLSAccepted(err):
		return c.startTLSUnanswered(cause)
	case c.Encryption() == TLS && c.socket.firstReply.Load() != tlsReply:
		problem := c.notTLS()
		if problem != nil {
			return problem
		}
	}
	if silent {
		return unanswered(fmt.Sprintf("The handshake had no answer within %s.", c.network.AnswerTimeout()),
			"Check the port, and any firewall or load balancer on the way.").about(FieldPort)
	}
	return c.handshakeNotKnown(cause)
}

func isLDAPResult(err error) bool {
	answer, ok := errors.AsType[*ldap.Error](err)
	return ok && answer.ResultCode < ldap.ErrorNetwork
}

// startTLSAccepted reports whether STARTTLS got as far as the handshake.
func startTLSAccepted(err error) bool {
	return err == nil || strings.Contains(err.Error(), "TLS handshake failed")
}

func startTLSRefused(err error) error {
	answer, _ := errors.AsType[*ldap.Error](err)
	words := Quoted(causeOf(err).Error(), model.Secret{})
	detail := fmt.Sprintf("The server refuses STARTTLS: result %d%s.", answer.ResultCode, words)
	return unanswered(detail+fallbackUnknown,
		"Give the server a certificate and turn STARTTLS on there, or choose TLS if it has a port for that.")
}

// another opens a second connection to the same address and port, or returns nil.
func (c *Conn) another(encryption string) *Conn {
	conn, err := c.redial()
	if err != nil {
		return nil
	}
	other := &Conn{settings: c.settings, network: c.network, server: c.server, socket: newSocket(conn)}
	other.settings.Security.Encryption = encryption
	return other
}

// greet tries a handshake on a second connection, over which nothing else is sent.
func (c *Conn) greet(encryption string) (reply, error) {
	other := c.another(encryption)
	if other == nil {
		return noReply, errors.New("the server took no second connection")
	}
	defer other.socket.Close()
	conn, err := other.handshake(&tls.Config{
		ServerName:         c.server.Host,
		InsecureSkipVerify: true,
		MinVersion:         tls.VersionTLS10,
		CipherSuites:       cipherSuites(),
	})
	if conn != nil {
		conn.Close()
	}
	return other.socket.firstReply.Load(), err
}

// notTLS returns nil unless the port shows that it speaks something other than TLS.
func (c *Conn) notTLS() error {
	plainLDAP := "Port " + c.server.Port + " speaks plain LDAP, not TLS." + fallbackUnknown
	_, err := c.greet(StartTLS)
	switch {
	case startTLSAccepted(err):
		return unanswered(plainLDAP, "Choose STARTTLS, which the server accepts on this port.")
	case isLDAPResult(err):
		return unanswered(plainLDAP,
			"It refuses STARTTLS too. Give it a certificate, or name its TLS port if it has one.")
	case c.socket.firstReply.Load() == otherReply:
		return unanswered("Port "+c.server.Port+" answers, but neither in TLS nor in LDAP.",
			"Name the directory's port: usually 636 with TLS, or 389 with STARTTLS.").about(FieldPort)
	}
	return nil
}

func (c *Conn) startTLSUnanswered(cause string) error {
	answer, _ := c.greet(TLS)
	if answer == tlsReply {
		return unanswered("Port "+c.server.Port+" speaks TLS from the start, so STARTTLS gets no answer.",
			"Choose TLS.")
	}
	return unanswered("Port "+c.server.Port+" answers neither STARTTLS nor TLS ("+cause+").",
		"Check the port, and any firewall or load balancer on the way.").about(FieldPort)
}

// handshakeNotKnown is for a server that OpenSSL, which speaks more than Go does, may well get on with.
func (c *Conn) handshakeNotKnown(cause string) error {
	why := "the server may need a cipher or a key that spsauth lacks and SPS has, or may have no certificate"
	if strings.Contains(cause, "failed to parse certificate") {
		why = "spsauth cannot read the server's certificate, though SPS may"
	}
	if inner, ok := strings.CutPrefix(cause, "TLS handshake failed ("); ok {
		cause = strings.TrimSuffix(inner, ")")
	}
	return c.leftToOpenSSL(fmt.Sprintf("the handshake failed (%s): %s.", cause, why))
}

// identityNotKnown is for a server that asks for a client certificate whose key Go cannot sign with.
func (c *Conn) identityNotKnown() error {
	problem := c.leftToOpenSSL("spsauth cannot sign with the client certificate's kind of key, though SPS may.",
		"-cert", "client.pem", "-key", "client.key")
	problem.Fix = "Save the certificate as client.pem and its key as client.key. " + problem.Fix
	return problem.about(FieldClientCertificate)
}

// leftToOpenSSL has the command that tries the same handshake.
func (c *Conn) leftToOpenSSL(detail string, options ...string) *Problem {
	command := append(cmdline.Command{"openssl", "s_client", "-brief", "-connect", c.server.String()}, options...)
	if c.Encryption() == StartTLS {
		command = append(command, "-starttls", "ldap")
	}
	fix := "See whether OpenSSL connects: "
	if c.settings.Security.Verify {
		check := "-verify_hostname"
		if c.server.IsAddress() {
			check = "-verify_ip"
		}
		command = append(command, check, c.server.Host)
		fix = "See whether OpenSSL connects, and add -CAfile with your CA's file to verify the server: "
	}
	return &Problem{Detail: detail, Fix: fix + command.String(), NotKnown: true}
}

// hangUpProblem explains an encrypted connection that ended at its first request.
func (c *Conn) hangUpProblem() error {
	if c.askedForIdentity && c.endsUnprompted() {
		return identityRefused(c.settings.Security)
	}
	return unanswered("The server completed the handshake, and hung up at the first request.",
		"Look in its log, and in that of any proxy or load balancer before it.").about(FieldAddress)
}

// endsUnprompted reports whether the server ends a second connection on which nothing is requested.
// That is how it turns a client certificate down under TLS 1.3. Merely asking for one shows nothing,
// as Windows always does.
func (c *Conn) endsUnprompted() bool {
	other := c.another(c.Encryption())
	if other == nil {
		return false
	}
	defer other.socket.Close()
	conn, err := other.handshake(c.config)
	if conn != nil {
		defer conn.Close()
	}
	if err != nil {
		return false
	}
	select {
	case <-other.socket.closed:
		return true
	case <-time.After(c.network.AnswerTimeout() / 5):
		return false
	}
}

func identityRefused(s Security) error {
	if s.Mutual {
		return unanswered("The server hung up after it was shown the client certificate.",
			"Use a valid one from a CA that the server trusts.").about(FieldClientCertificate)
	}
	return unanswered("The server asked for a client certificate, and hung up without one.",
		"Turn mutual TLS on and give it one.").about(FieldMutualTLS)
}
