package setup

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// findMembershipRules looks the test user up, and fills in the rules that find their groups.
func findMembershipRules(ctx context.Context, g Guide) Guide {
	user := g.answerText(askUser)
	settings := g.settingsToTest()
	withoutRules := settings.With(path(schemaField), model.Value{})
	input := model.List(model.Text(user), model.Text(g.accountsIn()), withoutRules)
	if user == "" || input.Equal(g.directory.rulesInput) {
		return g
	}
	rules := probe.Survey(ctx, g.Network, settings, user, g.aclGroupNames())
	if !rules.Found || slices.ContainsFunc(rules.Steps, groupSearchFailed) {
		g.directory.rules = probe.Rules{}
		g.directory.rulesInput = model.Value{}
		g.failure = &probe.Report{Steps: rules.Steps}
		return g
	}
	g.directory.rules = rules
	g.directory.rulesInput = input
	if g.membershipRulesEdited() {
		return g
	}
	g = g.withMembershipRules(rules)
	g.directory.suggestedSchema = g.field(schemaField)
	return g
}

func groupSearchFailed(s probe.Step) bool {
	return s.Name == probe.GroupsStep && s.Status == probe.Failure
}

func (g Guide) withMembershipRules(rules probe.Rules) Guide {
	var groupTypes []model.Value
	for _, pair := range rules.GroupTypes {
		class, attribute := model.Text(pair[0]), model.Text(pair[1])
		groupType := model.Object().With(path("object_class"), class).With(path("attribute"), attribute)
		groupTypes = append(groupTypes, groupType)
	}
	g = g.withField("backend.schema.membership_check.enabled", model.Bool(rules.MemberLists))
	g = g.withField("backend.schema.memberof_check.enabled", model.Bool(rules.MemberOf))
	g = g.withField("backend.schema.user_dn_in_groups", model.List(groupTypes...))

	// Which of these exist depends on the kind of directory, and on the rules that are on.
	details := map[string]model.Value{
		"backend.schema.username_attribute":                        model.Text(rules.NameAttribute),
		"backend.schema.membership_check.nested_groups":            model.Bool(rules.Nested),
		"backend.schema.membership_check.member_uid_attribute":     model.Text(probe.MemberUIDAttribute),
		"backend.schema.memberof_check.memberof_group_objectclass": model.Text(rules.GroupClass),
		"backend.schema.memberof_check.memberof_user_attribute":    model.Text(probe.MemberOfAttribute),
	}
	for field, v := range details {
		if g.field(field).Exists() && !v.Equal(model.Text("")) {
			g = g.withField(field, v)
		}
	}
	return g
}

// membershipRulesEdited reports whether the user has changed the suggested rules, which then stay.
func (g Guide) membershipRulesEdited() bool {
	suggested, current := g.directory.suggestedSchema, g.field(schemaField)
	sameKind := suggested.Get("selection").Equal(current.Get("selection"))
	return sameKind && !suggested.Equal(current)
}

// membershipRows leave out the kind of directory, which the first step asks for.
func membershipRows(g Guide) []model.Row {
	return slices.DeleteFunc(g.fieldRows(schemaField), func(row model.Row) bool {
		return slices.Equal(row.Path, path(schemaKindField))
	})
}

func membershipNotes(g Guide) []Note {
	rules, user := g.directory.rules, g.answerText(askUser)
	switch {
	case !rules.Found || user == "":
		return []Note{warningNote("No user's groups were looked up, so these rules are untested.")}
	case g.membershipRulesEdited():
		return []Note{plainNote("You have changed these rules. The test will show which groups they find.")}
	case len(rules.Groups) == 0:
		return []Note{warningNote(user + " is in no group, so these are only the usual rules.")}
	}
	names := make([]string, len(rules.Groups))
	for i, group := range rules.Groups {
		names[i] = group.Name
	}
	return []Note{passNote("The rules below find the groups of " + user + ": " + probe.Listed(names) + ".")}
}
