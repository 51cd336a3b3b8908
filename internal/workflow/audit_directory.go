package workflow

import (
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// AuditPeopleRequest says with which credentials the audit reads directories.
type AuditPeopleRequest struct {
	PeopleRequest
	// RecordRefusals keeps a refused bind in the state folder, so that later runs do not try it again.
	RecordRefusals bool
	// RetryBind tries such a bind once more.
	RetryBind bool
}

// AuditLookup is a reading of the directories that logins depend on, with all that it needs.
type AuditLookup struct {
	env         *Env
	request     AuditPeopleRequest
	prepared    time.Time // a refusal after it is not tried again, even with RetryBind
	knowsACLs   bool
	directories []auditedDirectory
}

// auditedDirectory is one directory with its secrets.
type auditedDirectory struct {
	*Lookup
	resource string
	document model.Value       // without the secrets that were given for this lookup
	service  directory.Account // of the settings, whoever reads the directory
}

// PrepareAuditLookup collects what it takes to read the directories of the facts' draft, edits included.
// session is nil when a file is judged without an appliance. Without a directory it asks nothing.
func (e *Env) PrepareAuditLookup(session *Session, facts audit.Facts, r AuditPeopleRequest) *Flow[*AuditLookup] {
	return newFlow(e, func(sc *script) (*AuditLookup, error) {
		l := &AuditLookup{env: e, request: r, prepared: time.Now(), knowsACLs: facts.ACLs != nil}
		resources, err := auditedResources(facts.Draft, r.Resource)
		if err == nil {
			err = r.SecretFiles.check(facts.Draft)
		}
		if err != nil {
			return nil, err
		}
		if len(resources) == 0 {
			return l, nil
		}
		keys := &directoryKeys{request: r.PeopleRequest}
		if r.Remember {
			keys.memory = &e.memory
		}
		if session != nil {
			keys.ownPassword = session.Appliance.Password()
		} else {
			keys.ownPassword = model.NewSecret(e.Getenv(PasswordVariable))
		}
		if keys.cas, err = sc.readChain("the directory's CA", r.DirectoryCA); err != nil {
			return nil, err
		}
		login := model.LoginOf(facts.Draft.Document(model.SettingsResource))
		local := people.OfAppliance(facts.ACLs, facts.Draft.Accounts(), login)
		for _, resource := range resources {
			d := auditedDirectory{resource: resource, document: facts.Draft.Document(resource)}
			d.Lookup = &Lookup{network: e.observedNetwork(), local: local}
			d.useDirectory(facts.Draft, resource, keys.cas)
			d.service = d.directory.Account
			if r.BindAs != "" && len(l.directories) > 0 && d.directory.Name() != l.directories[0].directory.Name() {
				return nil, Problem(
					"logins use several directories, and the password of "+r.BindAs+" is for one of them",
					"Pass --resource with one of "+strings.Join(resources, ", ")+".")
			}
			if err := keys.unlockDraft(sc, d.Lookup, facts.Draft, resource, session != nil); err != nil {
				return nil, err
			}
			l.directories = append(l.directories, d)
			if r.DirectoryCA == "" {
				keys.cas = nil // A CA that was asked for is that server's alone.
			}
		}
		return l, nil
	})
}

// auditedResources returns the resources that name a directory which people log in through.
// If named is a directory, it is the only one.
func auditedResources(draft model.Draft, named string) ([]string, error) {
	all := slices.DeleteFunc(draft.Resources(), func(resource string) bool {
		_, ok := directory.SettingsOf(draft.Document(resource), nil)
		return !ok || resource != model.SettingsResource && path.Dir(resource) != model.LDAPServersCollection
	})
	switch {
	case slices.Contains(all, named):
		return []string{named}, nil
	case named != "" && len(all) > 0 && !draft.Document(named).Exists():
		return nil, Problem(named+" is not an LDAP server", "Name one of "+strings.Join(all, ", ")+".")
	}
	methods := slices.DeleteFunc(draft.Resources(), func(resource string) bool {
		return path.Dir(resource) != model.LoginMethodsCollection
	})
	if len(methods) == 0 && !slices.Contains(draft.Collections(), model.LoginMethodsCollection) {
		return all, nil // As in a file with one server, it is not known which are in use.
	}
	return slices.DeleteFunc(all, func(resource string) bool {
		server := model.Reference(path.Dir(resource), path.Base(resource))
		refers := func(method string) bool { return draft.Document(method).Holds(server) }
		return resource != model.SettingsResource && !slices.ContainsFunc(methods, refers)
	}), nil
}
