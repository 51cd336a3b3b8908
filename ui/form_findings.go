package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// standing is what a row shows of how its value stands.
type standing struct {
	changed  bool
	findings []model.Finding
	mended   bool // typing has put its error right, and the error's lines are left blank
}

// Typing reports whether the focused field is being typed into. That lasts from the first key that
// alters its text to a paste or the first key that is not for the field.
//
// Meanwhile marks and findings stay as they were. Half a value is not judged, no row moves under the
// reader's eyes, and a character costs a slow link little more than its echo.
func (f *Form) Typing() bool { return f.held != nil }

func (f *Form) hold() {
	if f.Typing() {
		return
	}
	held := map[string]standing{}
	for _, row := range f.rows {
		if focusable(row) {
			held[rowKey(row.Resource, row.Path)] = f.standing(row)
		}
	}
	f.held = held
}

// noteMended lets an error go as soon as typing has dealt with it.
func (f *Form) noteMended() {
	key := rowKey(f.Focused().Resource, f.Focused().Path)
	s := f.held[key]
	i := slices.IndexFunc(s.findings, func(was model.Finding) bool { return was.Severity == model.Error })
	if i >= 0 && !slices.ContainsFunc(f.findings[key], func(now model.Finding) bool { return now.Cause == s.findings[i].Cause }) {
		s.mended = true
		f.held[key] = s
	}
}

func (f *Form) standing(row model.Row) standing {
	if !focusable(row) || len(f.findings) == 0 && !f.Typing() {
		return standing{changed: row.Changed}
	}
	key := rowKey(row.Resource, row.Path)
	switch {
	case f.Typing():
		return f.held[key]
	case row.Shown == "" && row.Control != model.ControlList && !f.visited[key] && !f.visitedAll:
		return standing{changed: row.Changed}
	}
	return standing{changed: row.Changed, findings: f.findings[key]}
}

// drawFindings draws every error and risk of a row. Of its warnings it draws the first, and counts
// the rest, which could otherwise fill the page.
func (f *Form) drawFindings(s standing, indent, width int) []string {
	var lines []string
	warnings := slices.DeleteFunc(slices.Clone(s.findings), func(x model.Finding) bool { return x.Severity != model.Warning })
	warned := false
	for _, finding := range s.findings {
		text := strings.TrimSpace(finding.Cause + " " + finding.Fix)
		if finding.Severity == model.Warning {
			if warned {
				continue
			}
			if warned = true; len(warnings) > 1 {
				text = fmt.Sprintf("%s The review has %d more.", finding.Cause, len(warnings)-1)
			}
		}
		lines = append(lines, f.theme.stated(finding.Severity, indent, text, width-1)...)
	}
	if s.mended {
		clear(lines)
	}
	return lines
}
