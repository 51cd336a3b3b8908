package input

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	// The smallest key, Ed25519, takes 64 characters.
	longBase64    = regexp.MustCompile(`^[A-Za-z0-9+/]{60,}={0,2}$`)
	fileExtension = regexp.MustCompile(`^\.[A-Za-z0-9]{1,8}$`)
	shellEscape   = regexp.MustCompile(`\\(.)`)
)

// PathOrPaste returns the content meant by a form field that takes either a path or a paste.
// PEM and long base64 are the content itself. Anything else is a path, without the spaces,
// quotes and backslashes that dragging a file into a terminal adds.
func PathOrPaste(text string) ([]byte, error) {
	if len(text) > MaxSize {
		return nil, errTooLarge
	}
	if pemBoundary.MatchString(text) {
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
	case looksPasted(path) && path[0] != '/':
		return []byte(path), nil
	case fileExtension.MatchString(filepath.Ext(path)):
		return nil, namedError(path, err)
	}
	return nil, fmt.Errorf("this is neither PEM, base64 nor the path of a readable file: %w", err)
}

func looksPasted(text string) bool {
	return pemBoundary.MatchString(text) || longBase64.MatchString(compact(text))
}

func unquote(text string) string {
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		return text[1:last]
	}
	return text
}
