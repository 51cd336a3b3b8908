package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

func (s Store) watchPath(number int) string { return s.entryPath(number) + ".lock" }

// Watch marks an entry as guarded by this process, until release is called or the process ends. If that
// fails, the only harm is that others take the entry for abandoned too early.
func (s Store) Watch(number int) (release func()) {
	lock := flock.New(s.watchPath(number))
	held, _ := lock.TryLock()
	if !held {
		return func() {}
	}
	return func() { unlockAndRemove(lock) }
}

// Watched reports whether a running process is guarding an entry.
func (s Store) Watched(number int) bool {
	lock := flock.New(s.watchPath(number), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return err == nil && !free
}

// ErrClaimed means that another process is guarding a commit, or deciding what becomes of it.
var ErrClaimed = errors.New("another process has claimed this")

// claimTimeout is longer than a confirmation takes to be written, and short beside a countdown.
const claimTimeout = 2 * time.Second

// Claim gives this process the sole right to confirm or undo an entry, until release is called or the
// process ends. release may be called even after an error.
func (s Store) Claim(number int) (release func(), err error) {
	if number == 0 {
		return func() {}, nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), claimTimeout)
	defer cancel()
	// The entry's own file is replaced at each change, so it cannot carry the lock.
	lock := flock.New(s.entryPath(number) + ".claim")
	_, err = lock.TryLockContext(ctx, lockRetry)
	if errors.Is(err, context.DeadlineExceeded) {
		return func() {}, ErrClaimed
	}
	return func() { unlockAndRemove(lock) }, writeError(lock.Path(), err)
}

// unlockAndRemove closes the file first, since Windows cannot remove one that is open.
func unlockAndRemove(lock *flock.Flock) {
	_ = lock.Close()
	_ = os.Remove(lock.Path())
}

// HoldGuard takes the right to guard a commit to the appliance that is known by any of those names,
// until release or the death of this process. If another holds it, the error is [ErrClaimed].
// release may be called even after an error.
func (s Store) HoldGuard(names ...string) (release func(), err error) {
	var held []*flock.Flock
	release = func() {
		for _, lock := range held {
			_ = lock.Close() // The file stays, so that all processes always lock the same one.
		}
	}
	dir := filepath.Join(s.StateDir, "guards")
	if err := makeFolder(dir); err != nil {
		return release, err
	}
	for _, name := range names {
		digest := sha256.Sum256([]byte(name))
		lock := flock.New(filepath.Join(dir, fmt.Sprintf("%x.lock", digest[:8])))
		free, err := lock.TryLock()
		if !free {
			release()
			return release, cmp.Or(writeError(lock.Path(), err), ErrClaimed)
		}
		held = append(held, lock)
	}
	return release, nil
}
