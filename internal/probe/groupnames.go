package probe

import (
	"context"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// FindGroups returns those of the names that a group under the group base DN has as its cn,
// without regard to case. They keep their order and spelling.
func FindGroups(ctx context.Context, n Network, settings model.Value, names []string) ([]string, error) {
	const batch = 100
	d, _ := directoryOf(settings, nil)
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	var existing []string
	last := d.onFirstServer(ctx, n, &newJournal("", nil).root, func(v *visit) {
		v.step(ctx, "Group base DN", func() outcome { return v.base(v.groupBase) })
		for some := range slices.Chunk(names, batch) {
			v.step(ctx, "Groups", func() outcome {
				found, err := v.groupsNamed(some)
				if err != nil {
					return refusal(err, model.Secret{})
				}
				existing = append(existing, found...)
				return passed("Searched.")
			})
		}
	})
	if last.stops() {
		return nil, errorOf(ctx, last)
	}
	return slices.DeleteFunc(names, func(name string) bool { return !hasName(existing, name) }), nil
}

// groupsNamed halves a search that meets the server's size limit, so that no group is missed.
func (v *visit) groupsNamed(names []string) ([]string, error) {
	classes := []string{"group", "posixGroup", v.schema.memberOfClass}
	for _, t := range slices.Concat(commonGroupTypes(), v.schema.groupTypes) {
		classes = append(classes, t.class)
	}
	m := membership{searcher: searcher{conn: v.link.Conn}, base: v.groupBase}
	m.find("(&"+anyOf("objectClass", classes)+anyOf("cn", names)+")", "")
	if m.err != nil || !m.truncated || len(names) == 1 {
		return namesOf(m.groups), m.err
	}
	first, err := v.groupsNamed(names[:len(names)/2])
	if err != nil {
		return nil, err
	}
	second, err := v.groupsNamed(names[len(names)/2:])
	return append(first, second...), err
}

func anyOf(attribute string, values []string) string {
	var filter strings.Builder
	for _, value := range values {
		if value != "" {
			filter.WriteString(equals(attribute, value))
		}
	}
	return "(|" + filter.String() + ")"
}

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(own string) bool { return strings.EqualFold(own, name) })
}
