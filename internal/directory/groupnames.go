package directory

import "slices"

// ExistingGroups returns those of the names that a group under the group base DN has as its cn,
// without regard to case. They keep their order and spelling.
func (c *Conn) ExistingGroups(names []string) ([]string, error) {
	const namesPerSearch = 100
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	var existing []string
	for batch := range slices.Chunk(names, namesPerSearch) {
		found, err := c.groupsNamed(batch)
		if err != nil {
			return nil, searchProblem(err)
		}
		existing = append(existing, found...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return !containsFold(existing, name) }), nil
}

// groupsNamed halves a search that meets the server's size limit, so that no group is missed.
func (c *Conn) groupsNamed(names []string) ([]string, error) {
	f := c.groupFinder()
	f.find("(&"+anyOf("objectClass", c.settings.Schema.groupClasses())+anyOf("cn", names)+")", "")
	if f.err != nil || !f.search.gaps.Truncated || len(names) == 1 {
		return NamesOf(f.groups), f.err
	}
	half := len(names) / 2
	first, err := c.groupsNamed(names[:half])
	if err != nil {
		return nil, err
	}
	second, err := c.groupsNamed(names[half:])
	return append(first, second...), err
}

// groupClasses lists the usual classes of groups, and those that the schema names.
func (s Schema) groupClasses() []string {
	classes := []string{"group", "posixGroup", s.MemberOfClass}
	for _, t := range slices.Concat(commonGroupTypes(), s.GroupTypes) {
		classes = append(classes, t.Class)
	}
	return classes
}
