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
		d = d.Replace(resource, w.Before.Map(func(_ Path, v Value) Value {
			if standIn, ok := recreated[v.target()]; ok {
				return standIn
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
	for _, s := range d.changedSheets() {
		missing = append(missing, d.secretRows(s, func(row Row) bool {
			return row.Value.kind == KindSecret && row.Value.secret.Empty() && !row.Value.Equal(row.was)
		})...)
	}
	return missing
}

// StoredSecrets returns the rows of a resource whose secret only the appliance has, labelled likewise.
func (d Draft) StoredSecrets(resource string) []Row {
	return d.secretRows(d.sheet(resource), func(row Row) bool {
		return row.Value.Stored() || row.Value.kind == KindSecret && row.Value.secret.Empty() && row.Value.collection != ""
	})
}

func (d Draft) secretRows(s sheet, match func(Row) bool) []Row {
	var rows []Row
	for _, row := range d.form(s).rows {
		if match(row) {
			row.Label = s.standAlone(row)
			rows = append(rows, row)
		}
	}
	return rows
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

// Supply gives a row of [Draft.MissingSecrets] or [Draft.StoredSecrets] its password or identity.
func (d Draft) Supply(row Row, v Value) Draft {
	if row.Control == ControlSecret {
		return d.Enter(row, v.secret.Reveal()) // an unknown field may hold its secret in place
	}
	return d.Set(row.Resource, row.Path, v)
}
