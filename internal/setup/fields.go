package setup

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// The fields of the settings that the guide names more than once.
const (
	schemaField      = "backend.schema"
	schemaKindField  = "backend.schema.selection"
	serversField     = "backend.servers"
	encryptionField  = "backend.encryption.selection"
	directoryCAField = "backend.encryption.server_certificate_check.server_certificate_ca"
	userBaseField    = "backend.user_base_dn"
	groupBaseField   = "backend.group_base_dn"
	trustedCAField   = "method.trusted_ca"
)

// The login methods, as the settings spell them.
const (
	methodPassword    = "passwd"
	methodRADIUS      = "radius"
	methodCertificate = "x509"
)

func path(dotted string) model.Path { return strings.Split(dotted, ".") }

func (g Guide) settings() model.Value { return g.Draft.Document(model.SettingsResource) }

func (g Guide) field(dotted string) model.Value { return g.settings().Get(path(dotted)...) }

func (g Guide) withField(dotted string, v model.Value) Guide {
	g.Draft = g.Draft.Set(model.SettingsResource, path(dotted), v)
	return g
}

// fieldRows returns the catalogue's rows at or below the paths, in the form's order.
func (g Guide) fieldRows(dotted ...string) []model.Row {
	return slices.DeleteFunc(g.Draft.Rows(model.SettingsResource), func(row model.Row) bool {
		return !slices.ContainsFunc(dotted, func(d string) bool { return row.Path.Within(path(d)) })
	})
}

func (g Guide) login() model.Login { return model.LoginOf(g.settings()) }

func (g Guide) usesDirectory() bool    { return g.login().Directory }
func (g Guide) usesPasswords() bool    { return g.login().Method == methodPassword }
func (g Guide) usesRADIUS() bool       { return g.login().Method == methodRADIUS }
func (g Guide) usesCertificates() bool { return g.login().Method == methodCertificate }
