package workflow

import (
	"context"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/model"
)

// DirectoryServer is one entry in a draft's list of LDAP servers.
type DirectoryServer struct {
	fields setup.DirectoryFields
	entry  int
}

// DirectoryServerAt returns the LDAP server that a row belongs to, if any.
func DirectoryServerAt(draft model.Draft, row model.Row) (DirectoryServer, bool) {
	fields := setup.DirectoryFields{Draft: draft, Resource: row.Resource}
	list := fields.Path(setup.Servers)
	if len(row.Entry) != len(list)+1 || !row.Entry.Within(list) || !fields.Editable(setup.UserBase) {
		return DirectoryServer{}, false
	}
	entry, err := strconv.Atoi(row.Entry[len(list)])
	return DirectoryServer{fields: fields, entry: entry}, err == nil && entry < len(fields.Get(setup.Servers).Items())
}

func hostOf(server model.Value) string { return strings.TrimSpace(server.Get("host", "value").Text()) }

func (d DirectoryServer) value() model.Value { return d.fields.Get(setup.Servers).Items()[d.entry] }

// Host returns the address as it was typed.
func (d DirectoryServer) Host() string { return hostOf(d.value()) }

// LacksBases reports whether neither base DN has been entered.
func (d DirectoryServer) LacksBases() bool {
	return d.fields.Get(setup.UserBase).Text() == "" && d.fields.Get(setup.GroupBase).Text() == ""
}

func (d DirectoryServer) hasOthers() bool {
	others := slices.Delete(slices.Clone(d.fields.Get(setup.Servers).Items()), d.entry, d.entry+1)
	return slices.ContainsFunc(others, func(server model.Value) bool { return hostOf(server) != "" })
}

// address is what to search for. A usual port is left out, so that a domain and the best encryption are
// found, unless the encryption should stay: other servers share it, or it cannot be edited.
func (d DirectoryServer) address() string {
	host := d.Host()
	port := d.value().Get("port").Text()
	namesPort := strings.Contains(host, ":") && net.ParseIP(host) == nil
	usualPort := port == directory.TLSPort || port == directory.PlainPort
	mayChange := !d.hasOthers() && d.fields.Editable(setup.Encryption)
	if namesPort || port == "" || strings.HasPrefix(host, "_") || usualPort && mayChange {
		return host
	}
	return net.JoinHostPort(host, port)
}

// Discovered is what a search found out about a directory. Its texts are safe to print.
type Discovered struct {
	Summary  string   // empty if no directory answered
	Cautions []string // what the person should read before going on

	server  DirectoryServer
	found   probe.Discovery
	trusted bool // the person said yes to the CAs
}

// Discover looks at a server without sending a password, and asks before it fetches or trusts a CA.
func (e *Env) Discover(server DirectoryServer) *Flow[Discovered] {
	return newFlow(e, func(s *script) (Discovered, error) {
		doing := "Looking for the directory at " + model.Printable(server.Host())
		found, err := fetch(s, doing, func(ctx context.Context) (probe.Discovery, error) {
			return probe.Discover(ctx, e.Network, server.address()), ctx.Err()
		})
		if err != nil {
			return Discovered{}, err
		}
		if len(found.Servers) == 0 {
			return Discovered{Cautions: whyNotFound(found)}, nil
		}
		d := Discovered{server: server, found: found}
		d.Summary = d.summary()
		if d.needsCA() {
			if d.found.CAs, err = s.completeChain(found.CAs); err != nil {
				return Discovered{}, err
			}
			if d.trusted, err = s.trustsDirectoryCA(d.Summary, d.found.CAs); err != nil {
				return Discovered{}, err
			}
		}
		for _, caution := range slices.Concat(d.encryptionCautions(), d.caCautions(), d.baseCautions()) {
			d.Cautions = append(d.Cautions, model.Printable(caution))
		}
		return d, nil
	})
}

func whyNotFound(found probe.Discovery) []string {
	texts := []string{"No directory answered from this machine, so nothing was filled in."}
	for _, step := range found.Steps {
		text := model.Printable(step.Name + ": " + step.Detail + " " + step.Fix)
		if step.Status > probe.Pass && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return append(texts, "If only the appliance can reach the server, type the values yourself.")
}

// Fill returns a draft with what was found. A directory must have answered, and the draft must have the
// servers that the search began with.
func (d Discovered) Fill(draft model.Draft) model.Draft {
	fields := d.server.fields
	fields.Draft = draft
	fields = fields.WithEncryption(d.found).WithServers(d.server.entry, d.found)
	if d.trusted {
		fields = fields.With(setup.CertificateCheck, model.Bool(true)).With(setup.CA, d.found.CAs.PEM())
	}
	if d.differsFromOthers() {
		return fields.Draft
	}
	for _, base := range []string{setup.UserBase, setup.GroupBase} {
		if d.found.BaseDN != "" && (fields.Get(base).Text() == "" || d.isElsewhere(base)) {
			fields = fields.With(base, model.Text(d.found.BaseDN))
		}
	}
	return fields.WithKind(d.found).Draft
}

// isElsewhere reports whether a base DN has been entered that is not in the directory that was found.
// One that is in it stays, since the top of the directory would let more people in.
func (d Discovered) isElsewhere(base string) bool {
	entered := d.server.fields.Get(base).Text()
	top, err := ldap.ParseDN(d.found.BaseDN)
	if entered == "" || d.found.BaseDN == "" || err != nil {
		return false
	}
	dn, err := ldap.ParseDN(entered)
	return err != nil || !top.EqualFold(dn) && !top.AncestorOfFold(dn)
}

// differsFromOthers reports whether the other servers seem to belong to another directory.
func (d Discovered) differsFromOthers() bool {
	return d.server.hasOthers() && (d.isElsewhere(setup.UserBase) || d.isElsewhere(setup.GroupBase))
}

func (d Discovered) needsCA() bool {
	fields := d.server.fields
	return len(d.found.Chain) > 0 && fields.Editable(setup.Encryption) && !d.found.CAs.LeadsTo(fields.Get(setup.CA))
}

func encryptionName(selection string) string {
	switch selection {
	case directory.TLS:
		return "TLS"
	case directory.StartTLS:
		return "STARTTLS"
	}
	return "no encryption"
}

func (d Discovered) summary() string {
	first := d.found.Servers[0]
	who := first.Host + " offers"
	if len(d.found.Servers) > 1 {
		who = fmt.Sprintf("%d servers offer", len(d.found.Servers))
	}
	return model.Printable(fmt.Sprintf("%s %s %s on port %d.",
		setup.DescribeFound(d.found, d.found.AD), who, encryptionName(d.found.Encryption), first.Port))
}

func (d Discovered) encryptionCautions() []string {
	fields := d.server.fields
	before := fields.Get(setup.Encryption).Text()
	after := fields.WithEncryption(d.found).Get(setup.Encryption).Text()
	if !fields.Editable(setup.Encryption) {
		return []string{"The encryption and the CA were not filled in, because the fields of TLS are not documented " +
			"for this firmware. Set them in the appliance's web interface."}
	}
	var cautions []string
	if d.found.Encryption == directory.Unencrypted && after != directory.Unencrypted {
		cautions = append(cautions, setup.NoEncryption)
	}
	if before != after && d.server.hasOthers() {
		cautions = append(cautions, "All servers share one encryption, which is now "+encryptionName(after)+". "+
			"The other servers were not tried, so check their ports.")
	}
	return cautions
}

func (d Discovered) caCautions() []string {
	chain := d.found.CAs
	var cautions []string
	if chain.Problem != "" {
		cautions = append(cautions, chain.Problem)
	}
	if d.needsCA() && chain.LacksRoot() {
		cautions = append(cautions, setup.MissingCA(chain)+" Ask the directory's administrator for that certificate, "+
			"and give the whole chain under CA certificate.")
	}
	return cautions
}

func (d Discovered) baseCautions() []string {
	if d.differsFromOthers() {
		return []string{"The base DNs are not in this server's directory. " +
			"They and the directory type were kept, because the other servers use them."}
	}
	var cautions []string
	for _, base := range []string{setup.UserBase, setup.GroupBase} {
		if d.isElsewhere(base) {
			cautions = append(cautions, "The base DN "+d.server.fields.Get(base).Text()+
				" is not in this directory, so it is now "+d.found.BaseDN+".")
		}
	}
	return slices.Compact(cautions)
}
