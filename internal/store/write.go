package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	"github.com/rogpeppe/go-internal/robustio"

	"github.com/spsauth/spsauth/model"
)

const (
	// lockTimeout bounds the wait for a suspended process, since a transaction may be open meanwhile.
	lockTimeout = 10 * time.Second
	lockRetry   = 5 * time.Millisecond

	tempSuffix = ".tmp"
)

// locked runs change while no other process or goroutine changes the files in dir.
func locked(dir string, change func() error) error {
	if err := makeFolder(dir); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockTimeout)
	defer cancel()
	lock := flock.New(filepath.Join(dir, ".lock"))
	_, err := lock.TryLockContext(ctx, lockRetry)
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("another process has held %s for %s: resume or end the other spsauth, then try again",
			model.Printable(lock.Path()), lockTimeout)
	}
	if err != nil {
		return writeError(lock.Path(), err)
	}
	defer lock.Close()
	return change()
}

func makeFolder(dir string) error {
	if !filepath.IsAbs(dir) {
		return errors.New(
			"there is no folder for spsauth's files: set XDG_CONFIG_HOME and XDG_STATE_HOME to absolute paths")
	}
	return writeError(dir, os.MkdirAll(dir, 0o700))
}

func encode(file versioned) ([]byte, error) {
	file.stamp()
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	err := enc.Encode(file)
	return buf.Bytes(), err
}

// save replaces the file at path whole, or leaves it as it was. The caller holds the lock that
// guards path. A symbolic link, as into a repository of dotfiles, stays a link.
func save(path string, file versioned) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return saveThrough(path+tempSuffix, path, file)
}

func saveThrough(temp, path string, file versioned) error {
	data, err := encode(file)
	if err == nil {
		err = overwrite(temp, data)
	}
	if err == nil {
		err = robustio.Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp)
		return writeError(path, err)
	}
	// Windows and some network file systems cannot sync a folder; the rename stands all the same.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}

// overwrite truncates after writing, not before, so that it uses the space that the file holds.
func overwrite(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	if _, err = f.Write(data); err == nil {
		err = f.Truncate(int64(len(data)))
	}
	if err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	return err
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w; check that the disk has free space and that you may write there",
		model.Printable(path), withoutPath(err))
}

// withoutPath drops the system's copy of the path, which may name a temporary file and is not safe to print.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
