package model

// KeepSecrets gives the secrets that a resource lacks what an earlier draft had typed in their place,
// after a round trip through a file, which cannot hold them. A RADIUS server gets only what was typed for its address.
func (d Draft) KeepSecrets(resource string, earlier Draft) Draft {
	before, after := earlier.Document(resource), d.Document(resource)
	for _, row := range d.missingSecrets(d.sheet(resource)) {
		typed := counterpart(before, after, row.Path)
		replaced := otherServer(counterpart(before, after, row.Entry), after.Get(row.Entry...))
		if typed.kind == KindSecret && !replaced {
			d = d.Set(resource, row.Path, typed)
		}
	}
	return d
}

// MissingSecrets returns the rows whose secret has yet to be entered, each with a label that says
// what it is for even outside its form.
func (d Draft) MissingSecrets() []Row {
	var missing []Row
	for _, s := range d.changedSheets() {
		missing = append(missing, d.missingSecrets(s)...)
	}
	return missing
}

func (d Draft) missingSecrets(s sheet) []Row {
	empty := func(v Value) bool { return v.kind == KindSecret && v.secret.Empty() }
	if !s.changed() || s.view.count(empty) == 0 {
		return nil
	}
	return d.secretRows(s, func(row Row) bool { return empty(row.Value) && !row.Value.Equal(row.was) })
}

// StoredSecrets returns the rows of a resource whose secret only the appliance has, labelled likewise.
func (d Draft) StoredSecrets(resource string) []Row {
	return d.secretRows(d.sheet(resource), func(row Row) bool {
		return row.Value.Stored() ||
			row.Value.kind == KindSecret && row.Value.secret.Empty() && row.Value.collection != ""
	})
}

func (d Draft) secretRows(s sheet, match func(Row) bool) []Row {
	var rows []Row
	for _, row := range d.form(s).rows {
		if match(row) {
			row.Label = s.labelWithOwner(row)
			rows = append(rows, row)
		}
	}
	return rows
}

// labelWithOwner is a row's name with the server or object that it belongs to.
func (s sheet) labelWithOwner(row Row) string {
	owner := s.view.Name()
	if row.Entry != nil {
		owner = serverName(s.view.Get(row.Entry...), s.view.Get(row.Entry.parent()...))
	}
	if owner == "" {
		return row.name
	}
	return row.name + " (" + Printable(owner) + ")"
}

// serverName is an entry's address, with its port if another entry of the list has that address too.
func serverName(entry, list Value) string {
	for _, other := range list.items {
		if addressOf(other) == addressOf(entry) && endpointOf(other) != endpointOf(entry) {
			return endpointOf(entry)
		}
	}
	return addressOf(entry)
}

// Supply gives a row of [Draft.MissingSecrets] or [Draft.StoredSecrets] its password or identity.
func (d Draft) Supply(row Row, v Value) Draft {
	if row.Control == ControlSecret {
		return d.Enter(row, v.secret.Reveal()) // an unknown field may hold its secret in place
	}
	return d.Set(row.Resource, row.Path, v)
}
