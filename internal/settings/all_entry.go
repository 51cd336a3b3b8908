package settings

import (
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// readEntry reads one body with a draft of that resource alone, so that its cost does not grow with the rest.
func (l *allLoader) readEntry(e entry) {
	live := l.Draft.Live(e.resource)
	own := model.Draft{}.Track(e.resource, live)
	if l.Live == nil && e.resource == model.SettingsResource && !hasFirmware6Key(e.body) && len(e.body.keys) > 0 {
		own = own.ReplaceAll([]string{e.resource}, []model.Value{model.Object()}) // The catalogue does not describe it.
	}
	options := l.Options
	options.Resource = e.resource
	r := l.newReader(own, options)
	r.all = l
	r.positions[pathKey(nil)] = e.body.position
	doc := r.read(e.body, location{was: live, like: joined(live, e.like)})
	name := e.body.member(nameKey).exactWord()
	if name != "" && doc.Get(nameKey).Text() == strings.TrimSpace(name) && doc.Get(nameKey).Kind() == model.KindText {
		doc = doc.With(model.Path{nameKey}, model.Text(name)) // Trimmed, it would not be found by its name again.
	}
	switch path.Dir(e.resource) {
	case model.UsersCollection:
		r.draft = l.adoptUser(own, e, doc)
	case model.GroupsCollection:
		r.draft = own.Adopt(e.resource, withMembersAsIn(live, doc))
	default:
		r.draft = own.Adopt(e.resource, doc)
	}
	l.leaveOmittedFields(e, r.layout, doc, r.draft.Document(e.resource))
	doc = r.draft.Document(e.resource)
	if !doc.Equal(live) {
		r.addFindings()
		l.replace(e.resource, doc)
	}
	for _, p := range r.problems {
		p.Within = e.title
		if e.title != model.SettingsResource {
			p.Label = model.Printable(strings.TrimSuffix(path.Base(e.title)+" "+p.Label, " "))
		}
		l.Problems = append(l.Problems, p)
	}
}

func (l *allLoader) replace(resource string, doc model.Value) {
	l.resources = append(l.resources, resource)
	l.docs = append(l.docs, doc)
}

// adoptUser fills in what the file never has: when the password was made.
func (l *allLoader) adoptUser(own model.Draft, e entry, doc model.Value) model.Draft {
	created := model.Path{passwordCreatedKey}
	if !own.Live(e.resource).Exists() && !doc.Get(created...).Exists() {
		doc = doc.With(created, e.like.Get(created...))
	}
	own = own.Adopt(e.resource, doc)
	password := doc.Get(passwordKey)
	if password.Kind() == model.KindSecret {
		own = own.SetPassword(e.resource, password.Secret(), l.Situation.Now)
	}
	return own
}

// withMembersAsIn puts a group's members in live's order, since their order means nothing.
func withMembersAsIn(live, group model.Value) model.Value {
	members := group.Get(membersKey).Items()
	if members == nil {
		return group
	}
	was := live.Get(membersKey).Items()
	positions := map[string]int{}
	for i, member := range was {
		positions[member.Text()] = i - len(was) // before the new members, which count as 0
	}
	slices.SortStableFunc(members, func(a, b model.Value) int { return positions[a.Text()] - positions[b.Text()] })
	return group.With(model.Path{membersKey}, model.List(members...))
}

// joined returns an object with the keys that only another one has added, at any depth.
func joined(v, other model.Value) model.Value {
	switch {
	case !v.Exists(), v.Kind() == model.KindList && len(v.Items()) == 0 && other.Kind() == model.KindList:
		return other
	case v.Kind() == model.KindObject && other.Kind() == model.KindObject:
		for _, name := range other.Names() {
			v = v.With(model.Path{name}, joined(v.Get(name), other.Get(name)))
		}
	}
	return v
}
