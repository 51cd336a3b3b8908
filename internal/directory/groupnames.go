package directory

import "slices"

// ExistingGroups returns those of the names that a group under the group base DN has as its cn,
// without regard to case. They keep their order and spelling.
func (c *Conn) ExistingGroups(names []string) ([]string, error) {
	return c.groupsOfClass(c.settings.Schema.groupClasses(), names)
}

// dynamicGroupClass is that of a group whose members are the result of a search.
const dynamicGroupClass = "groupOfURLs"

// DynamicGroups is ExistingGroups for groups whose members are the result of a search.
func (c *Conn) DynamicGroups(names []string) ([]string, error) {
	return c.groupsOfClass([]string{dynamicGroupClass}, names)
}

func (c *Conn) groupsOfClass(classes, names []string) ([]string, error) {
	const namesPerSearch = 100
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	var existing []string
	for batch := range slices.Chunk(names, namesPerSearch) {
		found, err := c.groupsNamed(classes, batch)
		if err != nil {
			return nil, searchProblem(err)
		}
		existing = append(existing, found...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return !containsFold(existing, name) }), nil
}

// groupsNamed halves a search that meets the server's size limit, so that no group is missed.
func (c *Conn) groupsNamed(classes, names []string) ([]string, error) {
	f := c.groupFinder()
	f.find("(&"+anyOf("objectClass", classes)+anyOf("cn", names)+")", "", nil)
	if f.err != nil || !f.search.gaps.Truncated || len(names) == 1 {
		return NamesOf(f.groups), f.err
	}
	half := len(names) / 2
	first, err := c.groupsNamed(classes, names[:half])
	if err != nil {
		return nil, err
	}
	second, err := c.groupsNamed(classes, names[half:])
	return append(first, second...), err
}

// groupClasses lists the usual classes of groups, and those that the schema names.
func (s Schema) groupClasses() []string {
	classes := []string{"group", "posixGroup", dynamicGroupClass, s.MemberOfClass}
	for _, t := range slices.Concat(commonGroupTypes(), s.GroupTypes) {
		classes = append(classes, t.Class)
	}
	return classes
}
