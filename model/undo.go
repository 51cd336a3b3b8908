package model

import (
	"cmp"
	"maps"
	"path"
	"slices"
)

// Replay returns a draft whose edits are those writes, and that names objects as d does.
func (d Draft) Replay(writes []Write) Draft {
	resources := make([]string, len(writes))
	docs := make([]Value, len(writes))
	live := make(map[string]Value, len(writes))
	names := map[string]string{}
	for i, w := range writes {
		resources[i] = w.Resource
		docs[i] = concealed(w.Resource, w.After)
		live[w.Resource] = concealed(w.Resource, w.Before)
		maps.Copy(names, w.Names)
	}
	offered := map[string][]Choice{}
	for _, resource := range slices.Sorted(maps.Keys(names)) {
		collection := path.Dir(resource)
		offered[collection] = append(offered[collection], Choice{referenceTo(resource), names[resource]})
	}
	replayed := Draft{options: d.options}
	for collection, choices := range offered {
		replayed = replayed.Offer(collection, append(choices, d.options[collection]...))
	}
	return replayed.TrackEach(live).ReplaceAll(resources, docs)
}

// Undo puts back exactly what the writes replaced, whatever has happened to those resources since.
// The draft must track each of them that still exists. An object that is gone is created again,
// under a new key.
func (d Draft) Undo(writes []Write) Draft {
	var gone []string
	for _, w := range writes {
		if w.Before.Exists() && !d.Live(w.Resource).Exists() {
			gone = append(gone, w.Resource)
		}
	}
	d, keys := d.unusedKeys(len(gone))
	recreated := make(map[string]Value, len(gone))
	for i, resource := range gone {
		recreated[resource] = Reference(path.Dir(resource), keys[i])
	}
	resources := make([]string, len(writes))
	docs := make([]Value, len(writes))
	for i, w := range writes {
		resources[i] = cmp.Or(recreated[w.Resource].target(), w.Resource)
		docs[i] = concealed(w.Resource, w.Before).Map(func(_ Path, v Value) Value {
			if standIn, ok := recreated[v.target()]; ok {
				return standIn
			}
			return v
		})
	}
	return d.ReplaceAll(resources, docs)
}
