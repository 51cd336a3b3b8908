package settings

import (
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// leaveOmittedFields records the unknown fields that the appliance has and a body of the file lacks.
// They are kept, since only the appliance knows whether they may go, but they are drift all the same.
func (l *allLoader) leaveOmittedFields(e entry, layout model.Layout, written, adopted model.Value) {
	if e.resource == accountingResource { // Only one of its fields belongs in the file.
		return
	}
	for _, at := range omittedFields(layout, nil, written, adopted) {
		if path.Dir(e.resource) == model.UsersCollection && at.String() == passwordCreatedKey {
			continue // It changes by itself, so the file never has it.
		}
		l.Left = append(l.Left, Left{Reason: UnknownField, Change: model.Change{
			Resource: e.resource,
			Path:     at,
			Action:   model.Removed,
			Section:  model.Printable(e.title),
			Label:    model.Printable(at.String()),
			Old:      "only on the appliance",
		}})
	}
}

// omittedFields returns the paths that adopted has and that neither written nor the catalogue has.
func omittedFields(layout model.Layout, at model.Path, written, adopted model.Value) []model.Path {
	if !written.Exists() {
		place := layout.At(at)
		if place.Control == model.ControlFixed && place.Label == "" {
			return []model.Path{at}
		}
		return nil
	}
	// What stands beside a certificate's text only describes it.
	if written.Kind() != adopted.Kind() || written.Get("pem").Exists() || written.Equal(adopted) {
		return nil
	}
	var omitted []model.Path
	for _, name := range adopted.Names() {
		omitted = append(omitted, omittedFields(layout, at.Child(name), written.Get(name), adopted.Get(name))...)
	}
	if adopted.Kind() == model.KindList {
		entries := adopted.Items()
		for i, entry := range written.Items() {
			if i < len(entries) {
				omitted = append(omitted, omittedFields(layout, at.Child(strconv.Itoa(i)), entry, entries[i])...)
			}
		}
	}
	return omitted
}

// omittedParts returns the parts of the appliance's AAA that the file lacks, readable or not.
func (l *allLoader) omittedParts() []string {
	if l.Live == nil {
		return nil
	}
	parts := slices.Concat(l.liveDocuments, slices.Collect(maps.Keys(l.liveCollections)), l.Live.Unread)
	parts = slices.DeleteFunc(parts, func(part string) bool { return !inAAA(part) })
	if l.Live.ACLs.Exists() {
		parts = append(parts, aclsResource)
	}
	if len(usedCALists(l.Live.Draft, l.Live.Draft.Live)) > 0 {
		parts = append(parts, model.TrustedCACollection)
	}
	for _, key := range l.root.keys {
		given := partPath(key)
		parts = slices.DeleteFunc(parts, func(part string) bool {
			return part == given || strings.HasPrefix(given, part+"/")
		})
	}
	slices.SortFunc(parts, comparePaths)
	return slices.Compact(parts)
}
