package people

import (
	"cmp"
	"maps"
	"slices"
)

// Change is a privilege of one person or group that differs.
type Change struct {
	User      string `json:"user,omitempty"`
	Group     string `json:"group,omitempty"` // for a person, the ACL group that gave or gives it
	Privilege string `json:"privilege"`
	Object    string `json:"object"`
	Old       string `json:"old"`
	New       string `json:"new"`

	via []string
}

// Gain reports whether the permission is stronger afterwards.
func (c Change) Gain() bool { return strength(c.New) > strength(c.Old) }

func strength(permission string) int { return slices.Index([]string{Read, Write}, permission) + 1 }

// holding is one privilege of a group or a person. A person goes by the name that they log in with, and so
// stays the same across a switch of backend.
type holding struct {
	user, group, object string
	source              Source // only for a name that has a local and a directory account at once
}

// namesakes returns the names that have accounts of both sources within one of the lists.
func namesakes(lists ...[]Grant) map[string]bool {
	names := map[string]bool{}
	for _, grants := range lists {
		sources := map[string]Source{}
		for _, g := range grants {
			if source, ok := sources[g.User]; ok && source != g.Source {
				names[g.User] = true
			}
			sources[g.User] = g.Source
		}
	}
	return names
}

// strongest leaves out the accounts that give nobody access.
func strongest(grants []Grant, namesakes map[string]bool) map[holding]Grant {
	held := map[holding]Grant{}
	for _, g := range grants {
		key := holding{user: g.User, object: g.Object}
		if g.User == "" {
			key.group = g.Group
		}
		if namesakes[g.User] {
			key.source = g.Source
		}
		if usable(g.State) && strength(g.Permission) > strength(held[key].Permission) {
			held[key] = g
		}
	}
	return held
}

// Compare returns how the grants differ, by person or group and then by privilege.
func Compare(before, after []Grant) []Change {
	twice := namesakes(before, after)
	was, is := strongest(before, twice), strongest(after, twice)
	either := maps.Clone(was)
	maps.Copy(either, is)
	changes := []Change{}
	for key, g := range either {
		change := Change{
			User:      g.User,
			Privilege: g.Privilege,
			Object:    g.Object,
			Old:       cmp.Or(was[key].Permission, None),
			New:       cmp.Or(is[key].Permission, None),
		}
		if change.Old == change.New {
			continue
		}
		if !change.Gain() {
			g = was[key]
		}
		change.Group = g.Group
		change.via = g.Via
		changes = append(changes, change)
	}
	slices.SortFunc(changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.User, b.User), cmp.Compare(a.Privilege, b.Privilege), cmp.Compare(a.Group, b.Group))
	})
	return changes
}

// WithoutLosses returns the gains alone, and how many changes that leaves out. It is for a later list
// that was not read in full.
func WithoutLosses(changes []Change) (gains []Change, leftOut int) {
	gains = slices.DeleteFunc(slices.Clone(changes), func(c Change) bool { return !c.Gain() })
	return gains, len(changes) - len(gains)
}

// OfPeople returns the grants that people hold.
func OfPeople(grants []Grant) []Grant {
	return slices.DeleteFunc(slices.Clone(grants), func(g Grant) bool { return g.User == "" })
}
