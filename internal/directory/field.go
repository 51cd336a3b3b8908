package directory

// Field names the setting that a problem is most likely about. It is the setting's path within the
// directory's settings, with a star for the position of a server.
type Field string

// The fields that a problem can be about.
const (
	FieldAddress           Field = "servers.*.host"
	FieldPort              Field = "servers.*.port"
	FieldEncryption        Field = "encryption.selection"
	FieldCA                Field = "encryption.server_certificate_check.server_certificate_ca"
	FieldMutualTLS         Field = "encryption.client_authentication.enabled"
	FieldClientCertificate Field = "encryption.client_authentication.x509_identity"
	FieldBindMode          Field = "~bind"
	FieldBindName          Field = "bind_dn"
	FieldBindPassword      Field = "bind_password"
	FieldUserBase          Field = "user_base_dn"
	FieldGroupBase         Field = "group_base_dn"
	FieldMembership        Field = "schema.membership_check.enabled"
)

func (p *Problem) about(field Field) *Problem {
	p.Field = field
	return p
}
