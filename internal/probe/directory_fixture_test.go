package probe

import (
	"crypto/tls"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	ber "github.com/go-asn1-ber/asn1-ber"
	"github.com/go-ldap/ldap/v3"
)

type record map[string][]string

// fakeDirectory is an LDAP server that speaks just enough BER to page, refer and misbehave.
type fakeDirectory struct {
	entries   map[string]record
	onBind    func(name, password string) (result int, words string) // nil: the password is "pw-" and the name
	tls       *tls.Config
	startTLS  bool
	pageSize  int // longer pages are shortened
	pageLimit int // longer pages are refused
	sizeLimit int
	referral  string

	mu    sync.Mutex
	binds []string
}

func (d *fakeDirectory) bindsSeen() []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.binds)
}

func listen(t *testing.T, serve func(net.Conn)) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				defer conn.Close()
				serve(conn)
			}()
		}
	}()
	return listener.Addr().String()
}

func (d *fakeDirectory) start(t *testing.T) string { return listen(t, d.serve) }

func octets(s string) *ber.Packet {
	return ber.NewString(ber.ClassUniversal, ber.TypePrimitive, ber.TagOctetString, s, "")
}

func node(class ber.Class, tag ber.Tag, children ...*ber.Packet) *ber.Packet {
	p := ber.Encode(class, ber.TypeConstructed, tag, nil, "")
	for _, child := range children {
		p.AppendChild(child)
	}
	return p
}

func sequence(children ...*ber.Packet) *ber.Packet {
	return node(ber.ClassUniversal, ber.TagSequence, children...)
}

func result(tag ber.Tag, code int, words string) *ber.Packet {
	return node(ber.ClassApplication, tag,
		ber.NewInteger(ber.ClassUniversal, ber.TypePrimitive, ber.TagEnumerated, code, ""), octets(""), octets(words))
}

func (d *fakeDirectory) serve(conn net.Conn) {
	if d.tls != nil && !d.startTLS {
		conn = tls.Server(conn, d.tls)
	}
	for {
		message, err := ber.ReadPacket(conn)
		if err != nil || len(message.Children) < 2 {
			return
		}
		send := func(parts ...*ber.Packet) {
			_, _ = conn.Write(sequence(append(message.Children[:1:1], parts...)...).Bytes())
		}
		op := message.Children[1]
		switch op.Tag {
		case ldap.ApplicationBindRequest:
			code, words := d.bind(op.Children[1].Data.String(), op.Children[2].Data.String())
			send(result(ldap.ApplicationBindResponse, code, words))
		case ldap.ApplicationSearchRequest:
			d.search(message, send)
		case ldap.ApplicationExtendedRequest:
			if !d.startTLS {
				send(result(ldap.ApplicationExtendedResponse, ldap.LDAPResultProtocolError, ""))
				continue
			}
			send(result(ldap.ApplicationExtendedResponse, 0, ""))
			conn = tls.Server(conn, d.tls)
		}
	}
}

func (d *fakeDirectory) bind(name, password string) (int, string) {
	d.mu.Lock()
	d.binds = append(d.binds, name)
	d.mu.Unlock()
	switch {
	case d.onBind != nil:
		return d.onBind(name, password)
	case password == "" || password == "pw-"+name:
		return 0, ""
	}
	return ldap.LDAPResultInvalidCredentials, ""
}

func (d *fakeDirectory) search(message *ber.Packet, send func(...*ber.Packet)) {
	op := message.Children[1].Children
	base, subtree := strings.ToLower(op[0].Data.String()), op[1].Value.(int64) == ldap.ScopeWholeSubtree
	var found []string
	code := ldap.LDAPResultNoSuchObject
	for dn, entry := range d.entries {
		own := strings.EqualFold(dn, base)
		if own || subtree && strings.HasSuffix(strings.ToLower(dn), ","+base) {
			code = 0
			if entry.matches(op[6]) {
				found = append(found, dn)
			}
		}
	}
	slices.Sort(found)
	if d.sizeLimit > 0 && len(found) > d.sizeLimit {
		found, code = found[:d.sizeLimit], ldap.LDAPResultSizeLimitExceeded
	}
	next := &ldap.ControlPaging{}
	if len(message.Children) > 2 {
		control, _ := ldap.DecodeControl(message.Children[2].Children[0])
		paging := control.(*ldap.ControlPaging)
		from, _ := strconv.Atoi(string(paging.Cookie))
		found = found[from:]
		if d.pageLimit > 0 && int(paging.PagingSize) > d.pageLimit {
			found, code = nil, ldap.LDAPResultAdminLimitExceeded
		} else if d.pageSize > 0 && len(found) > d.pageSize {
			found, next.Cookie = found[:d.pageSize], []byte(strconv.Itoa(from+d.pageSize))
		}
	}
	for _, dn := range found {
		attributes := sequence()
		for _, asked := range op[7].Children {
			values := node(ber.ClassUniversal, ber.TagSet)
			for _, value := range d.entries[dn][asked.Data.String()] {
				values.AppendChild(octets(value))
			}
			attributes.AppendChild(sequence(octets(strings.ToLower(asked.Data.String())), values))
		}
		send(node(ber.ClassApplication, ldap.ApplicationSearchResultEntry, octets(dn), attributes))
	}
	if d.referral != "" && subtree {
		send(node(ber.ClassApplication, ldap.ApplicationSearchResultReference, octets(d.referral)))
	}
	send(result(ldap.ApplicationSearchResultDone, code, ""), node(ber.ClassContext, 0, next.Encode()))
}

func (r record) matches(filter *ber.Packet) bool {
	switch filter.Tag {
	case ldap.FilterAnd:
		return !slices.ContainsFunc(filter.Children, func(f *ber.Packet) bool { return !r.matches(f) })
	case ldap.FilterOr:
		return slices.ContainsFunc(filter.Children, r.matches)
	case ldap.FilterEqualityMatch:
		return slices.Contains(r[filter.Children[0].Data.String()], filter.Children[1].Data.String())
	}
	return true // so a wildcard that was not escaped finds everything
}

const (
	suffix    = "dc=corp,dc=example"
	peopleDN  = "ou=People," + suffix
	groupsDN  = "ou=Groups," + suffix
	jsmithDN  = "cn=Smith\\, J (IT)," + peopleDN
	serviceDN = "cn=svc," + suffix
	domainSID = "\x01\x05\x00\x00\x00\x00\x00\x05\x15\x00\x00\x00\xff\x28\x29\x2a\x5c\x00\x80\x01\x02\x03\x04\x05"
)

func groupDN(name string) string { return "cn=" + name + "," + groupsDN }

func (d *fakeDirectory) addGroup(name, class string, r record) {
	r["cn"], r["objectClass"] = []string{name}, []string{class}
	d.entries[groupDN(name)] = r
}

// corp has jsmith in Auth-Write by every rule, and in one more group by each rule alone.
func corp() *fakeDirectory {
	d := &fakeDirectory{entries: map[string]record{
		"": {"namingContexts": {suffix, "cn=Configuration," + suffix}}, suffix: {}, peopleDN: {}, groupsDN: {},
		jsmithDN: {
			"uid": {"jsmith"}, "sAMAccountName": {"jsmith"}, "userPrincipalName": {"jsmith@corp.example"},
			"gidNumber": {"500"}, "objectSid": {domainSID + "\x50\x04\x00\x00"}, "primaryGroupID": {"513"},
			"memberOf": {groupDN("Auth-Write"), "CN=backlink,OU=Groups,DC=corp,DC=example", groupDN("gone"),
				"cn=outside," + suffix},
		},
		"cn=outside," + suffix: {"cn": {"outside"}, "objectClass": {"groupOfNames"}, "member": {jsmithDN}},
	}}
	d.addGroup("Auth-Write", "posixGroup", record{"member": {jsmithDN}, "memberUid": {"jsmith"}})
	d.addGroup("by-sid", "group", record{"objectSid": {domainSID + "\x01\x02\x00\x00"}})
	d.addGroup("by-gid", "posixGroup", record{"gidNumber": {"500"}})
	d.addGroup("backlink", "groupOfNames", record{})
	d.addGroup("unique", "groupOfUniqueNames", record{"uniqueMember": {jsmithDN}})
	d.addGroup("loop-a", "group", record{"member": {groupDN("Auth-Write"), groupDN("loop-b")}})
	d.addGroup("loop-b", "group", record{"member": {groupDN("loop-a")}})
	return d
}
