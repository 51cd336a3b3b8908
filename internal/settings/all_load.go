package settings

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// AllOptions say what a file of all of AAA is loaded against.
type AllOptions struct {
	Options      // without a Resource
	Live    *All // nil without an appliance
	Prune   bool // delete the objects that only the appliance has
}

// Loaded is a file of all of AAA, as edits of live.
type Loaded struct {
	Draft    model.Draft
	Problems []Problem   // in file order
	Left     []Left      // the differences that the draft does not remove
	ACLs     []model.ACL // the file's; nil if it has none
}

// Left is a difference from live that applying the file leaves as it is.
type Left struct {
	model.Change
	Reason Reason
}

// Reason says why a difference is left.
type Reason string

// The reasons. Reports spell them so.
const (
	NeedsPrune   Reason = "needs --prune"
	IsAdmin      Reason = "admin is never deleted"
	WebInterface Reason = "web interface only"
)

// allLoader is one call of LoadAll.
type allLoader struct {
	*File
	AllOptions
	Loaded

	liveDocuments   []string
	liveCollections map[string][]string

	entries   []entry
	inFile    map[string]bool       // the collections that the file has
	directory map[string]*nameIndex // the file's objects, by collection
	listed    map[string]*nameIndex // the appliance's, likewise; filled on first use

	// The documents that differ from live, for Draft.ReplaceAll.
	resources []string
	docs      []model.Value
}

// entry is one body in the file, and the resource that it stands for.
type entry struct {
	body     *node
	resource string
	title    string      // for problems, such as aaa/local_database/users[rvale]
	like     model.Value // what the appliance's other objects of the kind look like
}

// LoadAll reads a file of all of AAA. Its time grows no faster than the file and the appliance's objects.
func (f *File) LoadAll(o AllOptions) Loaded {
	l := &allLoader{
		File:       f,
		AllOptions: o,
		inFile:     map[string]bool{},
		directory:  map[string]*nameIndex{},
		listed:     map[string]*nameIndex{},
	}
	if o.Live != nil {
		l.Draft = o.Live.Draft
		l.liveDocuments, l.liveCollections = o.Live.parts()
	}
	if l.knownVersion() && l.sameGeneration() {
		l.listParts()
		for _, e := range l.entries {
			l.readEntry(e)
		}
		l.leaveOrPrune()
		l.Draft = l.Draft.ReplaceAll(l.resources, l.docs)
	}
	slices.SortStableFunc(l.Problems, func(a, b Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return l.Loaded
}

// refuse records an error in the file's structure. title names the part, if it is about one.
func (l *allLoader) refuse(at *node, title, cause, fix string) {
	l.Problems = append(l.Problems, Problem{
		Finding: model.Finding{
			Severity: model.Error,
			Label:    model.Printable(cmp.Or(title, "File")),
			Cause:    model.Printable(cause),
			Fix:      model.Printable(fix),
		},
		File: l.name, Line: at.line, Column: at.column, Within: title, Unreadable: true,
	})
}

func (l *allLoader) knownVersion() bool {
	version := l.root.member(formatKey)
	known := strings.TrimSuffix(version.word(), ".0") == formatVersion
	if !known {
		l.refuse(version, formatKey, "This spsauth reads only version "+formatVersion+" of the file.",
			"Write "+formatKey+": "+formatVersion+", or upgrade spsauth if a later one wrote the file.")
	}
	return known
}

// partPath returns the path that a key of the file stands for. It may be written as an href is.
func partPath(key *node) string {
	trimmed := strings.Trim(strings.ToLower(key.word()), "/")
	return strings.Trim(strings.TrimPrefix(trimmed, "api/configuration"), "/")
}

func hasFirmware6Key(settings *node) bool {
	return settings.member("method") != nil || settings.member("backend") != nil
}

// sameGeneration refuses a file for firmware 6 on a later appliance, and the reverse, with one error.
func (l *allLoader) sameGeneration() bool {
	var of6, ofLater *node
	for i, key := range l.root.keys {
		switch partPath(key) {
		case model.SettingsResource:
			if hasFirmware6Key(l.root.items[i]) {
				of6 = key
			}
		case model.LoginMethodsCollection, model.LDAPServersCollection:
			ofLater = cmp.Or(ofLater, key)
		}
	}
	const fix = "Keep one file for each generation of firmware. spsauth get --all prints this appliance's."
	switch {
	case l.Live == nil && of6 != nil && ofLater != nil:
		l.refuse(ofLater, "", "This is a part of firmware 7 and later, and the settings are those of firmware 6.", fix)
	case l.Live != nil && l.Live.HasObjects && of6 != nil:
		l.refuse(of6, "", "This file is for firmware 6, "+
			"and this appliance keeps login methods and LDAP servers as separate objects.", fix)
	case l.Live != nil && !l.Live.HasObjects && ofLater != nil:
		l.refuse(ofLater, "", "This file is for firmware 7 or later, and this appliance has the settings of firmware 6.", fix)
	default:
		return true
	}
	return false
}

// listParts finds out what each body of the file stands for, so that any of them can refer to any other.
func (l *allLoader) listParts() {
	seen := map[string]*node{}
	for i, key := range l.root.keys {
		part, value := partPath(key), l.root.items[i]
		first := seen[part]
		seen[part] = key
		switch {
		case first != nil:
			l.refuse(key, "", repeatedKey(first), "Keep one of the two.")
		case part == formatKey || !l.exists(key, part):
		case part == aclsResource:
			l.readACLs(value)
		case l.isCollection(part, value):
			l.listObjects(part, value)
		case value.kind != model.KindObject && (l.Live == nil || l.Draft.Live(part).Kind() == model.KindObject):
			l.refuse(value, part, "An object belongs here.", "To leave this part alone, remove its key.")
		default:
			l.entries = append(l.entries, entry{body: value, resource: part, title: part})
		}
	}
}

func wellKnownCollections() []string {
	return []string{
		model.UsersCollection, model.GroupsCollection, model.LDAPServersCollection, model.LoginMethodsCollection,
		model.TrustedCACollection,
	}
}

func (l *allLoader) isCollection(part string, value *node) bool {
	if l.Live != nil {
		_, is := l.liveCollections[part]
		return is
	}
	return slices.Contains(wellKnownCollections(), part) || value.kind == model.KindList && part != model.SettingsResource
}

// exists reports whether a part can be compared, and otherwise says why not.
func (l *allLoader) exists(key *node, part string) bool {
	known := append(wellKnownCollections(), model.SettingsResource, aclsResource, accountingResource)
	if l.Live != nil {
		known = slices.Concat(l.liveDocuments, slices.Sorted(maps.Keys(l.liveCollections)), []string{aclsResource})
	}
	belongs := inAAA(part) || part == model.TrustedCACollection
	meant := closest(part, known)
	switch {
	case l.Live != nil && belongs && l.Live.unread(part):
		l.refuse(key, part, "This account may not read this part, so it is not known whether it differs.",
			"Use an account that may, or take the part out of the file.")
	case belongs && slices.Contains(known, part):
		return true
	case meant != "":
		l.refuse(key, "", "There is no such part.", "Did you mean "+meant+"?")
	case !belongs: // The key is not repeated, as it may be anything.
		l.refuse(key, "", "This is not a part of AAA.", "Each key is a path, such as "+model.SettingsResource+".")
	case l.Live != nil:
		l.refuse(key, part, "This appliance has no such part.", "spsauth get --all shows those that it has.")
	default:
		return true // Later firmware may have it.
	}
	return false
}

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
