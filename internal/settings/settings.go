// Package settings reads and writes settings files, as YAML or JSON. Every problem comes with its
// line and column, and none repeats what might be secret.
package settings

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"slices"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// File is a parsed settings file: one resource's body, or all of AAA, in YAML or JSON. It may be
// loaded into any number of drafts, also at the same time.
type File struct {
	name     string
	root     *node
	failure  *syntaxError
	codePage bool // it is not Unicode, so its letters beyond ASCII are a guess
	readFile func(path string) ([]byte, error)
}

// Options say what a file is loaded against.
type Options struct {
	Resource string
	// KeepSecrets leaves a stored secret alone where the file gives one by env or file.
	KeepSecrets bool
	// Exact takes the file as it is, where otherwise the unknown keys that it omits are kept.
	Exact  bool
	Getenv func(string) string
	// Choices lists a collection, to resolve {name: ...}. It is called only when needed, and is nil
	// without an appliance.
	Choices   func(collection string) ([]model.Choice, error)
	Situation model.Situation
}

// Read reads a settings file of either kind, for [ParseFile].
func Read(path string) ([]byte, error) { return userfile.ReadFileUpTo(path, allLimits().size) }

// ReadFrom is [Read] for a stream.
func ReadFrom(r io.Reader) ([]byte, error) { return userfile.ReadAllUpTo(r, allLimits().size) }

// ParseFile parses a settings file. The name is its path, from whose folder the paths inside it
// lead, or "-". A syntax error is held for Load to report.
func ParseFile(name string, data []byte) *File {
	f := &File{name: name, readFile: userfile.ReadFile}
	f.root, f.failure = parse(data)
	if f.failure == nil {
		f.codePage = userfile.InCodePage(data)
	}
	return f
}

// Until returns the file with a limit on reading the files that it names: a pipe that waits is given
// up when ctx ends.
func (f *File) Until(ctx context.Context) *File {
	limited := *f
	limited.readFile = func(path string) ([]byte, error) {
		return userfile.Await(ctx, func() ([]byte, error) { return f.readFile(path) })
	}
	return &limited
}

// Load makes the file the draft's document for the resource, and returns every problem in file
// order: its own and the validator's findings, one for each mistake. If the draft does not track
// the resource, it checks what can be checked without an appliance.
func (f *File) Load(draft model.Draft, o Options) (model.Draft, []Problem) {
	r := f.newReader(draft, o)
	if f.failure != nil {
		r.report(location{}, f.failure.position, unreadable, f.failure.cause, f.failure.fix)
		return draft, r.problems
	}
	body := r.body()
	if body == nil {
		return draft, r.problems
	}
	r.positions[pathKey(nil)] = body.position
	doc := r.read(body, location{was: r.live, like: r.live})
	if o.Exact {
		r.draft = r.draft.Rewrite(o.Resource, doc)
	} else {
		r.draft = r.draft.Adopt(o.Resource, doc)
	}
	r.addFindings()
	slices.SortStableFunc(r.problems, func(a, b Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return r.draft, r.problems
}

func (f *File) newReader(draft model.Draft, o Options) *reader {
	known := draft.Live(o.Resource)
	if o.Exact && !known.Exists() {
		known = draft.Document(o.Resource) // of a new object, only the draft knows which keys are references
	}
	return &reader{
		File: f, Options: o, draft: draft, live: known, layout: draft.Layout(o.Resource),
		positions: map[string]position{}, reported: map[string]coverage{}, listed: map[string]listing{},
	}
}

// body returns the file's content without a reply's envelope, or nil if it is not this resource's.
func (r *reader) body() *node {
	n := r.root
	onlyInFile := func(name string) bool {
		return n.member(name) != nil && !r.live.Get(name).Exists() && !n.spells(r.live)
	}
	if n.member("body") != nil && (onlyInFile("key") || onlyInFile("meta") || len(n.keys) == 1 && onlyInFile("body")) {
		n = n.member("body")
	}
	wantsObject := r.live.Kind() == model.KindObject ||
		!r.live.Exists() && r.layout.At(nil).Control == model.ControlGroup
	wantsList := r.live.Kind() == model.KindList
	isSettings := r.Resource == model.SettingsResource
	ofFirmware6 := hasFirmware6Key(n) || n.member(commitMessageKey) != nil
	var cause, fix string
	switch {
	case onlyInFile(formatKey):
		cause = "This file holds all of AAA, and only one resource's body can be taken here."
		fix = "Load or apply it as a whole."
	case onlyInFile("error") && n.member("error").member("type") != nil:
		cause = "This is a saved error reply, not settings."
		fix = "Save the settings again with spsauth get."
	case wantsObject && n.kind != model.KindObject, wantsList && n.kind != model.KindList:
		cause = "This is not a settings file for " + r.Resource + "."
		fix = "Start from the output of spsauth get."
	case isSettings && r.live.Exists() && (onlyInFile("method") || onlyInFile("backend")):
		cause = "This is a firmware 6 settings file, " +
			"and this appliance keeps login methods and LDAP servers as separate objects."
		fix = "See spsauth get --resource aaa."
	case isSettings && !r.live.Exists() && len(n.keys) > 0 && !ofFirmware6:
		cause = "This is not a firmware 6 settings file, " +
			"which is the only kind that can be checked without an appliance."
		fix = "For SPS 7 and later, use spsauth apply --dry-run."
	default:
		return n
	}
	r.report(location{}, n.position, unreadable, cause, fix)
	return nil
}

// resolve returns where a path in the file leads.
func (f *File) resolve(path string) string {
	if filepath.IsAbs(path) || userfile.FromHome(path) {
		return path
	}
	return filepath.Join(filepath.Dir(f.name), path)
}

// Variables returns the names in each {env: NAME} of the file.
func (f *File) Variables() []string {
	if f.root == nil {
		return nil
	}
	var names []string
	for waiting := []*node{f.root}; len(waiting) > 0; waiting = waiting[1:] {
		form, argument := waiting[0].form()
		if form == "env" {
			names = append(names, argument.word())
		}
		waiting = append(waiting, waiting[0].items...)
	}
	return names
}
