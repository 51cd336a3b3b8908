package probe

import (
	"context"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// The attributes that a survey's rules read, whatever the settings name.
const (
	MemberOfAttribute  = directory.MemberOfAttribute
	MemberUIDAttribute = directory.MemberUIDAttribute
)

// GroupsStep names the step that applies the membership rules. It may fail for a user who was found.
const GroupsStep = "Groups"

// Rules are the membership settings that suit a directory, going by one user.
type Rules struct {
	Steps []Step
	Found bool // the sample user was found exactly once

	NameAttribute string // POSIX only

	// The fewest rules that find all of the user's groups. Nested, which is slow, is on only if it
	// adds a wanted group.
	MemberLists, Nested, MemberOf bool
	GroupClass                    string      // of the groups in a POSIX user's memberOf
	GroupTypes                    [][2]string // object class and attribute, for user_dn_in_groups

	Groups []Group // what these rules find; safe to print
}

// Survey binds with the settings, ignores their membership fields and tries every rule on one
// user. If that shows nothing, it returns the usual rules for the kind of directory.
func Survey(ctx context.Context, n Network, doc model.Value, user string, wanted []string) Rules {
	log := newStepLog(user, nil)
	settings, _ := directory.SettingsOf(doc, nil)
	settings.Schema = settings.Schema.WithUsualRules()
	if len(settings.Servers) == 0 {
		log.root.record("Servers", noServer("LDAP"))
	}
	rules := rulesOf(settings.Schema)
	onFirstServer(ctx, log, settings, n, func(c *ldapCheck) {
		c.aclGroups = wanted
		c.checkBases(ctx, user)
		c.step(ctx, stepUser, func() outcome { return c.findSample(user) })
		c.step(ctx, GroupsStep, func() outcome { return c.chooseRules(wanted) })
		rules = rulesOf(c.settings.Schema)
		rules.Found = c.user != nil
		rules.Groups = printableGroups(c.groups)
	})
	rules.Steps = log.report().Steps
	return rules
}

func rulesOf(schema directory.Schema) Rules {
	rules := Rules{MemberLists: schema.MemberLists, Nested: schema.Nested, MemberOf: schema.MemberOf != ""}
	if !schema.ActiveDirectory {
		rules.NameAttribute = schema.NameAttribute
		rules.GroupClass = schema.MemberOfClass
	}
	for _, t := range schema.GroupTypes {
		rules.GroupTypes = append(rules.GroupTypes, [2]string{t.Class, t.Attribute})
	}
	return rules
}

// findSample finds the user, and puts the attribute that has their name into the check's schema.
func (c *ldapCheck) findSample(name string) outcome {
	if name == "" {
		return failed("No user was named.", "Name one who is in an administrators' group.")
	}
	schema, err := c.conn.SuggestNameAttribute(c.settings.Schema, name)
	if err != nil {
		return stoppedBy(err)
	}
	c.settings.Schema = schema
	withMemberOf := schema
	withMemberOf.MemberOf = MemberOfAttribute
	return c.findUser(withMemberOf, name)
}

// chooseRules puts the rules that suit the user into the check's schema, and applies them.
func (c *ldapCheck) chooseRules(wanted []string) outcome {
	schema, err := c.conn.SuggestRules(c.settings.Schema, *c.user, wanted)
	if err != nil {
		return stoppedBy(err)
	}
	c.settings.Schema = schema
	return c.findGroups(schema)
}

// FoundGroups are names that a group under the group base DN has as its cn.
type FoundGroups struct {
	Names   []string
	Dynamic []string // those of them whose members are the result of a search
}

// FindGroups looks names up without regard to case. They keep their order and spelling.
func FindGroups(ctx context.Context, n Network, doc model.Value, names []string) (FoundGroups, error) {
	settings, _ := directory.SettingsOf(doc, nil)
	var found FoundGroups
	stop := onFirstServer(ctx, newStepLog("", nil), settings, n, func(c *ldapCheck) {
		c.step(ctx, stepGroupBase, c.checkGroupBase)
		c.step(ctx, GroupsStep, func() outcome {
			var err error
			if found.Names, err = c.conn.ExistingGroups(names); err != nil {
				return stoppedBy(err)
			}
			if found.Dynamic, err = c.conn.DynamicGroups(found.Names); err != nil {
				return stoppedBy(err)
			}
			return passed("Searched.")
		})
	})
	if stop.stops() {
		return FoundGroups{}, errorOf(ctx, stop)
	}
	return found, nil
}
