package setup

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

func survey(ctx context.Context, g Guide) Guide {
	user := g.text(askUser)
	basis := model.List(model.Text(user), model.Text(g.where()), g.triable().With(path("backend.schema"), model.Value{}))
	if user == "" || basis.Equal(g.found.surveyed) {
		return g
	}
	rules := probe.Survey(ctx, g.Network, g.triable(), user, g.aclGroups())
	if !rules.Found || slices.ContainsFunc(rules.Steps, func(s probe.Step) bool { return s.Name == probe.GroupsStep && s.Status == probe.Failure }) {
		g.found.rules, g.found.surveyed, g.stuck = probe.Rules{}, model.Value{}, &probe.Report{Steps: rules.Steps}
		return g
	}
	g.found.rules, g.found.surveyed = rules, basis
	if g.rulesEdited() {
		return g
	}
	var types []model.Value
	for _, t := range rules.GroupTypes {
		types = append(types, model.Object().With(path("object_class"), model.Text(t[0])).With(path("attribute"), model.Text(t[1])))
	}
	g = g.put("backend.schema.membership_check.enabled", model.Bool(rules.MemberLists)).
		put("backend.schema.memberof_check.enabled", model.Bool(rules.MemberOf)).
		put("backend.schema.user_dn_in_groups", model.List(types...))
	for field, v := range map[string]model.Value{
		"username_attribute":                        model.Text(rules.NameAttribute),
		"membership_check.nested_groups":            model.Bool(rules.Nested),
		"memberof_check.memberof_group_objectclass": model.Text(rules.GroupClass),
		"membership_check.member_uid_attribute":     model.Text(probe.MemberUIDAttribute),
		"memberof_check.memberof_user_attribute":    model.Text(probe.MemberOfAttribute),
	} {
		if field = "backend.schema." + field; !v.Equal(model.Text("")) && g.get(field).Exists() {
			g = g.put(field, v)
		}
	}
	g.found.suggested = g.get("backend.schema")
	return g
}

// rulesEdited reports whether the user has changed the suggested rules, which then stay.
func (g Guide) rulesEdited() bool {
	suggested, now := g.found.suggested, g.get("backend.schema")
	return suggested.Get("selection").Equal(now.Get("selection")) && !suggested.Equal(now)
}

func membershipNotes(g Guide) []Note {
	rules := g.found.rules
	switch {
	case !rules.Found || g.text(askUser) == "":
		return []Note{{probe.Warning, "No user's groups were looked up, so these rules are untested."}}
	case g.rulesEdited():
		return []Note{{Text: "These rules are your own. The test will show which groups they find."}}
	case len(rules.Groups) == 0:
		return []Note{{probe.Warning, g.text(askUser) + " is in no group, so these are only the usual rules."}}
	}
	names := make([]string, len(rules.Groups))
	for i, group := range rules.Groups {
		names[i] = group.Name
	}
	return []Note{{probe.Pass, "The rules below find the groups of " + g.text(askUser) + ": " + probe.Listed(names) + "."}}
}
