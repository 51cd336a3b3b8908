package settings

import (
	"cmp"
	"slices"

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
	Omitted  []string    // the paths of the parts that the file lacks, which were not compared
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
	UnknownField Reason = "unknown field is kept"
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
		l.Omitted = l.omittedParts()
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
