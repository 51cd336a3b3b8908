package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/spsauth/spsauth/model"
)

// Refusal says that a directory refused an account's bind, or an appliance its login.
// It holds nothing of the password.
type Refusal struct {
	Directory string `json:"directory,omitempty"`
	BindName  string `json:"bind_name,omitempty"`

	Origin string `json:"origin,omitempty"`
	User   string `json:"user,omitempty"`

	Time time.Time `json:"time"`
}

type refusalFile struct {
	header
	Refusal
}

// RefusalRecord is the place for one account's [Refusal].
type RefusalRecord struct{ path string }

// BindRecord returns the record of an account in a directory, without touching the disk.
func (s Store) BindRecord(directory, account string) RefusalRecord {
	return s.refusalRecord("refused-binds", directory, account)
}

// LoginRecord returns the record of an account on an appliance, without touching the disk.
// kind tells a login with a password from one with a certificate.
func (s Store) LoginRecord(origin, method, kind, account string) RefusalRecord {
	return s.refusalRecord("refused-logins", origin, method, kind, account)
}

func (s Store) refusalRecord(folder string, names ...string) RefusalRecord {
	hash := sha256.Sum256([]byte(strings.Join(names, "\x00")))
	return RefusalRecord{filepath.Join(s.StateDir, folder, fmt.Sprintf("%x.json", hash[:8]))}
}

// Lock waits until no other process or goroutine holds the record. If ctx ends first, the error wraps ctx's.
func (r RefusalRecord) Lock(ctx context.Context) (unlock func(), err error) {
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
func (r RefusalRecord) Read() (refusal Refusal, found bool, err error) {
	var f refusalFile
	found, err = load(r.path, &f)
	if errors.Is(err, syscall.ENOTDIR) {
		return Refusal{}, false, nil // A file is where the folder should be, so nothing was ever recorded.
	}
	return f.Refusal, found, err
}

// Write records a refusal, in place of any earlier one. The caller holds the lock.
func (r RefusalRecord) Write(refusal Refusal) error {
	if err := makeFolder(filepath.Dir(r.path)); err != nil {
		return err
	}
	return save(r.path, &refusalFile{Refusal: refusal})
}

// Clear removes the refusal. The caller holds the lock.
func (r RefusalRecord) Clear() error {
	if err := os.Remove(r.path); !errors.Is(err, fs.ErrNotExist) {
		return writeError(r.path, err)
	}
	return nil
}
