package ui

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// completion is what the focused field's text may become.
type completion struct {
	candidates []string
	listed     bool // they are shown under the field
	cycling    bool // the field holds candidates[current]
	current    int
}

// suggest finds the candidates for the focused field. A value that the user only passes through has none,
// and neither has one that is whole already.
func (f *Form) suggest() {
	if f.completion.cycling {
		return
	}
	f.completion.candidates = nil
	in := f.input
	if f.Completions == nil || in == nil || f.Focused().Control == model.ControlSecret || !in.atEnd() {
		return
	}
	typed := in.Text()
	if typed != "" && !in.touched {
		return
	}
	var candidates []string
	for _, candidate := range f.Completions(f.Focused(), typed) {
		start, rest := cutRunes(candidate, utf8.RuneCountInString(typed))
		// A field cannot hold a control character, so such a candidate could never be entered.
		if !strings.EqualFold(start, typed) || model.Printable(candidate) != candidate {
			continue
		}
		if rest == "" {
			return
		}
		candidates = append(candidates, candidate)
	}
	f.completion.candidates = candidates
}

// cutRunes parts text after n characters.
func cutRunes(text string, n int) (start, rest string) {
	for i := range text {
		if n == 0 {
			return text[:i], text[i:]
		}
		n--
	}
	return text, ""
}

// CanComplete reports whether [Form.Complete] would do anything.
func (f *Form) CanComplete() bool { return len(f.completion.candidates) > 0 }

// Complete completes the focused field as a shell does: as far as the candidates agree, and after that
// to each of them in turn. It reports whether there was anything to complete. apply is as for [Form.Update].
func (f *Form) Complete(apply func(Edit)) bool {
	f.suggest()
	if !f.CanComplete() {
		return false
	}
	c := &f.completion
	c.listed = len(c.candidates) > 1
	text := commonStart(c.candidates)
	switch {
	case c.cycling:
		c.current = (c.current + 1) % len(c.candidates)
		text = c.candidates[c.current]
	case utf8.RuneCountInString(text) <= utf8.RuneCountInString(f.input.Text()):
		c.cycling = true
		text = c.candidates[0]
	}
	f.input.replace(text)
	f.reportText(apply)
	f.suggest()
	return true
}

func commonStart(texts []string) string {
	start := texts[0]
	for _, text := range texts[1:] {
		for !strings.HasPrefix(text, start) {
			_, size := utf8.DecodeLastRuneInString(start)
			start = start[:len(start)-size]
		}
	}
	return start
}

// rest returns what the first candidate would add to the typed text.
func (c completion) rest(typed string) string {
	if c.cycling || len(c.candidates) == 0 {
		return ""
	}
	_, rest := cutRunes(c.candidates[0], utf8.RuneCountInString(typed))
	return rest
}

// drawCandidates lists the page of candidates that has the current one.
func (f *Form) drawCandidates(indent, width int) []string {
	const pageSize = 4
	t, c := f.theme, f.completion
	if !c.listed || f.Inactive || len(c.candidates) < 2 {
		return nil
	}
	lead := strings.Repeat(" ", indent)
	first := c.current / pageSize * pageSize
	page := c.candidates[first:min(first+pageSize, len(c.candidates))]
	// What they all start with is the first to give way.
	widest := slices.MaxFunc(page, func(a, b string) int { return ansi.StringWidth(a) - ansi.StringWidth(b) })
	hidden := min(ansi.StringWidth(widest)-(width-indent), ansi.StringWidth(commonStart(page))-len(t.sym.ellipsis))
	var lines []string
	for i, candidate := range page {
		role := Muted
		if c.cycling && first+i == c.current {
			role = Selected
		}
		if hidden > 0 {
			candidate = ansi.TruncateLeft(candidate, hidden+ansi.StringWidth(t.sym.ellipsis), t.sym.ellipsis)
		}
		lines = append(lines, lead+t.Paint(role, t.cut(candidate, width-indent)))
	}
	if len(c.candidates) > pageSize {
		place := fmt.Sprintf("(%d to %d of %d)", first+1, first+len(page), len(c.candidates))
		lines = append(lines, lead+t.Paint(Muted, place))
	}
	return lines
}
