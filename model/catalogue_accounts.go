package model

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	sectionUsers  = "Users"
	sectionGroups = "Groups"

	nameKey     = "name"
	passwordKey = "password"
	createdKey  = "password_created"
	membersKey  = "members"

	notInUserNames  = `/\[]:;|=+*?<>"`
	notInGroupNames = notInUserNames + "@,"
)

func userFields() []field {
	return variant(sectionUsers, nil,
		field{
			path:     Path{nameKey},
			control:  ControlText,
			label:    "Name",
			help:     "The name that the user logs in with.",
			example:  "jsmith",
			initial:  Text(""),
			required: true,
			rules:    []rule{accountNameRule(UsersCollection, "user", notInUserNames)},
		},
		field{
			path:       Path{passwordKey},
			control:    ControlSecret,
			label:      "Password",
			help:       "The user's password.",
			initial:    Text(""),
			required:   true,
			collection: PasswordsCollection,
			rules:      []rule{secretRule, weakPasswordRule},
		})
}

func groupFields() []field {
	return variant(sectionGroups, nil,
		field{
			path:     Path{nameKey},
			control:  ControlText,
			label:    "Name",
			help:     "ACL rows give the group its privileges by this name.",
			example:  "helpdesk",
			initial:  Text(""),
			required: true,
			rules:    []rule{accountNameRule(GroupsCollection, "group", notInGroupNames)},
		},
		field{
			path:     Path{membersKey},
			control:  ControlList,
			label:    "Member",
			help:     "The local users in this group.",
			required: true,
		},
		field{
			path:       Path{membersKey, anyEntry},
			control:    ControlReference,
			label:      "Member",
			help:       "A local user.",
			initial:    Text(""),
			required:   true,
			collection: UsersCollection,
		})
}

func accountNameRule(collection, noun, forbidden string) rule {
	return func(c *check) {
		name := c.row.Value.text
		taken := func(other Choice) bool {
			return other.Label == name && other.Value.target() != c.resource
		}
		alike := func(other Choice) bool {
			return strings.EqualFold(other.Label, name) && other.Value.target() != c.resource
		}
		i := strings.IndexAny(name, forbidden)
		switch {
		case i >= 0:
			c.refuse("A "+noun+" name cannot contain "+name[i:i+1]+".",
				"Do not use any of these characters: "+forbidden)
		case !utf8.ValidString(name):
			c.refuse("This is not valid UTF-8.", "Type it again.")
		case slices.ContainsFunc(c.options.alike(collection, name), taken):
			c.refuse("There is a "+noun+" of this name already.", "Choose another name.")
		case c.row.Changed && slices.ContainsFunc(c.options.alike(collection, name), alike):
			c.warn("Another "+noun+"'s name differs from this only in letter case.",
				"Choose a name that cannot be mistaken for it.")
		}
	}
}
