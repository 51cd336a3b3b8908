package setup

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// The fields of a directory that discovery fills in, as [DirectoryFields] takes them.
const (
	Kind             = "schema.selection"
	Servers          = "servers"
	Encryption       = "encryption.selection"
	CertificateCheck = "encryption.server_certificate_check.enabled"
	CA               = "encryption.server_certificate_check.server_certificate_ca"
	UserBase         = "user_base_dn"
	GroupBase        = "group_base_dn"
)

// NoEncryption is the warning about a server that answers only unencrypted.
const NoEncryption = "It offers neither TLS nor STARTTLS. Give it a certificate first, or choose None."

// DescribeFound says in a sentence what kind of directory has answered.
func DescribeFound(found probe.Discovery, activeDirectory bool) string {
	kind := "an LDAP directory"
	if activeDirectory {
		kind = "Active Directory"
	}
	return fmt.Sprintf("Found %s, %s.", kind, cmp.Or(found.BaseDN, "which names no base DN"))
}

// DirectoryFields is where a draft has an LDAP directory: in the settings, or in an LDAP server object.
// The guide and the editor both write a discovery through it. Methods return a new value.
type DirectoryFields struct {
	Draft    model.Draft
	Resource string
}

// Path returns where a field is in the resource.
func (f DirectoryFields) Path(field string) model.Path {
	if f.Resource == model.SettingsResource {
		return path("backend." + field)
	}
	return path(field)
}

// Get returns a field's value.
func (f DirectoryFields) Get(field string) model.Value {
	return f.Draft.Document(f.Resource).Get(f.Path(field)...)
}

// Editable reports whether the form has a field and lets it be changed.
func (f DirectoryFields) Editable(field string) bool {
	return slices.ContainsFunc(f.Draft.Rows(f.Resource), func(row model.Row) bool {
		return slices.Equal(row.Path, f.Path(field)) && row.Control != model.ControlFixed
	})
}

// With sets a field. One that the form does not offer is left alone, since this firmware may not have it.
func (f DirectoryFields) With(field string, v model.Value) DirectoryFields {
	if f.Editable(field) {
		f.Draft = f.Draft.Set(f.Resource, f.Path(field), v)
	}
	return f
}

// WithEncryption takes the best that was found. If that is none, it is STARTTLS unless the user has
// turned encryption off: only the user may do that.
func (f DirectoryFields) WithEncryption(found probe.Discovery) DirectoryFields {
	switch {
	case found.Encryption != directory.Unencrypted:
		return f.With(Encryption, model.Text(found.Encryption))
	case f.Get(Encryption).Text() != directory.Unencrypted:
		return f.With(Encryption, model.Text(directory.StartTLS))
	}
	return f
}

// WithServers puts the servers that were found, at least one, in the place of one entry. The other entries stay.
func (f DirectoryFields) WithServers(entry int, found probe.Discovery) DirectoryFields {
	servers := slices.Clone(f.Get(Servers).Items())
	servers[entry] = withAddress(servers[entry], found.Servers[0])
	for _, address := range found.Servers[1:] {
		listed := slices.ContainsFunc(servers, func(server model.Value) bool {
			return strings.EqualFold(server.Get("host", "value").Text(), address.Host)
		})
		if !listed {
			entry++
			servers = slices.Insert(servers, entry, withAddress(model.Object(), address))
		}
	}
	f.Draft = f.Draft.Set(f.Resource, f.Path(Servers), model.List(servers...))
	return f
}

func withAddress(server model.Value, address probe.Address) model.Value {
	server = server.With(path("host"), model.Host(address.Host))
	return server.With(path("port"), model.Number(strconv.Itoa(address.Port)))
}

// WithKind keeps the kind that the user chose if the directory says nothing about itself.
func (f DirectoryFields) WithKind(found probe.Discovery) DirectoryFields {
	switch {
	case found.AD:
		return f.With(Kind, model.Text(inAD))
	case found.BaseDN != "":
		return f.With(Kind, model.Text(inLDAP))
	}
	return f
}
