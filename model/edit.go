package model

import (
	"slices"
	"strings"
)

// Set changes one value. Changing the encryption moves default ports along. Text that holds a
// private key becomes a secret, wherever it is put.
func (d Draft) Set(resource string, at Path, v Value) Draft {
	if v.kind == KindText && pemPrivateKey.MatchString(v.text) {
		v = inlineSecret(v.text)
	}
	s := d.sheet(resource)
	work := s.withShownList(at).With(at, v)
	if !v.Exists() && s.shape.optionalAt(at) && s.work.Get(at...).Exists() {
		work = s.withShownList(at).prune(at)
	}
	if base, ok := s.shape.directoryBase(); ok && slices.Equal(at, base.Child("encryption", selectionKey)) {
		servers := base.Child(serversKey)
		work = work.With(servers, movePorts(s.view.Get(servers...), s.view.Get(at...).text, v.text))
	}
	return d.with(s.edited(work))
}

// withShownList returns the working tree with the list that at leads into as the form shows it,
// which until its first edit may be only a default.
func (s sheet) withShownList(at Path) Value {
	for n := 1; n <= len(at); n++ {
		shown := s.view.Get(at[:n]...)
		if shown.kind == KindList {
			return s.work.With(at[:n], shown)
		}
	}
	return s.work
}

func movePorts(servers Value, from, to string) Value {
	for i, server := range servers.Items() {
		port, _ := server.child(portKey).integer()
		if port == pairedPort(port, from) && port != pairedPort(port, to) {
			servers = servers.With(Path{}.entry(i).Child(portKey), integer(pairedPort(port, to)))
		}
	}
	return servers
}

// Enter sets a row from what was typed into it. Text that the field cannot take is kept, for
// validation to point at. An emptied secret goes back to the one that is stored for its server.
func (d Draft) Enter(row Row, typed string) Draft {
	s := d.sheet(row.Resource)
	f := s.shape.fieldAt(row.Path)
	trimmed := strings.TrimSpace(typed)
	var v Value
	switch {
	case row.Control == ControlSecret:
		v = s.typedSecret(row, typed)
	case pemPrivateKey.MatchString(typed):
		v = inlineSecret(typed)
	case row.Control == ControlHost:
		v = Host(typed)
		if row.Value.selection() == v.selection() {
			v = row.Value.With(Path{hostValueKey}, v.child(hostValueKey))
		}
	case row.Control == ControlNumber:
		v = Number(trimmed)
	case row.Control == ControlReference && trimmed != "":
		v = Reference(row.Collection, trimmed)
	case f == nil:
		v = Text(typed)
	case f.nullable && trimmed == "":
		v = Null()
	default:
		v = Text(trimName(typed))
	}
	return d.Set(row.Resource, row.Path, v)
}

func (s sheet) typedSecret(row Row, typed string) Value {
	was := s.liveValue(row)
	switch {
	case typed == "" && (isSecret(was) || was.Equal(Text(""))):
		return was
	case row.Collection == "":
		return inlineSecret(typed)
	case typed == "":
		return Text("")
	}
	return Password(NewSecret(typed))
}

// trimName drops stray spaces, but not a final one that a DN has escaped.
func trimName(typed string) string {
	trimmed := strings.TrimSpace(typed)
	backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`))
	if backslashes%2 == 1 && strings.HasSuffix(typed, " ") {
		return trimmed + " "
	}
	return trimmed
}

// Reset gives a row the value that live has, or its default if live has none. On the row that adds
// to a list it resets the whole list. A RADIUS server's address and secret are never parted: the address
// comes back with its secret, and the secret does not come back without its address.
func (d Draft) Reset(row Row) Draft {
	s := d.sheet(row.Resource)
	f := s.shape.fieldAt(row.Path)
	if live, ok := s.replacedServer(row); ok && row.Path.Within(row.Entry.Child(addressKey)) {
		d = d.Set(row.Resource, row.Entry.Child(addressKey), live.child(addressKey))
		return d.Set(row.Resource, row.Entry.Child(sharedSecretKey), live.child(sharedSecretKey))
	}
	v := s.liveValue(row)
	if !v.Exists() && f != nil && f.inList() {
		v = f.initial
	}
	if !v.Exists() && row.Entry != nil {
		return d
	}
	if !v.Exists() && f != nil && !s.origin.Equal(s.live) {
		v = s.shape.initial(f, s.view)
	}
	return d.Set(row.Resource, row.Path, v)
}

// ResetAll drops every edit.
func (d Draft) ResetAll() Draft {
	var sheets []sheet
	for _, s := range d.sheets {
		if s.live.Exists() {
			sheets = append(sheets, s.restarted(s.live))
		}
	}
	return d.withSheets(sheets)
}

// Add appends an empty entry to the list of a ControlList row and returns the entry's path.
func (d Draft) Add(row Row) (Draft, Path) {
	s := d.sheet(row.Resource)
	items := s.view.Get(row.Path...).Items()
	var entry Value
	f := s.shape.fieldAt(row.Path)
	if f != nil {
		entry = s.shape.newEntry(f, s.view)
	} else {
		entry = emptyLike(slices.Concat(items, row.was.Items(), []Value{Text("")})[0])
	}
	return d.Set(row.Resource, row.Path, List(append(items, entry)...)), row.Path.entry(len(items))
}

// emptyLike returns an entry for a list that the catalogue lacks, modelled on another entry. Stored
// secrets can be used only once, so they have to be typed.
func emptyLike(sibling Value) Value {
	return sibling.Map(func(at Path, v Value) Value {
		switch {
		case v.Stored() || v.kind == KindSecret:
			return Value{kind: KindSecret, collection: v.collection}
		case v.kind == KindReference && len(at) == 0:
			return Reference(v.collection, "")
		case v.kind == KindText && (len(at) == 0 || at.last() != selectionKey):
			return Text("")
		}
		return v
	})
}

// Remove takes the entry that a row belongs to out of its list.
func (d Draft) Remove(row Row) Draft {
	if row.Entry == nil {
		return d
	}
	return d.Set(row.Resource, row.Entry, Value{})
}

// Move swaps the entry that a row belongs to with the one before (-1) or after (1) it, secret and
// all, and returns the row's new path.
func (d Draft) Move(row Row, by int) (Draft, Path) {
	if row.Entry == nil {
		return d, row.Path
	}
	at := row.Entry.parent()
	list := d.sheet(row.Resource).view.Get(at...)
	items, i := list.Items(), list.index(row.Entry.last())
	if i < 0 || i+by < 0 || i+by >= len(items) {
		return d, row.Path
	}
	items[i], items[i+by] = items[i+by], items[i]
	return d.Set(row.Resource, at, List(items...)), at.entry(i + by).Child(row.Path[len(row.Entry):]...)
}

// EditRows makes an edit at each of the rows in turn, in a time that grows no faster than their number.
// edit is given a draft of the row's resource alone, and returns it with the edit.
func (d Draft) EditRows(rows []Row, edit func(Draft, Row) Draft) Draft {
	var sheets []sheet
	positions := map[string]int{}
	for _, row := range rows {
		i, ok := positions[row.Resource]
		if !ok {
			i = len(sheets)
			positions[row.Resource] = i
			sheets = append(sheets, d.sheet(row.Resource))
		}
		sheets[i] = edit(Draft{}.with(sheets[i]), row).sheet(row.Resource)
	}
	return d.with(sheets...)
}
