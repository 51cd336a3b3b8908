package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/spsauth/spsauth/model"
)

// Refusal says that a directory refused an account's bind. It holds nothing of the password.
type Refusal struct {
	Directory string    `json:"directory"`
	BindName  string    `json:"bind_name"`
	Time      time.Time `json:"time"`
}

type refusalFile struct {
	header
	Refusal
}

// BindRecord is the place for one account's [Refusal].
type BindRecord struct{ path string }

// BindRecord returns the record of an account in a directory, without touching the disk.
func (s Store) BindRecord(directory, account string) BindRecord {
	hash := sha256.Sum256([]byte(directory + "\x00" + account))
	return BindRecord{filepath.Join(s.StateDir, "refused-binds", fmt.Sprintf("%x.json", hash[:8]))}
}

// Lock waits until no other process or goroutine holds the record. If ctx ends first, the error wraps ctx's.
func (r BindRecord) Lock(ctx context.Context) (unlock func(), err error) {
	if err := makeFolder(filepath.Dir(r.path)); err != nil {
		return nil, err
	}
	lock := flock.New(r.path + ".lock")
	_, err = lock.TryLockContext(ctx, lockRetry)
	switch {
	case err == nil:
		return func() { _ = lock.Close() }, nil
	case ctx.Err() != nil:
		return nil, fmt.Errorf("another spsauth still holds %s: %w", model.Printable(lock.Path()), ctx.Err())
	}
	return nil, writeError(lock.Path(), err)
}

// Read returns the refusal, if there is one.
func (r BindRecord) Read() (refusal Refusal, found bool, err error) {
	var f refusalFile
	found, err = load(r.path, &f)
	if errors.Is(err, syscall.ENOTDIR) {
		return Refusal{}, false, nil // A file is where the folder should be, so nothing was ever recorded.
	}
	return f.Refusal, found, err
}

// Write records a refusal, in place of any earlier one. The caller holds the lock.
func (r BindRecord) Write(refusal Refusal) error {
	if err := makeFolder(filepath.Dir(r.path)); err != nil {
		return err
	}
	return save(r.path, &refusalFile{Refusal: refusal})
}

// Clear removes the refusal. The caller holds the lock.
func (r BindRecord) Clear() error {
	if err := os.Remove(r.path); !errors.Is(err, fs.ErrNotExist) {
		return writeError(r.path, err)
	}
	return nil
}
