package model

import "path"

// Replay returns a draft whose edits are those writes, and that names objects as d does.
func (d Draft) Replay(writes []Write) Draft {
	replayed := Draft{options: d.options}
	for _, w := range writes {
		replayed = replayed.Track(w.Resource, concealed(w.Resource, w.Before))
		replayed = replayed.Replace(w.Resource, concealed(w.Resource, w.After))
		for resource, name := range w.Names {
			collection := path.Dir(resource)
			choices := append([]Choice{{referenceTo(resource), name}}, replayed.options[collection]...)
			replayed = replayed.Offer(collection, choices)
		}
	}
	return replayed
}

// Undo puts back exactly what the writes replaced, whatever has happened to those resources since.
// The draft must track each of them that still exists. An object that is gone is created again,
// under a new key.
func (d Draft) Undo(writes []Write) Draft {
	recreated := map[string]Value{}
	for _, w := range writes {
		if w.Before.Exists() && !d.Live(w.Resource).Exists() {
			d, recreated[w.Resource] = d.Create(path.Dir(w.Resource), w.Before)
		}
	}
	for _, w := range writes {
		resource := w.Resource
		if standIn, ok := recreated[resource]; ok {
			resource = standIn.target()
		}
		d = d.Replace(resource, concealed(w.Resource, w.Before).Map(func(_ Path, v Value) Value {
			if standIn, ok := recreated[v.target()]; ok {
				return standIn
			}
			return v
		}))
	}
	return d
}
