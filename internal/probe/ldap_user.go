package probe

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// search checks both base DNs, then finds the user, if one is named, and their groups.
func (c *ldapCheck) search(ctx context.Context, user string) {
	c.checkBases(ctx, user)
	if user != "" {
		c.step(ctx, stepUser, func() outcome { return c.findUser(c.settings.Schema, user) })
		c.step(ctx, GroupsStep, func() outcome { return c.findGroups(c.settings.Schema) })
	}
}

// checkBases looks for the user, if one is named, only to offer a better base DN.
func (c *ldapCheck) checkBases(ctx context.Context, user string) {
	if c.stopped() {
		return
	}
	c.step(ctx, stepUserBase, func() outcome { return c.checkUserBase(user) })
	if !c.stop.unanswered { // One wrong base DN must not hide the other.
		c.note(c.steps.run(ctx, stepGroupBase, "", c.checkGroupBase))
	}
}

func (c *ldapCheck) checkUserBase(user string) outcome {
	o := c.checkBase(c.settings.UserBase)
	if o.status != Failure || o.unanswered || user == "" {
		return o
	}
	better := c.conn.BetterUserBase(c.settings.Schema, user)
	if better != "" {
		o.fix = directory.UseUserBase(better, user)
	}
	return o
}

func (c *ldapCheck) checkGroupBase() outcome { return c.checkBase(c.settings.GroupBase) }

func (c *ldapCheck) checkBase(dn string) outcome {
	if err := c.conn.CheckBase(dn); err != nil {
		return stoppedBy(err)
	}
	return passed("%s exists.", dn)
}

func (c *ldapCheck) findUser(schema directory.Schema, name string) outcome {
	user, gaps, err := c.conn.FindUser(schema, name)
	if err != nil {
		return stoppedBy(err)
	}
	c.user = &user
	return passed("Found %s.", user.DN()).with(gaps.Warnings())
}

func (c *ldapCheck) findGroups(schema directory.Schema) outcome {
	membership, err := c.conn.GroupsOf(schema, *c.user)
	if err != nil {
		return stoppedBy(err)
	}
	c.groups = membership.Groups
	o := passed("%s", describeGroups(c.groups))
	if len(c.groups) == 0 {
		o = warned("No rule finds a group under "+c.settings.GroupBase+".",
			"Check the group base DN and the membership rules.")
		o.field = directory.FieldGroupBase
	}
	if len(membership.Outside) > 0 {
		o.detail += " Not counted, being outside the group base DN: " + Listed(membership.Outside) + "."
	}
	return c.explainNoACLGroup(o, schema).with(membership.Gaps.Warnings())
}

// explainNoACLGroup adds to an outcome what would give privileges to a user who has none.
func (c *ldapCheck) explainNoACLGroup(o outcome, schema directory.Schema) outcome {
	hasACL := func(group Group) bool {
		return slices.ContainsFunc(c.aclGroups, func(name string) bool { return strings.EqualFold(name, group.Name) })
	}
	if len(c.aclGroups) == 0 || slices.ContainsFunc(c.groups, hasACL) {
		return o
	}
	base, groups := c.conn.BetterGroupBase(schema, *c.user, c.aclGroups)
	if base != "" {
		o.status = Warning
		o.field = directory.FieldGroupBase
		o.fix = "Use " + base + " as the group base DN: there the rules find " + Listed(groups) + "."
		return o
	}
	dynamic, _ := c.conn.DynamicGroups(c.aclGroups) // It is only advice.
	if len(dynamic) > 0 {
		o = o.with([]directory.Warning{DynamicGroupWarning(dynamic)})
	}
	return o
}

// DynamicGroupWarning says why the membership rules may miss the members of those groups.
func DynamicGroupWarning(groups []string) directory.Warning {
	return directory.Warning{
		Detail: "Dynamic, of class groupOfURLs: " + Listed(groups) + ". " +
			"Such a group has a search in place of members, " +
			"and none of SPS's rules runs that search.",
		Fix: "List the members in the group, or have the server expand it into an attribute that a rule reads.",
	}
}

// checkAccount judges the user's entry, where no bind will. It records a step only if there is
// something to say. checksPassword says that the directory, and not RADIUS or a certificate, proves who they are.
func (c *ldapCheck) checkAccount(name string, now time.Time, checksPassword bool) {
	if c.stopped() || c.user == nil {
		return
	}
	if !c.user.StateKnown() {
		c.leftOut = append(c.leftOut, "The account's state could not be read.")
	}
	if checksPassword && !c.conn.PasswordAgeKnown(*c.user) {
		c.leftOut = append(c.leftOut, "The password's age was not checked, since its policy is not visible.")
	}
	var warnings []directory.Warning
	for _, o := range c.conn.Obstacles(*c.user, now) {
		switch {
		case o.PasswordOnly && !checksPassword:
			detail := fmt.Sprintf("The directory would refuse a password of %s: %s. This login does not ask it, "+
				"but a RADIUS server or SPS may look.", name, o.Cause)
			warnings = append(warnings, directory.Warning{Detail: detail, Fix: o.Fix})
		case o.Unsure:
			detail := "This may stop " + name + ": " + o.Cause + "."
			warnings = append(warnings, directory.Warning{Detail: detail, Fix: o.Fix})
			c.leftOut = append(c.leftOut, "It is not known whether this stops the login: "+o.Cause+".")
		default:
			c.note(c.steps.record(stepAccount, failed("The directory bars "+name+": "+o.Cause+".", o.Fix)))
			return
		}
	}
	if len(warnings) > 0 {
		o := outcome{}.with(warnings)
		o.detail = strings.TrimSpace(o.detail)
		c.steps.record(stepAccount, o)
	}
}

func (c *ldapCheck) logIn(name string, password model.Secret, now time.Time) outcome {
	warnings, err := c.conn.CheckPassword(*c.user, password, c.conn.Obstacles(*c.user, now))
	if err != nil {
		return stoppedBy(err)
	}
	return passed("The directory accepts the password of %s.", name).with(warnings)
}
