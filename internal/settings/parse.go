package settings

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// The limits of a settings file, besides userfile.MaxSize. Aliases count as what they stand for.
const (
	maxDepth   = 64
	maxEntries = 5000 // of one list or object
	maxValues  = 100_000
	maxText    = 3 * userfile.MaxSize // what userfile.MaxSize bytes of a code page can become in UTF-8
)

// syntaxError is why a file cannot be parsed. It never quotes the file, which may hold a password.
type syntaxError struct {
	position
	cause, fix string
}

func tooDeep(at position) *syntaxError {
	return &syntaxError{at, fmt.Sprintf("This is nested deeper than the limit of %d.", maxDepth), "Check that it is the right file."}
}

// budget counts what a file has grown to so far.
type budget struct{ values, text int }

func (b *budget) spend(n *node, depth, siblings int) *syntaxError {
	b.values++
	b.text += len(n.text)
	switch {
	case depth >= maxDepth && !n.scalar():
		return tooDeep(n.position)
	case siblings >= maxEntries:
		return &syntaxError{n.position, fmt.Sprintf("This is past the limit of %d entries in one list or object.", maxEntries), "Check that it is the right file."}
	case b.values > maxValues || b.text > maxText:
		return &syntaxError{
			n.position, fmt.Sprintf("With its aliases expanded, the file is past the limit of %d keys and values or 3 MiB.", maxValues),
			"Check that it is the right file.",
		}
	}
	return nil
}

func parse(data []byte) (*node, *syntaxError) {
	if len(data) > userfile.MaxSize {
		return nil, explained(userfile.ErrTooLarge)
	}
	text, err := userfile.DecodeText(data)
	if err != nil {
		return nil, explained(err)
	}
	text = withoutHeaders(withoutFence(unifyLines(text)))
	braces := looksLikeJSON(text)
	text = mendPunctuation(text, braces)
	// YAML is not quite a superset of JSON: it has no surrogate escapes, and limits keys.
	if json.Valid([]byte(text)) {
		p := jsonParser{text: text, decoder: json.NewDecoder(strings.NewReader(text)), at: position{1, 1}}
		p.decoder.UseNumber()
		return p.value(0, 0)
	}
	root, failure := parseYAML(text, nil)
	if failure != nil {
		return parseWithTabs(text, failure)
	}
	return root, nil
}

func explained(err error) *syntaxError {
	cause, fix := sentences(err)
	return &syntaxError{position{1, 1}, cause, fix}
}

// parseWithTabs gives a file that YAML refuses a second chance, if it is indented with tabs. Among
// lines that are indented with spaces, a tab's width must not matter.
func parseWithTabs(text string, failure *syntaxError) (*node, *syntaxError) {
	lines := strings.Split(text, "\n")
	tabbed := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(indentOf(line), "\t") })
	if tabbed < 0 {
		return nil, failure
	}
	mixed := slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, " ") })
	var found *node
	for _, width := range []int{2, 4, 6, 8} {
		root, err := parseYAML(expandTabs(lines, width))
		switch {
		case err != nil && (width == 2 || err.line > failure.line):
			failure = err
		case err != nil:
		case !mixed:
			return root, nil
		case found != nil && !found.sameAs(root):
			return nil, &syntaxError{position{tabbed + 1, 1}, "Tabs and spaces are mixed, so the meaning depends on the width of a tab.", "Indent with spaces."}
		default:
			found = root
		}
	}
	if found == nil {
		return nil, failure
	}
	return found, nil
}

// jsonParser adds positions to the tokens of valid JSON.
type jsonParser struct {
	budget
	text    string
	decoder *json.Decoder
	offset  int
	at      position // of offset
}

func (p *jsonParser) advance() {
	rest := p.text[p.decoder.InputOffset():]
	next := len(p.text) - len(strings.TrimLeft(rest, " \t\n,:"))
	passed := p.text[p.offset:next]
	if i := strings.LastIndexByte(passed, '\n'); i >= 0 {
		p.at, passed = position{p.at.line + strings.Count(passed, "\n"), 1}, passed[i+1:]
	}
	p.offset, p.at.column = next, p.at.column+utf8.RuneCountInString(passed)
}

func (p *jsonParser) value(depth, siblings int) (*node, *syntaxError) {
	p.advance()
	n := &node{position: p.at, kind: model.KindText, text: "null"}
	token, _ := p.decoder.Token() // the text is valid
	switch t := token.(type) {
	case string:
		n.text, n.quoted = t, true
	case bool, json.Number:
		n.text = fmt.Sprint(t)
	case json.Delim:
		if n.kind, n.text = model.KindList, ""; t == '{' {
			n.kind = model.KindObject
		}
	}
	if err := p.spend(n, depth, siblings); err != nil || n.scalar() {
		return n, err
	}
	for p.decoder.More() {
		item, err := p.value(depth+1, len(n.items))
		if err != nil {
			return nil, err
		}
		if n.kind == model.KindObject && len(n.keys) == len(n.items) {
			n.keys = append(n.keys, item)
		} else {
			n.items = append(n.items, item)
		}
	}
	_, _ = p.decoder.Token()
	return n, nil
}
