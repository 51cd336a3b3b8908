package servers

import (
	"bytes"
	"crypto/hmac"
	"crypto/md5"
	"errors"
	"net"
	"slices"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2869"
)

// radiusServer accepts the directories' people and some more users, all with Password.
type radiusServer struct{ moreUsers []string }

func (s radiusServer) start() (port int, stop func(), err error) {
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.ParseIP(IP)})
	if err != nil {
		return 0, nil, err
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		buffer := make([]byte, radius.MaxPacketLength)
		for {
			size, client, err := conn.ReadFromUDP(buffer)
			if errors.Is(err, net.ErrClosed) {
				return
			}
			answer := s.answer(buffer[:size])
			if answer != nil {
				_, _ = conn.WriteToUDP(answer, client) // The client asks again.
			}
		}
	}()
	return conn.LocalAddr().(*net.UDPAddr).Port, func() {
		_ = conn.Close() // The only error is from closing twice.
		<-ended
	}, nil
}

// answer returns nil unless datagram is an Access-Request whose Message-Authenticator, if it has
// one, shows the right secret.
func (s radiusServer) answer(datagram []byte) []byte {
	request, err := radius.Parse(datagram, []byte(RADIUSSecret))
	if err != nil || request.Code != radius.CodeAccessRequest {
		return nil
	}
	sent := rfc2869.MessageAuthenticator_Get(request)
	if sent != nil && !hmac.Equal(sent, sign(request)) {
		return nil
	}
	response := request.Response(radius.CodeAccessReject)
	if s.knows(rfc2865.UserName_GetString(request)) && provesPassword(request) {
		response.Code = radius.CodeAccessAccept
	}
	sign(response)
	return must(response.Encode())
}

// sign sets the packet's Message-Authenticator (RFC 3579) and returns it.
func sign(packet *radius.Packet) []byte {
	signature := make([]byte, md5.Size)
	packet.Set(rfc2869.MessageAuthenticator_Type, signature)
	wire, _ := packet.MarshalBinary() // Only a request that came without one can be too long now.
	mac := hmac.New(md5.New, packet.Secret)
	mac.Write(wire)
	copy(signature, mac.Sum(nil))
	return signature
}

func (s radiusServer) knows(user string) bool {
	return slices.ContainsFunc(people(), func(p person) bool { return p.login == user && !p.disabled }) ||
		slices.Contains(s.moreUsers, user)
}

func provesPassword(request *radius.Packet) bool {
	chap := rfc2865.CHAPPassword_Get(request)
	if len(chap) == 0 {
		return rfc2865.UserPassword_GetString(request) == Password
	}
	challenge := rfc2865.CHAPChallenge_Get(request)
	if challenge == nil {
		challenge = request.Authenticator[:]
	}
	expected := md5.Sum(slices.Concat(chap[:1], []byte(Password), challenge))
	return bytes.Equal(chap[1:], expected[:])
}
