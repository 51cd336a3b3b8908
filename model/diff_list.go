package model

import "strings"

func (w *differ) compareLists(at Path, name string, f *field, before, after []Value) {
	from := align(before, after)
	title := func(i int) string {
		if f == nil {
			return joinNames(name, entryTitle("Entry", i))
		}
		return entryTitle(name, i)
	}
	kept := make([]bool, len(before))
	for _, i := range from {
		if i >= 0 {
			kept[i] = true
		}
	}
	for i, entry := range before {
		if !kept[i] {
			w.record(at, title(i), Removed, w.entryWords(f, entry), "")
		}
	}
	for i, entry := range after {
		if from[i] < 0 {
			w.record(at.entry(i), title(i), Added, "", w.entryWords(f, entry))
		} else {
			w.compare(at.entry(i), title(i), before[from[i]], entry)
		}
	}
	if reordered(from) {
		w.record(at, strings.TrimSpace(name+" order"), Reordered, w.order(f, before), w.order(f, after))
	}
}

// entryWords describes a whole entry: "radius1.example.com, port 1812, shared secret new".
func (w *differ) entryWords(list *field, entry Value) string {
	if list == nil || entry.kind != KindObject {
		return w.words(nil, entry)
	}
	var parts []string
	rest := entry
	for i, f := range w.shape.entryFields(list) {
		key := f.path.last()
		v := entry.child(key)
		rest = rest.With(Path{key}, Value{})
		switch {
		case i == 0:
			parts = append(parts, w.words(f, v))
		case v.Stored() || v.kind == KindSecret && !v.secret.Empty():
			parts = append(parts, describe(f, v, nil)+" "+strings.ToLower(f.label))
		case v.Exists():
			parts = append(parts, strings.ToLower(f.label)+" "+w.words(f, v))
		}
	}
	if len(rest.items) > 0 {
		parts = append(parts, summarise(rest, w.options))
	}
	return strings.Join(parts, ", ")
}

func (w *differ) order(list *field, entries []Value) string {
	names := make([]string, len(entries))
	hosts := map[string]int{}
	for _, entry := range entries {
		hosts[hostOf(entry)]++
	}
	for i, entry := range entries {
		names[i] = Printable(hostOf(entry))
		if names[i] == "" || hosts[hostOf(entry)] > 1 {
			names[i] = w.entryWords(list, entry)
		}
	}
	return strings.Join(names, "; ")
}
