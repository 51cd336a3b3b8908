package appliance

import (
	"context"
	"encoding/json"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Permission is what can be inferred, without writing anything, of whether the account may change AAA.
// The zero value says that nothing is known.
type Permission struct {
	// ReadsOnly is set if the account seems able to read the login settings and not to change them.
	ReadsOnly bool
	// Evidence completes "going by". It is empty if nothing is known.
	Evidence string
}

// InferPermission asks the appliance what the account may call, or else goes by the ACLs and the local
// groups. Whatever cannot be read leaves the answer unknown.
func (a *Appliance) InferPermission(ctx context.Context, settings model.Value) Permission {
	if a.target.User == model.Admin || !settings.Exists() {
		return Permission{}
	}
	listed := a.listedPermission(ctx)
	if listed.Evidence != "" {
		return listed
	}
	return a.grantedPermission(ctx, settings)
}

// listedPermission needs an entry for the settings themselves. One for a branch above them may have
// only GET because nobody can write to a branch.
func (a *Appliance) listedPermission(ctx context.Context) Permission {
	var reply struct {
		Endpoints []struct {
			URL     string
			Methods []string
		}
	}
	raw, err := a.client.Raw(ctx, "user_info")
	if err != nil || json.Unmarshal(raw, &reply) != nil {
		return Permission{}
	}
	readsSettings, writes := false, false
	for _, endpoint := range reply.Endpoints {
		route := path.Clean(endpoint.URL)
		for _, method := range endpoint.Methods {
			switch strings.ToUpper(method) {
			case http.MethodGet:
				readsSettings = readsSettings || route == configurationRoute+model.SettingsResource
			case http.MethodPut, http.MethodPost, http.MethodDelete:
				writes = writes || strings.HasPrefix(route+"/", configurationRoute+"aaa/")
			}
		}
	}
	if !readsSettings {
		return Permission{}
	}
	return Permission{ReadsOnly: !writes, Evidence: "the appliance's list of what this account may do"}
}

// grantedPermission reads the groups, and of the users only those who have some access to AAA.
func (a *Appliance) grantedPermission(ctx context.Context, settings model.Value) Permission {
	if !a.isLocalAccount(settings) {
		return Permission{}
	}
	acls, err := a.client.ACLs(ctx)
	if err != nil {
		return Permission{}
	}
	writesAAA := map[string]bool{} // has every group with any access to AAA
	for _, acl := range acls {
		for _, object := range acl.Objects {
			if (model.Grant{Object: object, Permission: "write"}).WritesAAA() {
				writesAAA[acl.Group] = writesAAA[acl.Group] || acl.Permission != "read"
			}
		}
	}
	groups, err := a.List(ctx, model.GroupsCollection, func(int, int) {})
	if err != nil {
		return Permission{}
	}
	var found Permission
	for _, group := range groups {
		writes, granted := writesAAA[group.Document.Name()]
		if !granted {
			continue
		}
		member, err := a.isMember(ctx, group.Document)
		if err != nil {
			return Permission{}
		}
		if member {
			found = Permission{ReadsOnly: !writes, Evidence: "the ACLs and this account's local groups"}
		}
		if member && writes {
			break
		}
	}
	return found
}

// isLocalAccount reports whether the account's name is known, and its groups are in the local database.
func (a *Appliance) isLocalAccount(settings model.Value) bool {
	login := model.LoginOf(settings)
	if login.Method == "" || login.Directory {
		return false
	}
	if a.target.Certificate == nil {
		return true
	}
	// Target.Account is the certificate's common name, but the appliance may take the name from another field.
	nameFields := []string{settings.Get("method", "username_attribute").Text(), settings.Get("method", "dn").Text()}
	return slices.Contains(nameFields, "commonName") || slices.Contains(nameFields, "CN")
}

func (a *Appliance) isMember(ctx context.Context, group model.Value) (bool, error) {
	for _, member := range group.Get("members").Items() {
		user, err := a.Read(ctx, model.UsersCollection+"/"+member.Text())
		if err != nil {
			return false, err
		}
		if user.Name() == a.target.Account() {
			return true, nil
		}
	}
	return false, nil
}
