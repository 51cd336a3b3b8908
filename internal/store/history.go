package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spsauth/spsauth/model"
)

const (
	entryDigits   = 6 // the fewest in a file's name
	reserveSuffix = ".reserved"

	// reserveSlack is the room for growth that Finish has, beyond twice the recorded entry's size.
	reserveSlack = 64 << 10
)

// Write is one resource before and after. An absent Before is a creation, an absent After a
// deletion. Secrets are stored as markers and come back empty.
type Write struct {
	Resource string       `json:"resource"`
	Before   model.Value  `json:"before,omitzero"`
	After    model.Value  `json:"after,omitzero"`
	Retype   []model.Path `json:"retype,omitempty"` // secrets written in place whose text changed

	Names map[string]string `json:"names,omitempty"` // of the objects that the documents refer to, by resource
}

// Entry is one commit in the history.
type Entry struct {
	Number       int       `json:"number"`
	Time         time.Time `json:"time"`
	User         string    `json:"user,omitempty"`
	Origin       string    `json:"origin,omitempty"`
	Appliance    string    `json:"appliance,omitempty"`
	Message      string    `json:"message,omitempty"`
	Outcome      string    `json:"outcome,omitempty"`
	Reverts      int       `json:"reverts,omitempty"`      // the number of the entry that this one undoes
	Confirmation string    `json:"confirmation,omitempty"` // free text, such as "pending"
	Writes       []Write   `json:"writes,omitempty"`
}

type entryFile struct {
	header
	Entry
	numberInName int // the number in the file's name
}

func (f *entryFile) verify() (model.Path, error) {
	if f.Number != f.numberInName {
		return model.Path{"number"}, fmt.Errorf(`its name calls for "number": %d`, f.numberInName)
	}
	return nil, nil
}

func entryName(number int) string { return fmt.Sprintf("%0*d.json", entryDigits, number) }

// entryNumber returns the number that a file's name starts with, or 0. Any such file keeps its
// number taken, a damaged entry that was renamed included.
func entryNumber(name string) int {
	digits, _, _ := strings.Cut(name, ".")
	number, err := strconv.ParseUint(digits, 10, 30)
	if err != nil {
		return 0
	}
	return int(number)
}

func (s Store) historyDir() string { return filepath.Join(s.StateDir, "history") }

func (s Store) entryPath(number int) string { return filepath.Join(s.historyDir(), entryName(number)) }

// Recording is an entry whose commit is under way.
type Recording struct {
	store  Store
	number int
}

// Record gives e the next number and writes it durably. It also reserves the space for
// [Recording.Finish], so that a full disk shows here, before the commit. A failure leaves no entry.
func (s Store) Record(e Entry) (*Recording, error) {
	err := locked(s.historyDir(), func() error {
		e.Number = 1
		err := s.eachHistoryName(func(name string) { e.Number = max(e.Number, entryNumber(name)+1) })
		if err != nil {
			return err
		}
		path := s.entryPath(e.Number)
		file := &entryFile{Entry: e}
		err = writeError(path, reserve(path+reserveSuffix, file))
		if err == nil {
			err = save(path, file)
		}
		if err != nil {
			_ = os.Remove(path + reserveSuffix)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return &Recording{store: s, number: e.Number}, nil
}

// reserve writes random bytes, because a file system may store zeros in no space at all.
func reserve(path string, file *entryFile) error {
	data, err := encode(file)
	if err != nil {
		return err
	}
	filler := make([]byte, 2*len(data)+reserveSlack)
	_, _ = rand.Read(filler) // documented never to fail
	return overwrite(path, filler)
}

// Number returns the entry's number.
func (r *Recording) Number() int { return r.number }

// Finish is [Store.Amend] in the space that was reserved, which it gives up.
func (r *Recording) Finish(change func(*Entry)) error {
	return r.store.rewrite(r.number, reserveSuffix, change)
}

// Amend changes an entry, all but its number. The history is locked while change runs.
func (s Store) Amend(number int, change func(*Entry)) error {
	return s.rewrite(number, tempSuffix, change)
}

// rewrite changes an entry by way of a second file, whose name ends in suffix.
func (s Store) rewrite(number int, suffix string, change func(*Entry)) error {
	return locked(s.historyDir(), func() error {
		path := s.entryPath(number)
		e, err := s.Entry(number)
		if err != nil {
			_ = os.Remove(path + suffix)
			return err
		}
		change(&e)
		e.Number = number
		return saveThrough(path+suffix, path, &entryFile{Entry: e})
	})
}

// ErrNoEntry means that no entry has the number that was asked for.
var ErrNoEntry = errors.New("there is no history entry")

// Entry returns the entry with that number.
func (s Store) Entry(number int) (Entry, error) {
	f := entryFile{numberInName: number}
	found, err := load(s.entryPath(number), &f)
	if err != nil {
		return Entry{}, err
	}
	if !found {
		return Entry{}, fmt.Errorf("%w %d: spsauth history lists the entries", ErrNoEntry, number)
	}
	return f.Entry, nil
}

// Rewritten returns a function that reports whether an entry may have changed since its last call.
// It spares whoever polls an entry the reading of it, which takes long if it has thousands of writes.
func (s Store) Rewritten(number int) func() bool {
	const alwaysReadBelow = 256 << 10 // bytes
	var last os.FileInfo
	return func() bool {
		was := last
		last, _ = os.Stat(s.entryPath(number))
		if was == nil || last == nil || last.Size() < alwaysReadBelow {
			return true
		}
		return last.Size() != was.Size() || !last.ModTime().Equal(was.ModTime())
	}
}
