package model

import "path"

// Replay returns a draft whose edits are those writes, and that names objects as d does.
func (d Draft) Replay(writes []Write) Draft {
	replayed := Draft{options: d.options}
	for _, w := range writes {
		replayed = replayed.Track(w.Resource, w.Before).Replace(w.Resource, w.After)
		for resource, name := range w.Names {
			collection := path.Dir(resource)
			replayed = replayed.Offer(collection, append([]Choice{{referenceTo(resource), name}}, replayed.options[collection]...))
		}
	}
	return replayed
}

// Undo puts back exactly what the writes replaced, whatever has happened to those resources since.
// The draft must track each of them that still exists. An object that is gone is created again,
// under a new key, and a password that live no longer refers to has to be entered again.
func (d Draft) Undo(writes []Write) Draft {
	recreated := map[string]Value{}
	for _, w := range writes {
		if w.Before.Exists() && !d.Live(w.Resource).Exists() {
			d, recreated[w.Resource] = d.Create(path.Dir(w.Resource), w.Before)
		}
	}
	for _, w := range writes {
		resource, live := w.Resource, d.Live(w.Resource)
		if standIn, ok := recreated[resource]; ok {
			resource = standIn.target()
		}
		d = d.Replace(resource, w.Before.Map(func(_ Path, v Value) Value {
			if standIn, ok := recreated[v.target()]; ok {
				return standIn
			}
			if v.kind == KindReference && v.collection == PasswordsCollection && live.count(v.Equal) == 0 {
				return Password(Secret{})
			}
			return v
		}))
	}
	return d
}

// MissingSecrets returns the rows whose secret has yet to be entered, each with a label that says
// what it is for even outside its form.
func (d Draft) MissingSecrets() []Row {
	var missing []Row
	for _, s := range d.sheets {
		for _, row := range d.form(s).rows {
			if row.Value.kind == KindSecret && row.Value.secret.Empty() && !row.Value.Equal(row.was) {
				row.Label = s.standAlone(row)
				missing = append(missing, row)
			}
		}
	}
	return missing
}

// standAlone is a row's name with the server or object that it belongs to.
func (s sheet) standAlone(row Row) string {
	owner := s.view.Name()
	if row.Entry != nil {
		owner = hostOf(s.view.Get(row.Entry...))
	}
	if owner == "" {
		return row.name
	}
	return row.name + " (" + Printable(owner) + ")"
}

// Supply gives a row of [Draft.MissingSecrets] its password or identity.
func (d Draft) Supply(row Row, v Value) Draft {
	if row.Control == ControlSecret {
		return d.Enter(row, v.secret.Reveal()) // an unknown field may hold its secret in place
	}
	return d.Set(row.Resource, row.Path, v)
}
