package store

import (
	"os"

	"github.com/gofrs/flock"
)

func (s Store) watchPath(number int) string { return s.entryPath(number) + ".lock" }

// Watch marks an entry as being looked after by this process, until release or its death. If that
// fails, others only take the entry for abandoned too early.
func (s Store) Watch(number int) (release func()) {
	lock := flock.New(s.watchPath(number))
	if held, _ := lock.TryLock(); !held {
		return func() {}
	}
	return func() {
		_ = lock.Close()
		_ = os.Remove(lock.Path())
	}
}

// Watched reports whether a running process is looking after an entry.
func (s Store) Watched(number int) bool {
	lock := flock.New(s.watchPath(number), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return err == nil && !free
}
