package userfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"
)

var (
	// The smallest key, Ed25519, takes 64 characters.
	longBase64   = regexp.MustCompile(`^[A-Za-z0-9+/]{60,}={0,2}$`)
	shellEscape  = regexp.MustCompile(`\\(.)`)
	escapedSpace = regexp.MustCompile(`\\+[nrt]`)
)

// PathOrPaste returns the content meant by a form field that takes either a path or a paste.
// PEM and long base64 are the content itself. Anything else is a path, without the spaces,
// quotes and backslashes that dragging a file into a terminal adds.
func PathOrPaste(text string) ([]byte, error) {
	if len(text) > MaxSize {
		return nil, ErrTooLarge
	}
	if PEMBoundary.MatchString(text) {
		return []byte(text), nil
	}
	path := unquote(strings.TrimSpace(text))
	if path == "" {
		return nil, errors.New("nothing was given; type the path of a file or paste its content")
	}
	data, err := readPath(path)
	if errors.Is(err, fs.ErrNotExist) && filepath.Separator == '/' && strings.Contains(path, `\`) {
		data, err = readPath(shellEscape.ReplaceAllString(path, "$1"))
	}
	switch {
	case err == nil:
		return data, nil
	// A long path can consist of base64 characters alone, so an existing file wins.
	case LooksPasted(path) && path[0] != '/':
		return []byte(path), nil
	case surelyPath(path, path):
		return nil, namedError(path, err)
	}
	return nil, fmt.Errorf("this is neither PEM, base64 nor the path of a readable file: %w", err)
}

// PathIn returns the path of the file that [PathOrPaste] reads for text, or nothing if there is none.
func PathIn(text string) string {
	typed := unquote(strings.TrimSpace(text))
	for _, spelling := range []string{typed, shellEscape.ReplaceAllString(typed, "$1")} {
		path, _ := expandHome(spelling) // Stat fails if this does.
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// LooksPasted reports whether text is PEM or long base64, and so may be a key that must not be shown.
func LooksPasted(text string) bool {
	return PEMBoundary.MatchString(text) || longBase64.MatchString(Compact(text))
}

func unquote(text string) string {
	last := len(text) - 1
	if last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		return text[1:last]
	}
	return text
}

// Compact removes what editors and mail put between the characters of base64: white space, whether real,
// invisible or written as \n.
func Compact(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, strings.ReplaceAll(escapedSpace.ReplaceAllString(text, ""), `\/`, "/"))
}

// PEMBoundary matches a BEGIN or END line, even one that lost dashes on its way.
var PEMBoundary = regexp.MustCompile(`-{2,5} ?(BEGIN|END)\s*([A-Z0-9#.\s]{1,40})-{2,5}`)
