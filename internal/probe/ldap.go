package probe

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

// visit is the steps taken on one LDAP server. Once one of them stops, the later ones do nothing.
type visit struct {
	finding
	directory
	network Network
	lane    *lane
	at      endpoint
	link    link
	entry   *ldap.Entry // the user's
}

// visitsTo returns a visit to a server of the settings, or one to each target of an SRV name.
func (d directory) visitsTo(ctx context.Context, n Network, l *lane, at endpoint) []*visit {
	named := &visit{directory: d, network: n, lane: l, at: at}
	if !strings.HasPrefix(at.host, "_") {
		return []*visit{named}
	}
	var targets []endpoint
	named.step(ctx, "Resolve", func() (o outcome) {
		targets, o = n.services(ctx, at.host)
		return o
	})
	if named.stop.stops() {
		return []*visit{named}
	}
	var visits []*visit
	for _, target := range targets {
		// A domain announces its plain port only, on which TLS cannot work.
		if target.port == ldapPort && d.security.on(at.port) == encryptionTLS {
			target.port = at.port
		}
		visits = append(visits, &visit{directory: d, network: n, lane: l.branch(target.String()), at: target})
	}
	return visits
}

func (v *visit) step(ctx context.Context, name string, try func() outcome) {
	if !v.stop.stops() {
		v.stopAt(v.lane.run(ctx, name, "", try))
	}
}

// open connects, for as long as ctx lasts, and settles the encryption.
func (v *visit) open(ctx context.Context, now time.Time) {
	var addresses []netip.Addr
	var raw net.Conn
	v.step(ctx, "Resolve", func() (o outcome) {
		addresses, o = v.network.resolve(ctx, v.at.host)
		return o
	})
	encryption := v.security.on(v.at.port)
	v.step(ctx, "Connect", func() (o outcome) {
		if raw, o = v.network.dial(ctx, "tcp", addresses, v.at.port); raw != nil && encryption == encryptionNone {
			v.link.Conn = startLDAP(raw, false, v.network.waits)
		}
		return o
	})
	if name := map[string]string{encryptionTLS: "TLS", encryptionStartTLS: "STARTTLS"}[encryption]; name != "" {
		v.step(ctx, name, func() outcome { return v.link.encrypt(raw, v.at, v.security, now, v.network.waits) })
	}
}

func (v *visit) bind() outcome {
	var err error
	who := "the service account " + v.bindName
	switch {
	case v.anonymous:
		who, err = "an anonymous client", v.link.UnauthenticatedBind("")
	case v.bindName == "":
		return failed("The bind name is empty.", "Give the service account's name, or bind anonymously.")
	case v.bindPassword.Empty():
		return untried("the bind password is not at hand, and a server takes a name without one for anonymous.", "Enter the bind password for this check.")
	default:
		err = v.link.Bind(v.bindName, v.bindPassword.Reveal())
	}
	if err == nil {
		return passed("Bound as %s.", who)
	}
	o := bindRefusal(err, who, v.bindPassword)
	// Under TLS 1.3 a server turns a client certificate down only after the handshake.
	if o.unanswered && v.link.wantsIdentity && hungUp(err) {
		return identityRefused(v.security)
	}
	v.secretRefused = o.refused && !v.anonymous
	return o
}

// search checks both base DNs, then finds the user, if one is named, and their groups.
func (v *visit) search(ctx context.Context, user string) {
	if v.stop.stops() {
		return
	}
	v.step(ctx, "User base DN", func() outcome { return v.base(v.userBase) })
	if !v.stop.unanswered {
		v.stopAt(v.lane.run(ctx, "Group base DN", "", func() outcome { return v.base(v.groupBase) }))
	}
	if user != "" {
		v.step(ctx, "User", func() outcome { return v.findUser(user) })
		v.step(ctx, "Groups", func() outcome { return v.findGroups(user) })
	}
}

func (v *visit) base(dn string) outcome {
	s := searcher{conn: v.link.Conn}
	_, err := s.read(dn, anyEntry, "objectClass")
	if err == nil {
		return passed("%s exists.", dn)
	}
	if !isElsewhere(err) && !ldap.IsErrorWithCode(err, ldap.LDAPResultInvalidDNSyntax) {
		return refusal(err, model.Secret{})
	}
	detail, fix := dn+" is not on this server, or is hidden from this bind.", "Check its spelling."
	if ldap.IsErrorWithCode(err, ldap.LDAPResultReferral) {
		detail = dn + " is not on this server, whose referral to another was not followed."
	}
	if contexts := s.namingContexts(); len(contexts) > 0 {
		fix += " The server has: " + strings.Join(contexts, "; ")
	}
	return failed(detail, fix)
}

func (v *visit) findUser(name string) outcome {
	s := searcher{conn: v.link.Conn}
	filter := v.schema.userFilter(name)
	found, err := s.below(v.userBase, filter, v.schema.userAttributes()...)
	switch {
	case err != nil:
		return refusal(err, model.Secret{})
	case len(found) == 0:
		return s.remarks(failed(fmt.Sprintf("No user under %s matches %s.", v.userBase, filter),
			"Check the name, the user base DN and the directory type, and that this bind may read users."))
	case len(found) > 1 || s.truncated:
		var dns []string
		for _, entry := range found {
			dns = append(dns, "<"+entry.DN+">")
		}
		return failed(fmt.Sprintf("More than one entry has the name %s, which SPS refuses: %s.", name, Listed(dns)), "Narrow the user base DN.")
	}
	v.entry = found[0]
	return s.remarks(passed("Found %s.", v.entry.DN))
}

func (v *visit) findGroups(name string) outcome {
	m := membership{searcher: searcher{conn: v.link.Conn}, base: v.groupBase}
	if m.apply(v.schema, name, v.entry); m.err != nil {
		return refusal(m.err, model.Secret{})
	}
	v.groups = m.groups
	o := passed("%s", membersOf(m.groups))
	if len(m.groups) == 0 {
		o = warned("No rule finds a group under "+v.groupBase+".", "Check the group base DN and the membership rules.")
	}
	if len(m.outside) > 0 {
		o.detail += " Not counted, being outside the group base DN: " + Listed(m.outside) + "."
	}
	return m.remarks(o)
}

// logIn comes last, because the connection is the user's afterwards.
func (v *visit) logIn(user string, password model.Secret) outcome {
	if password.Empty() {
		return failed("The password is empty.", "Give one.")
	}
	if err := v.link.Bind(v.entry.DN, password.Reveal()); err != nil {
		return bindRefusal(err, "the user "+user, password)
	}
	return passed("The directory accepts the password of %s.", user)
}
