package audit

import (
	"reflect"
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// ldap is where the draft describes one directory.
type ldap struct {
	resource string
	base     model.Path  // of its fields within the resource
	fields   model.Value // the object at base
	name     string      // for the middle of a sentence
}

// at points a result to one of the directory's fields.
func (l ldap) at(r Result, field ...string) Result {
	return r.at(l.resource, l.base.Child(field...)...)
}

// positionOf returns the place in the list of servers that names one, or else of the first SRV name.
func (l ldap) positionOf(server Server) string {
	var named []directory.Endpoint
	for _, item := range l.fields.Get("servers").Items() {
		named = append(named, directory.EndpointOf(item.Get("host"), item.Get("port")))
	}
	i := slices.IndexFunc(named, func(e directory.Endpoint) bool { return e.String() == server.Address })
	if i < 0 {
		i = max(0, slices.IndexFunc(named, directory.Endpoint.IsSRV))
	}
	return strconv.Itoa(i)
}

// encrypted reports whether the connection to the directory is encrypted, if the settings say.
func (l ldap) encrypted() (encrypted, known bool) {
	switch l.fields.Get("encryption", "selection").Text() {
	case directory.TLS, directory.StartTLS:
		return true, true
	case directory.Unencrypted:
		return false, true
	}
	return false, false
}

// eachDirectory returns a verdict for each directory that logins use, and one for those that are not known.
// It returns at least one.
func (s *subject) eachDirectory(judge func(ldap) Result) []Result {
	var parts []Result
	for _, l := range s.ldap {
		parts = append(parts, judge(l))
	}
	if len(parts) == 0 {
		parts = append(parts, notApplicable("No login uses an LDAP directory."))
	}
	return slices.Concat(parts, s.partial)
}

// contacted returns what was seen of a directory under the draft's settings, or else why there is nothing.
func (s *subject) contacted(l ldap) (d Directory, why Result, ok bool) {
	d, ok = s.Directories[l.resource]
	switch {
	case !ok:
		why = unknown(capital(l.name)+" has not been read.", "Use --people to read the directory.")
	case !sameDirectory(d.ReadUnder, s.Draft.Document(l.resource)):
		why = unknown("The settings of "+l.name+" have changed since it was read.",
			"Use --people to read the directory again.")
	default:
		return d, Result{}, true
	}
	why.NeedsDirectory = true
	return Directory{}, why, false
}

// sameDirectory reports whether two documents lead to the same servers, account and people. A new
// password or certificate changes none of those.
func sameDirectory(a, b model.Value) bool {
	deciding := func(doc model.Value) (directory.Settings, bool) {
		settings, ok := directory.SettingsOf(doc, nil)
		settings.Security = directory.Security{Encryption: settings.Security.Encryption}
		settings.Account.Password = model.Secret{}
		return settings, ok
	}
	before, wasDirectory := deciding(a)
	after, isDirectory := deciding(b)
	return wasDirectory && isDirectory && reflect.DeepEqual(before, after)
}

// readFailed is the verdict on a directory that was contacted, and could not be read.
func readFailed(l ldap, d Directory) Result {
	return unknown(sentences(capital(l.name)+" could not be read.", d.Failure),
		"Fix that, and read the directory again.").missingEnd(true)
}

func srvUnknown(l ldap) Result {
	return unknown("An SRV name of "+l.name+" could not be looked up, so not all of its servers are known.",
		"Run the audit from a machine that uses the same DNS servers as the appliance.").missingEnd(true)
}
