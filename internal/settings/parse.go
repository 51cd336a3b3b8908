package settings

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/userfile"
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

func newSyntaxError(at position, cause, fix string) *syntaxError {
	return &syntaxError{position: at, cause: cause, fix: fix}
}

const wrongFileFix = "Check that it is the right file."

func tooDeep(at position) *syntaxError {
	return newSyntaxError(at, fmt.Sprintf("This is nested deeper than the limit of %d.", maxDepth), wrongFileFix)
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
		return newSyntaxError(n.position,
			fmt.Sprintf("This is past the limit of %d entries in one list or object.", maxEntries),
			wrongFileFix)
	case b.values > maxValues || b.text > maxText:
		const cause = "With its aliases expanded, the file is past the limit of %d keys and values or 3 MiB."
		return newSyntaxError(n.position, fmt.Sprintf(cause, maxValues), wrongFileFix)
	}
	return nil
}

func parse(data []byte) (*node, *syntaxError) {
	if len(data) > userfile.MaxSize {
		return nil, asSyntaxError(userfile.ErrTooLarge)
	}
	text, err := userfile.DecodeText(data)
	if err != nil {
		return nil, asSyntaxError(err)
	}
	text = withoutVersion(withoutHeaders(withoutFence(unifyLines(text))))
	braces := looksLikeJSON(text)
	text = fixPunctuation(text, braces)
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

func asSyntaxError(err error) *syntaxError {
	cause, fix := sentences(err)
	return newSyntaxError(position{1, 1}, cause, fix)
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
			return nil, newSyntaxError(position{tabbed + 1, 1},
				"Tabs and spaces are mixed, so the meaning depends on the width of a tab.",
				"Indent with spaces.")
		default:
			found = root
		}
	}
	if found == nil {
		return nil, failure
	}
	return found, nil
}
