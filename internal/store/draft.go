package store

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

var errReleased = errors.New("the draft's file was released and may be another editor's now: start a new draft")

// Draft is an editor's uncommitted work. In each write, Before is live as it was and After the draft.
type Draft struct {
	Time    time.Time `json:"time"`
	Origin  string    `json:"origin,omitempty"`
	User    string    `json:"user,omitempty"`
	Message string    `json:"message,omitempty"`
	Writes  []Write   `json:"writes,omitempty"`

	// These need version 2 of the format.
	Appliance string `json:"appliance,omitempty"` // its name, if that is known
	Reverts   int    `json:"reverts,omitempty"`   // the history entry that the draft began by undoing
	Foreign   string `json:"foreign,omitempty"`   // why its edits may be meant for another appliance
}

const draftVersion = 2

type draftContent struct {
	header
	Draft
}

func (*draftContent) newestVersion() int { return draftVersion }

// stamp gives the lowest version that has the draft's keys, so that an earlier release can read what it may.
func (c *draftContent) stamp() {
	c.Version = firstVersion
	if c.Appliance != "" || c.Reverts != 0 || c.Foreign != "" {
		c.Version = draftVersion
	}
}

// DraftFile is where one editor keeps its draft, under a lock that dies with the process. It is
// safe for concurrent use.
//
// The lock is a file beside the draft, removed only once the draft is gone. No name is used again
// after that, so two processes that lock different files of one name have no draft to share.
type DraftFile struct {
	dir, prefix string

	mu       sync.Mutex
	path     string       // "" while nothing is held
	lock     *flock.Flock // guards path
	released bool
}

// NewDraft returns a place for a draft for that origin. It does no I/O until the first Save.
func (s Store) NewDraft(origin string) *DraftFile {
	digest := sha256.Sum256([]byte(origin))
	return &DraftFile{dir: filepath.Join(s.StateDir, "drafts"), prefix: fmt.Sprintf("%x-", digest[:8])}
}

// AbandonedDraft returns the newest draft for an origin that no running process holds, now held by
// the caller; f is nil if there is none. A draft for which own is true goes before any other.
// It also reports that origin's drafts that cannot be read.
func (s Store) AbandonedDraft(origin string, own func(Draft) bool) (f *DraftFile, d Draft, unreadable []error) {
	f = s.NewDraft(origin)
	paths, unreadable := f.bestFirst(own)
	for _, path := range paths {
		held, err := f.tryLock(path)
		if err != nil {
			unreadable = append(unreadable, err)
		}
		if !held {
			continue
		}
		// Its editor may have saved or discarded it since the listing.
		var content draftContent
		found, err := load(path, &content)
		switch {
		case found:
			return f, content.Draft, unreadable
		case err != nil:
			unreadable = append(unreadable, err)
			f.unlock()
		default:
			f.cleanUp()
		}
	}
	return nil, Draft{}, unreadable
}

// bestFirst lists the readable drafts for f's origin, whether or not they are held: the own ones and then
// the others, each newest first.
func (f *DraftFile) bestFirst(own func(Draft) bool) (paths []string, unreadable []error) {
	names, err := list(f.dir)
	if err != nil {
		return nil, []error{err}
	}
	saved := map[string]time.Time{}
	var others []string
	for _, name := range names {
		if !strings.HasPrefix(name, f.prefix) || filepath.Ext(name) != ".json" {
			continue
		}
		path := filepath.Join(f.dir, name)
		var content draftContent
		found, err := load(path, &content)
		saved[path] = content.Time
		switch {
		case err != nil:
			unreadable = append(unreadable, err)
		case found && own(content.Draft):
			paths = append(paths, path)
		case found:
			others = append(others, path)
		}
	}
	newestFirst := func(a, b string) int { return saved[b].Compare(saved[a]) }
	slices.SortStableFunc(paths, newestFirst)
	slices.SortStableFunc(others, newestFirst)
	return append(paths, others...), unreadable
}

func (f *DraftFile) tryLock(path string) (bool, error) {
	lock := flock.New(path + ".lock")
	held, err := lock.TryLock()
	if held {
		f.path, f.lock = path, lock
	}
	return held, writeError(lock.Path(), err)
}

func (f *DraftFile) unlock() {
	_ = f.lock.Close()
	f.path, f.lock = "", nil
}

// cleanUp removes what is left of a draft that is gone. Windows cannot remove a lock file that is open.
func (f *DraftFile) cleanUp() {
	path, lock := f.path, f.lock.Path()
	f.unlock()
	_ = os.Remove(path + tempSuffix)
	_ = os.Remove(lock)
}

// Save replaces the stored draft with d, or leaves it as it was. It fails after Close.
func (f *DraftFile) Save(d Draft) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.released {
		return errReleased
	}
	for f.path == "" {
		if err := makeFolder(f.dir); err != nil {
			return err
		}
		name := f.prefix + strings.ToLower(rand.Text()) + ".json"
		if _, err := f.tryLock(filepath.Join(f.dir, name)); err != nil {
			return err
		}
	}
	return save(f.path, &draftContent{Draft: d})
}

// Discard removes the stored draft, if there is one. Save may follow. It fails after Close.
func (f *DraftFile) Discard() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.released {
		return errReleased
	}
	if f.path == "" {
		return nil
	}
	if err := os.Remove(f.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return writeError(f.path, err)
	}
	f.cleanUp()
	return nil
}

// Close releases the draft and leaves its file for [Store.AbandonedDraft] to find.
func (f *DraftFile) Close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.released = true
	if f.path != "" {
		f.unlock()
	}
}
