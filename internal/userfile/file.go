// Package userfile reads and writes the files that people name, and the text and secrets in them.
// Encodings are recognised by content, and no error repeats what might be secret.
package userfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// MaxSize is the most bytes that one file, stream or paste may hold.
const MaxSize = 1 << 20

// ErrTooLarge is the error for more than MaxSize bytes.
var ErrTooLarge = errors.New("it is larger than the limit of 1 MiB; check that it is the right file")

// ReadAll reads r to its end, or gives up one byte past MaxSize.
func ReadAll(r io.Reader) ([]byte, error) { return readUpTo(r, MaxSize) }

func readUpTo(r io.Reader, limit int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) <= limit:
		return data, nil
	case limit == MaxSize:
		return nil, ErrTooLarge
	}
	return nil, fmt.Errorf("it is larger than the limit of %d MiB; check that it is the right file", limit>>20)
}

// ReadFile reads a file or pipe of at most MaxSize bytes. A leading ~/ is the home directory.
// Errors name the path, unless it looks like a key that was given in place of one.
func ReadFile(path string) ([]byte, error) {
	data, err := readPath(path)
	if err != nil {
		return nil, namedError(path, err)
	}
	return data, nil
}

// ReadText is [ReadFile] and [DecodeText], for a kind of file that has a limit of its own, in bytes.
// It does not guess a code page, as a wrong guess would turn one name into another.
func ReadText(path string, limit int) (string, error) {
	data, err := readPathUpTo(path, limit)
	if err != nil {
		return "", namedError(path, err)
	}
	if InCodePage(data) {
		return "", namedError(path, errors.New("it is not UTF-8 or UTF-16; save it as UTF-8"))
	}
	text, err := DecodeText(data)
	if err != nil {
		return "", namedError(path, err)
	}
	return text, nil
}

// readError is a failure to read a file, with the file's path.
type readError struct {
	path  string
	cause error
}

func namedError(path string, err error) error { return &readError{path: path, cause: err} }

func (e *readError) Unwrap() error { return e.cause }

func (e *readError) Error() string {
	path := e.path
	if LooksPasted(path) || strings.ContainsAny(path, "\r\n") {
		return "cannot read the file, whose name looks like pasted content: " + e.cause.Error()
	}
	if path == "" || strings.ContainsFunc(path, func(r rune) bool { return !strconv.IsPrint(r) }) {
		path = strconv.Quote(path)
	}
	return "cannot read " + path + ": " + e.cause.Error()
}

// readPath leaves the path out of its errors, so that callers decide whether it is safe to show.
func readPath(path string) ([]byte, error) { return readPathUpTo(path, MaxSize) }

func readPathUpTo(path string, limit int) ([]byte, error) {
	path, err := expandHome(path)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.New("it is a directory; name a file inside it")
	}
	data, err := readUpTo(file, limit)
	return data, withoutPath(err)
}

func withoutPath(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; check the path", fs.ErrNotExist)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// FromHome reports whether a path starts with ~/.
func FromHome(path string) bool {
	return len(path) > 1 && path[0] == '~' && os.IsPathSeparator(path[1])
}

func expandHome(path string) (string, error) {
	if !FromHome(path) {
		return path, nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%w; write the full path instead of ~", err)
	}
	return filepath.Join(home, path[2:]), nil
}
