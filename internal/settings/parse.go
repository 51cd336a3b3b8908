package settings

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

const maxDepth = 64

// limits are how large a settings file may be. Aliases count as what they stand for.
type limits struct {
	size    int // in bytes
	entries int // of one list
	values  int // and keys
}

// maxKeys is the limit of one object, whose keys are searched one by one.
const maxKeys = 5000

func resourceLimits() limits {
	return limits{size: userfile.MaxSize, entries: maxKeys, values: 100_000}
}

// allLimits are those of a file of all of AAA.
func allLimits() limits { return limits{size: 16 << 20, entries: 20_000, values: 2_000_000} }

// text is what the size in bytes of a code page can become in UTF-8.
func (l limits) text() int { return 3 * l.size }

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
type budget struct {
	limit        limits
	values, text int
}

// spend counts a key or value that is about to join its parent, which is nil at the top.
func (b *budget) spend(n, parent *node, depth int) *syntaxError {
	b.values++
	b.text += len(n.text)
	switch {
	case depth >= maxDepth && !n.scalar():
		return tooDeep(n.position)
	case parent != nil && parent.kind == model.KindObject && len(parent.items) >= maxKeys:
		return tooMany(n.position, maxKeys)
	case parent != nil && len(parent.items) >= b.limit.entries:
		return tooMany(n.position, b.limit.entries)
	case b.values > b.limit.values || b.text > b.limit.text():
		const cause = "With its aliases expanded, the file is past the limit of %d keys and values or %d MiB."
		return newSyntaxError(n.position, fmt.Sprintf(cause, b.limit.values, b.limit.text()>>20), wrongFileFix)
	}
	return nil
}

func tooMany(at position, limit int) *syntaxError {
	cause := fmt.Sprintf("This is past the limit of %d entries in one list or object.", limit)
	return newSyntaxError(at, cause, wrongFileFix)
}

var (
	mentionsFormatKey = regexp.MustCompile(`(?i)` + formatKey + `[^\w\n]{0,4}:`)
	// hasFormatKeyInPlace tells the kind of a file that cannot be parsed: a line or a member starts with the key.
	hasFormatKeyInPlace = regexp.MustCompile(`(?im)(?:^|[{,])[^\w\n#/:]*` + formatKey + `[^\w\n]{0,4}:`)
)

// parse gives the larger limits only to a file that turns out to be one of all of AAA.
func parse(data []byte) (*node, *syntaxError) {
	text, err := userfile.DecodeText(data)
	if err == nil && len(data) <= allLimits().size && mentionsFormatKey.MatchString(text) {
		root, failure := parseText(text, allLimits())
		switch {
		case failure != nil && hasFormatKeyInPlace.MatchString(text):
			return nil, failure
		case root.member(formatKey) != nil:
			return root, nil
		}
	}
	if len(data) > userfile.MaxSize {
		err = userfile.ErrTooLarge
	}
	if err != nil {
		return nil, asSyntaxError(err)
	}
	return parseText(text, resourceLimits())
}

func parseText(text string, limit limits) (*node, *syntaxError) {
	text = withoutVersion(withoutHeaders(withoutFence(unifyLines(text))))
	braces := looksLikeJSON(text)
	text = fixPunctuation(text, braces)
	// YAML is not quite a superset of JSON: it has no surrogate escapes, and limits keys.
	if json.Valid([]byte(text)) {
		p := jsonParser{text: text, decoder: json.NewDecoder(strings.NewReader(text)), at: position{1, 1}}
		p.limit = limit
		p.decoder.UseNumber()
		return p.value(nil, 0)
	}
	root, failure := parseYAML(text, nil, limit)
	if failure != nil {
		return parseWithTabs(text, failure, limit)
	}
	return root, nil
}

func asSyntaxError(err error) *syntaxError {
	cause, fix := sentences(err)
	return newSyntaxError(position{1, 1}, cause, fix)
}

// parseWithTabs gives a file that YAML refuses a second chance, if it is indented with tabs. Among
// lines that are indented with spaces, a tab's width must not matter.
func parseWithTabs(text string, failure *syntaxError, limit limits) (*node, *syntaxError) {
	lines := strings.Split(text, "\n")
	tabbed := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(indentOf(line), "\t") })
	if tabbed < 0 {
		return nil, failure
	}
	mixed := slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, " ") })
	var readings []*node
	for _, width := range []int{2, 4, 6, 8} {
		expanded, growth := expandTabs(lines, width)
		root, err := parseYAML(expanded, growth, limit)
		switch {
		case err != nil && (width == 2 || err.line > failure.line):
			failure = err
		case err != nil:
		case !mixed:
			return root, nil
		default:
			readings = append(readings, root)
		}
	}
	if len(readings) == 0 {
		return nil, failure
	}
	possible := slices.DeleteFunc(slices.Clone(readings), emptiesSettings)
	if len(possible) > 0 {
		readings = possible
	}
	if slices.ContainsFunc(readings[1:], func(other *node) bool { return !other.sameAs(readings[0]) }) {
		return nil, newSyntaxError(position{tabbed + 1, 1},
			"Tabs and spaces are mixed, so the meaning depends on the width of a tab.",
			"Indent with spaces.")
	}
	return readings[0], nil
}

// emptiesSettings reports whether a reading of all of AAA leaves the method or the backend without a value, which
// nobody can mean. In one resource's file these keys are not indented, so a tab of any width leads into them.
func emptiesSettings(root *node) bool {
	for i, key := range root.keys {
		if partPath(key) != model.SettingsResource {
			continue
		}
		required := []*node{root.items[i].member("method"), root.items[i].member("backend")}
		return slices.ContainsFunc(required, func(n *node) bool { return n != nil && n.null() })
	}
	return false
}
