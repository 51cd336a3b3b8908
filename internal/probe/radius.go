package probe

import (
	"bytes"
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/md5"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2869"

	"github.com/spsauth/spsauth/model"
)

const (
	radiusHeader = 20 // code, identifier, length and authenticator
	clientName   = "spsauth"
	chapHint     = "CHAP needs a server that keeps passwords in reversible form."
)

var errNotAuthentic = errors.New("the reply is not authentic")

// accessRequest returns a request whose first attribute is its Message-Authenticator (RFC 3579).
func (s radiusServer) accessRequest(user string, password model.Secret) ([]byte, error) {
	p := radius.New(radius.CodeAccessRequest, []byte(s.secret.Reveal()))
	p.Add(rfc2869.MessageAuthenticator_Type, make([]byte, md5.Size))
	err := cmp.Or(rfc2865.UserName_SetString(p, user), rfc2865.NASIdentifier_SetString(p, clientName))
	if s.chap {
		response := md5.Sum(slices.Concat([]byte{p.Identifier}, []byte(password.Reveal()), p.Authenticator[:]))
		p.Add(rfc2865.CHAPPassword_Type, append([]byte{p.Identifier}, response[:]...))
		p.Add(rfc2865.CHAPChallenge_Type, p.Authenticator[:])
	} else {
		err = cmp.Or(err, rfc2865.UserPassword_SetString(p, password.Reveal()))
	}
	if err != nil {
		return nil, err
	}
	wire, err := p.Encode()
	if err == nil {
		copy(wire[radiusHeader+2:], s.sign(wire))
	}
	return wire, err
}

func (s radiusServer) sign(wire []byte) []byte {
	mac := hmac.New(md5.New, []byte(s.secret.Reveal()))
	mac.Write(wire)
	return mac.Sum(nil)
}

// authentic checks a well-formed reply's authenticator, and its Message-Authenticator if it has one.
func (s radiusServer) authentic(reply, request []byte) bool {
	for at := radiusHeader; at < len(reply); at += int(reply[at+1]) {
		if radius.Type(reply[at]) != rfc2869.MessageAuthenticator_Type {
			continue
		}
		end, signed := at+int(reply[at+1]), bytes.Clone(reply)
		copy(signed[4:radiusHeader], request[4:radiusHeader])
		clear(signed[at+2 : end])
		if !hmac.Equal(reply[at+2:end], s.sign(signed)) {
			return false
		}
	}
	return radius.IsAuthenticResponse(reply, request, []byte(s.secret.Reveal()))
}

// exchange sends a request until it is answered or the wait is over. Every copy is the same
// packet, which a server counts as one attempt.
func (s radiusServer) exchange(conn net.Conn, request []byte, wait, resend time.Duration) (*radius.Packet, error) {
	buffer := make([]byte, radius.MaxPacketLength)
	for {
		turn := min(wait, resend)
		_, err := conn.Write(request)
		for err = cmp.Or(err, conn.SetReadDeadline(time.Now().Add(turn))); err == nil; {
			var n int
			n, err = conn.Read(buffer)
			reply, malformed := radius.Parse(buffer[:n], nil)
			if malformed != nil || reply.Identifier != request[1] {
				continue
			}
			if length := int(buffer[2])<<8 | int(buffer[3]); !s.authentic(buffer[:length], request) {
				return nil, errNotAuthentic
			}
			return reply, nil
		}
		if wait -= turn; wait <= 0 || !timedOut(err) {
			return nil, err
		}
	}
}

// call is the steps taken on one RADIUS server.
type call struct {
	finding
	radiusServer
	network   Network
	lane      *lane
	addresses []netip.Addr
	silent    bool // its last request had no answer of any kind
}

func (c *call) resolve(ctx context.Context) {
	c.stopAt(c.lane.run(ctx, "Resolve", "", func() (o outcome) {
		c.addresses, o = c.network.resolve(ctx, c.host)
		return o
	}))
}

// ask returns an authentic reply, or else why there is none.
func (c *call) ask(ctx context.Context, user string, password model.Secret, wait time.Duration) (*radius.Packet, outcome) {
	if c.secret.Empty() {
		return nil, untried("the shared secret is not at hand.", "Enter the shared secret for this check.")
	}
	request, err := c.accessRequest(user, password)
	if err != nil {
		return nil, failed("The name or the password is too long for RADIUS.", "A name has at most 253 bytes, and a PAP password 128.")
	}
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	conn, o := c.network.dial(ctx, "udp", c.addresses, c.port)
	if conn == nil {
		return nil, o
	}
	reply, err := c.exchange(conn, request, wait, c.network.waits.toResend())
	switch c.silent = timedOut(err); {
	case c.silent:
		return nil, unanswered(fmt.Sprintf("The server stayed silent for %s, which is not a reject.", wait),
			"Likely causes: a wrong shared secret, a client address that the server does not know, or a firewall.")
	case errors.Is(err, errNotAuthentic):
		o = unanswered("The server's reply is signed with another shared secret.", "Enter the secret that the server has on file.")
		o.refused, c.secretRefused = true, true
		return nil, o
	case err != nil:
		return nil, unreachable(err)
	}
	return reply, outcome{}
}

// proveSecret asks for a made-up name, so that no account is put at risk.
func (c *call) proveSecret(ctx context.Context) outcome {
	name := clientName + "-check-" + rand.Text()[:6]
	reply, o := c.ask(ctx, name, model.NewSecret(rand.Text()), c.network.waits.forAnswer())
	switch {
	case reply == nil:
		return o
	case reply.Code == radius.CodeAccessAccept:
		return warned("The secret is right, but the server accepts the made-up name "+name+".", "Make it reject users that it does not know.")
	}
	return passed("The secret is right: the server's answer for a made-up name is authentic.")
}

func (c *call) logIn(ctx context.Context, user string, password model.Secret, wait time.Duration) outcome {
	reply, o := c.ask(ctx, user, password, wait)
	if reply == nil {
		return o
	}
	protocol, fix := "PAP", "Check the name, the password and the server's policy. A one-time code works on one server only."
	if c.chap {
		protocol, fix = "CHAP", fix+" "+chapHint
	}
	words := quoted(rfc2865.ReplyMessage_GetString(reply), password)
	switch reply.Code {
	case radius.CodeAccessAccept:
		return passed("The server accepts %s, by %s.", user, protocol)
	case radius.CodeAccessChallenge:
		o = failed("The server answered with a challenge"+words+", which SPS cannot take up.", "Have it decide at once, or use push approval.")
	default:
		o = failed("The server rejected "+user+words+".", fix)
	}
	o.refused = true
	return o
}
