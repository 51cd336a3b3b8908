package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/model"
)

// Problem is a finding with its place in a settings file.
type Problem struct {
	model.Finding
	File         string
	Line, Column int
	// Within names the part and the object, in a file of all of AAA.
	Within string
	// AsksForSecret marks an error that ends once a person enters the secret.
	AsksForSecret bool
	// Unreadable means that the file's meaning is unclear here, so the draft must not be used, even
	// for editing. A secret that is not at hand is not that: it is left empty.
	Unreadable bool
}

// String returns the problem as compilers print theirs. It is safe to print and holds no secret.
func (p Problem) String() string {
	field := ""
	for _, name := range []string{p.Within, p.Path.String()} {
		if name != "" {
			field += name + ": "
		}
	}
	line := fmt.Sprintf("%s:%d:%d: %s: %s%s %s", p.File, p.Line, p.Column, p.Severity, field, p.Cause, p.Fix)
	return model.Printable(strings.TrimSpace(line))
}

// Place returns the file, line and field of a problem in a file of all of AAA. It is safe to print.
func (p Problem) Place() string {
	return model.Printable(fmt.Sprintf("%s:%d:%d: %s: %s", p.File, p.Line, p.Column, p.Within, p.Path))
}

// impact is what a problem that the reader finds means for the value that it concerns.
type impact uint8

const (
	advisory   impact = iota // a warning; the value stands
	unchecked                // a warning; the value is left empty
	leftEmpty                // an error; the value is left empty
	unreadable               // an error; the draft is of no use
	badKey                   // like unreadable, but what is inside the value is still checked
)

// coverage says which of the validator's findings to leave out, because they would repeat a reported problem.
type coverage uint8

const (
	thatValue coverage = iota + 1 // those at the same path
	allInside                     // those at the path and below it
)

func pathKey(at model.Path) string { return fmt.Sprintf("%q", []string(at)) }

// report records a problem, and returns an empty value to stand in for the one that has it.
func (r *reader) report(s location, at position, w impact, cause, fix string) model.Value {
	severity := model.Error
	if w < leftEmpty {
		severity = model.Warning
	}
	key := pathKey(s.path)
	if w == badKey {
		r.reported[key] = max(r.reported[key], thatValue)
	} else if w != advisory {
		r.reported[key] = allInside
	}
	r.problems = append(r.problems, Problem{
		Finding: model.Finding{
			Severity: severity,
			Resource: r.Resource,
			Path:     s.path,
			Label:    s.path.String(),
			Cause:    model.Printable(cause),
			Fix:      model.Printable(fix),
		},
		File: r.name, Line: at.line, Column: at.column, Unreadable: w >= unreadable,
	})
	return model.Text("")
}

// sentences splits an error of this package, "cause; fix", into a finding's two sentences.
func sentences(err error) (cause, fix string) {
	if conversion, ok := errors.AsType[*certs.ConversionError](err); ok {
		return conversion.Sentences()
	}
	sentence := func(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }
	text := err.Error()
	i := strings.LastIndex(text, "; ")
	if i > 0 && i+2 < len(text) {
		return sentence(text[:i]), sentence(text[i+2:])
	}
	return sentence(text), "Check the file."
}

// addFindings locates the validator's findings, without those that follow from another problem.
func (r *reader) addFindings() {
	findings := r.draft.Findings(r.Resource, r.Situation)
	refused, unsettled := r.refusals(findings)
	unclear := slices.ContainsFunc(r.problems, func(p Problem) bool { return p.Unreadable })
	doc := r.draft.Document(r.Resource)
	for _, f := range findings {
		decided := func(choice model.Path) bool { return r.layout.Decides(choice, f.Path) }
		switch {
		case r.repeats(f.Path) && !f.Overall, f.Overall && unclear, slices.ContainsFunc(unsettled, decided):
			continue
		case f.Severity != model.Error && (refused[pathKey(f.Path)] || len(unsettled) > 0):
			continue
		}
		n := missingDepth(doc, f.Path)
		if f.Severity == model.Error && n < len(f.Path) {
			f.Path = f.Path[:n]
			f.Cause = f.Path[n-1] + " is missing."
			f.Fix = "Add it, with " + strings.Join(r.layout.At(f.Path).Members, ", ") + " as they apply."
			r.reported[pathKey(f.Path)] = allInside
		}
		meant := meantChoice(doc.Get(f.Path...).Text(), r.layout.At(f.Path).Choices)
		if meant != "" && !f.Overall {
			f.Fix = "Did you mean " + meant + "? " + f.Fix
		}
		at := r.locate(f.Path)
		r.problems = append(r.problems, Problem{Finding: f, File: r.name, Line: at.line, Column: at.column})
	}
}

// refusals returns the paths that have an error, and those of them on which other fields depend.
func (r *reader) refusals(findings []model.Finding) (refused map[string]bool, unsettled []model.Path) {
	refused = map[string]bool{}
	for _, f := range findings {
		if f.Severity != model.Error {
			continue
		}
		refused[pathKey(f.Path)] = true
		inList := len(f.Path) > 2 && r.layout.At(f.Path[:len(f.Path)-2]).Control == model.ControlList
		if inList || r.layout.At(f.Path).Control != model.ControlChoice {
			continue
		}
		dependsOnIt := func(other model.Finding) bool { return r.layout.Decides(f.Path, other.Path) }
		if slices.ContainsFunc(findings, dependsOnIt) {
			unsettled = append(unsettled, f.Path)
		}
	}
	return refused, unsettled
}

func (r *reader) repeats(at model.Path) bool {
	for n := range at {
		if r.reported[pathKey(at[:n])] == allInside {
			return true
		}
	}
	return r.reported[pathKey(at)] != 0
}

// missingDepth returns the length of the shortest part of a path that doc lacks, or that of the path.
func missingDepth(doc model.Value, at model.Path) int {
	for n := 1; n < len(at); n++ {
		if !doc.Get(at[:n]...).Exists() {
			return n
		}
	}
	return len(at)
}

// locate returns where the file has a path, or else the nearest object that should.
func (r *reader) locate(at model.Path) position {
	for ; len(at) > 0; at = at[:len(at)-1] {
		if found, ok := r.positions[pathKey(at)]; ok {
			return found
		}
	}
	return r.positions[pathKey(nil)]
}
