package probe

import (
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// Field names what to fix when a step fails: a setting of the directory, or one of those below.
type Field = directory.Field

// The fields that are not a directory's.
const (
	// FieldPerson is no setting, but the name, password or certificate that the test was given.
	FieldPerson Field = "person"

	FieldRADIUSAddress Field = "method.servers.*.address"
	FieldRADIUSPort    Field = "method.servers.*.port"
	FieldSharedSecret  Field = "method.servers.*.shared_secret" //nolint:gosec // It is a path.
	fieldTrustedCA     Field = "method.trusted_ca"
	fieldCertifiedName Field = "method.username_attribute"
)

// PathIn returns the path of the step's field in the settings that were tested, or nil if it has none.
func (s Step) PathIn(settings model.Value) model.Path {
	if s.Field == "" || s.Field == FieldPerson {
		return nil
	}
	path := model.Path(strings.Split(strings.Replace(string(s.Field), "*", strconv.Itoa(s.Entry), 1), "."))
	switch {
	case s.Field == fieldCertifiedName && settings.Get("method", "dn").Exists():
		return model.Path{"method", "dn"}
	case path[0] == "method", directory.IsServerBody(settings):
		return path
	}
	return model.Path{"backend"}.Child(path...)
}

// usualField is the field of a step whose failure does not point to another.
func usualField(step string) Field {
	switch step {
	case stepResolve, stepConnect:
		return directory.FieldAddress
	case stepTLS, stepStartTLS:
		return directory.FieldEncryption
	case stepBind:
		return directory.FieldBindName
	case stepUserBase:
		return directory.FieldUserBase
	case stepGroupBase:
		return directory.FieldGroupBase
	case GroupsStep:
		return directory.FieldMembership
	case stepSecret:
		return FieldSharedSecret
	case stepTrustedCA, stepRevocation, stepListChecks:
		return fieldTrustedCA
	case stepName:
		return fieldCertifiedName
	case stepUser, stepLocalUser, stepAccount, stepPassword, stepValidity:
		return FieldPerson
	}
	return ""
}

// fieldOfStep returns what to fix. A warning has a field only if it names one itself.
func fieldOfStep(step string, o outcome) Field {
	switch {
	case o.notTried:
		return ""
	case o.field == "" && o.status == Failure:
		return usualField(step)
	}
	return o.field
}

// commandIn returns the command with which the fix of a step that is not known ends.
func commandIn(o outcome) string {
	const lead = ": "
	start := strings.LastIndex(o.fix, lead+"openssl ")
	if !o.notKnown || start < 0 {
		return ""
	}
	return o.fix[start+len(lead):]
}
