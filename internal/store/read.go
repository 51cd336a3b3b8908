package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/robustio"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/spsauth/spsauth/model"
)

// firstVersion is the format of every file that has no key from a later one.
const firstVersion = 1

// header opens every stored file.
type header struct {
	Version int `json:"version"`
}

func (h *header) stamp() { h.Version = firstVersion }

// newestVersion is the highest version of this kind of file. A kind that has later ones overrides it, and stamp.
func (*header) newestVersion() int { return firstVersion }

// verify accepts any content. A format with rules of its own overrides it.
func (*header) verify() (at model.Path, err error) { return nil, nil }

// versioned is a pointer to the content of a stored file.
type versioned interface {
	stamp()
	newestVersion() int
	verify() (at model.Path, err error)
}

// damage is what is wrong with a file, and at which byte.
type damage struct {
	offset int
	cause  string
}

// load reads the file at path into file. A missing file is no error, and leaves file as it is.
func load(path string, file versioned) (found bool, err error) {
	if !filepath.IsAbs(path) {
		return false, nil
	}
	data, err := robustio.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	if err != nil {
		return false, readError(path, err)
	}
	var h header
	if json.Unmarshal(data, &h) == nil && h.Version > file.newestVersion() {
		return false, fmt.Errorf(
			"%s has format version %d and this spsauth reads %s: upgrade spsauth, or move the file away",
			model.Printable(path), h.Version, versionsOf(file))
	}
	d := decode(data, file)
	if d != nil {
		before := data[:min(max(d.offset, 0), len(data))]
		line := bytes.Count(before, []byte("\n")) + 1
		column := utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]) + 1
		return false, fmt.Errorf("%s:%d:%d: the file is damaged: %s; fix the file or move it away",
			model.Printable(path), line, column, model.Printable(d.cause))
	}
	return true, nil
}

func versionsOf(file versioned) string {
	if file.newestVersion() == firstVersion {
		return fmt.Sprintf("version %d", firstVersion)
	}
	return fmt.Sprintf("versions %d to %d", firstVersion, file.newestVersion())
}

func decode(data []byte, file versioned) *damage {
	d := checkText(data)
	if d != nil {
		return d
	}
	keys := keyWalk{data: data, dec: json.NewDecoder(bytes.NewReader(data)), offsets: map[string]int{}}
	d = keys.value(nil, reflect.TypeOf(file).Elem())
	if d != nil {
		return d
	}
	var h header
	if json.Unmarshal(data, &h) != nil || h.Version < firstVersion || h.Version > file.newestVersion() {
		cause := fmt.Sprintf(`it needs "version": %d`, file.newestVersion())
		return &damage{keys.offsetOf(model.Path{"version"}), cause}
	}
	if err := json.Unmarshal(data, file); err != nil {
		return &damage{cause: err.Error()}
	}
	if at, err := file.verify(); err != nil {
		return &damage{keys.offsetOf(at), err.Error()}
	}
	return nil
}

// checkText refuses what is not JSON in UTF-8. The decoder would replace stray bytes silently, and
// the next write would make that loss permanent.
func checkText(data []byte) *damage {
	if len(bytes.TrimSpace(data)) == 0 {
		return &damage{cause: "it is empty"}
	}
	for offset := 0; offset < len(data); {
		r, size := utf8.DecodeRune(data[offset:])
		if r == utf8.RuneError && size == 1 {
			return &damage{offset, "it is not saved as UTF-8"}
		}
		offset += size
	}
	err := json.Unmarshal(data, new(json.RawMessage))
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return &damage{int(e.Offset) - 1, e.Error()}
	}
	return nil
}

// list returns the names in a folder. A missing folder counts as empty.
func list(dir string) ([]string, error) {
	if !filepath.IsAbs(dir) {
		return nil, nil
	}
	files, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, readError(dir, err)
	}
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = file.Name()
	}
	return names, nil
}

func readError(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w; check its owner and permissions, or move it away",
		model.Printable(path), withoutPath(err))
}
