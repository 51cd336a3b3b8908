package directory_test

import (
	"bufio"
	"net"
	"strings"
	"sync"
	"testing"

	ber "github.com/go-asn1-ber/asn1-ber"
	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/directory"
)

const (
	userBase  = "OU=People,DC=test"
	groupBase = "OU=Groups,DC=test"
)

// search is a request as a scripted server got it.
type search struct {
	base       string
	filter     *ber.Packet
	attributes []string
}

// values returns what the filter compares an attribute with.
func (s search) values(attribute string) []string {
	if s.filter.Tag == ldap.FilterEqualityMatch && strings.EqualFold(s.filter.Children[0].Data.String(), attribute) {
		return []string{s.filter.Children[1].Data.String()}
	}
	var values []string
	if s.filter.Tag == ldap.FilterAnd || s.filter.Tag == ldap.FilterOr {
		for _, part := range s.filter.Children {
			values = append(values, search{filter: part}.values(attribute)...)
		}
	}
	return values
}

type answer struct {
	entries  []*ldap.Entry
	referral string
	code     uint16
	cookie   string // for the next page, if there is one
}

// scripted connects to a server on loopback that takes any bind, and answers searches side by side.
func scripted(t *testing.T, schema directory.Schema, script func(search) answer) *directory.Conn {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		if client, err := listener.Accept(); err == nil {
			serveScript(client, script)
		}
	}()
	host, port, err := net.SplitHostPort(listener.Addr().String())
	check(t, err)
	conn, err := directory.Settings{
		Servers:   []directory.Endpoint{{Host: host, Port: port}},
		Security:  directory.Security{Encryption: directory.Unencrypted},
		Account:   directory.Account{Anonymous: true},
		UserBase:  userBase,
		GroupBase: groupBase,
		Schema:    schema,
	}.Open(t.Context(), directory.Network{LoopbackOnly: true})
	check(t, err)
	return conn
}

func serveScript(client net.Conn, script func(search) answer) {
	defer client.Close()
	var writing sync.Mutex
	for requests := bufio.NewReader(client); ; {
		request, err := ber.ReadPacket(requests)
		if err != nil {
			return
		}
		go func() {
			reply := replyTo(request, script)
			writing.Lock()
			defer writing.Unlock()
			_, _ = client.Write(reply) // The client may have had enough.
		}()
	}
}

func replyTo(request *ber.Packet, script func(search) answer) (wire []byte) {
	id, operation := request.Children[0], request.Children[1]
	if operation.Tag == ldap.ApplicationBindRequest {
		return sequence(id, result(ldap.ApplicationBindResponse, 0)).Bytes()
	}
	s := search{base: operation.Children[0].Data.String(), filter: operation.Children[6]}
	for _, attribute := range operation.Children[7].Children {
		s.attributes = append(s.attributes, attribute.Data.String())
	}
	a := script(s)
	for _, entry := range a.entries {
		attributes := sequence()
		for _, attribute := range entry.Attributes {
			values := constructed(ber.ClassUniversal, ber.TagSet)
			for _, value := range attribute.Values {
				values.AppendChild(text(value))
			}
			attributes.AppendChild(sequence(text(attribute.Name), values))
		}
		found := constructed(ber.ClassApplication, ldap.ApplicationSearchResultEntry, text(entry.DN), attributes)
		wire = append(wire, sequence(id, found).Bytes()...)
	}
	if a.referral != "" {
		reference := constructed(ber.ClassApplication, ldap.ApplicationSearchResultReference, text(a.referral))
		wire = append(wire, sequence(id, reference).Bytes()...)
	}
	done := sequence(id, result(ldap.ApplicationSearchResultDone, a.code))
	if a.cookie != "" {
		paging := ldap.ControlPaging{Cookie: []byte(a.cookie)}
		done.AppendChild(constructed(ber.ClassContext, 0, paging.Encode()))
	}
	return append(wire, done.Bytes()...)
}

func constructed(class ber.Class, tag ber.Tag, children ...*ber.Packet) *ber.Packet {
	packet := ber.Encode(class, ber.TypeConstructed, tag, nil, "")
	for _, child := range children {
		packet.AppendChild(child)
	}
	return packet
}

func sequence(children ...*ber.Packet) *ber.Packet {
	return constructed(ber.ClassUniversal, ber.TagSequence, children...)
}

func text(value string) *ber.Packet {
	return ber.NewString(ber.ClassUniversal, ber.TypePrimitive, ber.TagOctetString, value, "")
}

func result(tag ber.Tag, code uint16) *ber.Packet {
	number := ber.NewInteger(ber.ClassUniversal, ber.TypePrimitive, ber.TagEnumerated, code, "")
	return constructed(ber.ClassApplication, tag, number, text(""), text(""))
}
