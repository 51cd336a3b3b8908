package probe

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// checkLocal looks the user up in the appliance's own database.
func checkLocal(steps *serverSteps, r Request, checksPassword bool) finding {
	if r.Settings.Get("backend", "selection").Text() != "local" {
		o := notTried("these settings have no backend of a known kind.", "Check an LDAP server's settings instead.")
		return finding{stop: steps.record("Settings", o)}
	}
	var f finding
	if checksPassword {
		f.leftOut = []string{"The password was not tried: only the appliance can check a local one."}
	}
	if r.User == "" {
		return f
	}
	if r.Accounts == nil {
		f.leftOut = append(f.leftOut, "The local users and groups are not known here.")
		steps.record(stepLocalUser, notTried("the local users and groups are not known here.",
			"Check against an appliance, as someone who may read them."))
		return f
	}
	i := slices.IndexFunc(r.Accounts.Users, func(a model.Account) bool {
		return a.Name == r.User && a.Action != model.Removed
	})
	if i < 0 {
		o := failed("There is no local user "+r.User+".", "Create the user, and put them in a group.")
		f.note(steps.record(stepLocalUser, o))
		return f
	}
	for _, link := range r.Accounts.Users[i].Links {
		group := r.Accounts.Groups[link]
		if group.Action != model.Removed {
			f.groups = append(f.groups, Group{Name: group.Name, Rule: "on the appliance"})
		}
	}
	steps.record(stepLocalUser, passed("%s", strings.TrimSpace(r.User+" exists. "+describeGroups(f.groups))))
	return f
}
