package userfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile saves a file that a person named, whole or not at all. Unless replace is set, one that
// exists gives [fs.ErrExist].
func WriteFile(path string, data []byte, replace bool) error {
	path, err := expandHome(path)
	if err != nil {
		return err
	}
	mode := fs.FileMode(0o600)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return fmt.Errorf("%q is not an ordinary file; give another name", path)
		} else if !replace {
			return fs.ErrExist
		}
		mode = info.Mode().Perm()
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".spsauth-*")
	if err == nil {
		defer os.Remove(temporary.Name())
		_, err = temporary.Write(data)
		if err = errors.Join(err, temporary.Chmod(mode), temporary.Close()); err == nil {
			err = os.Rename(temporary.Name(), path)
		}
	}
	if reason, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%q cannot be saved: %w; choose another place", path, reason.Err)
	}
	return err
}
