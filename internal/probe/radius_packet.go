package probe

import (
	"bytes"
	"cmp"
	"crypto/hmac"
	"crypto/md5"
	"encoding/binary"
	"errors"
	"net"
	"slices"
	"time"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2869"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

const (
	radiusHeader = 20 // code, identifier, length and authenticator
	clientName   = "spsauth"
)

var errNotAuthentic = errors.New("the reply is not authentic")

// radiusServer is one server of the RADIUS method.
type radiusServer struct {
	directory.Endpoint
	secret model.Secret // empty if it is stored or has yet to be typed
	chap   bool
}

func radiusServersOf(settings model.Value) []radiusServer {
	const protocol = "authentication_protocol"
	method := settings.Get("method")
	var servers []radiusServer
	for _, server := range method.Get("servers").Items() {
		servers = append(servers, radiusServer{
			Endpoint: directory.EndpointOf(server.Get("address"), server.Get("port")),
			secret:   server.Get("shared_secret").Secret(),
			chap:     cmp.Or(textOf(server.Get(protocol)), textOf(method.Get(protocol))) == "chap",
		})
	}
	return servers
}

// radiusRequestPlan is what to ask, and how long to keep at it.
type radiusRequestPlan struct {
	user     string
	password model.Secret
	unsigned bool // it has no Message-Authenticator; never so with a real password
	timeout  time.Duration
	resendAt []time.Duration // since the first copy, in order
}

// accessRequest returns a request whose first attribute is its Message-Authenticator (RFC 3579), if it has one.
func (s radiusServer) accessRequest(plan radiusRequestPlan) ([]byte, error) {
	user, password := plan.user, plan.password
	p := radius.New(radius.CodeAccessRequest, []byte(s.secret.Reveal()))
	if !plan.unsigned {
		p.Add(rfc2869.MessageAuthenticator_Type, make([]byte, md5.Size))
	}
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
	if err == nil && !plan.unsigned {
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
		end := at + int(reply[at+1])
		signed := bytes.Clone(reply)
		copy(signed[4:radiusHeader], request[4:radiusHeader])
		clear(signed[at+2 : end])
		if !hmac.Equal(reply[at+2:end], s.sign(signed)) {
			return false
		}
	}
	return radius.IsAuthenticResponse(reply, request, []byte(s.secret.Reveal()))
}

// exchange sends a request and its copies, and listens until it is answered or the time is over.
// Every copy is the same packet, which a server counts as one attempt.
func (s radiusServer) exchange(conn net.Conn, request []byte, plan radiusRequestPlan) (*radius.Packet, error) {
	var waited time.Duration
	for copies := 0; ; copies++ {
		if _, err := conn.Write(request); err != nil {
			return nil, err
		}
		until := plan.timeout
		if copies < len(plan.resendAt) {
			until = min(until, plan.resendAt[copies])
		}
		reply, err := s.awaitReply(conn, request, until-waited)
		if until == plan.timeout || !directory.TimedOut(err) {
			return reply, err
		}
		waited = until
	}
}

// awaitReply passes over datagrams that are malformed or answer another request.
func (s radiusServer) awaitReply(conn net.Conn, request []byte, wait time.Duration) (*radius.Packet, error) {
	if err := conn.SetReadDeadline(time.Now().Add(wait)); err != nil {
		return nil, err
	}
	buffer := make([]byte, radius.MaxPacketLength)
	for {
		size, err := conn.Read(buffer)
		if err != nil {
			return nil, err
		}
		reply, err := radius.Parse(buffer[:size], nil)
		if err != nil || reply.Identifier != request[1] {
			continue
		}
		length := binary.BigEndian.Uint16(buffer[2:]) // Anything beyond it is padding.
		if !s.authentic(buffer[:length], request) {
			return nil, errNotAuthentic
		}
		return reply, nil
	}
}
