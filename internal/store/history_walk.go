package store

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

// Place is where an entry was made. spsauth never changes that of an entry.
type Place struct {
	Origin    string `json:"origin"`
	Appliance string `json:"appliance"`
}

// Place returns where the entry was made.
func (e Entry) Place() Place { return Place{Origin: e.Origin, Appliance: e.Appliance} }

// Walk gives entries newest first, and reads each only when it gets there. For a file that cannot be
// read it gives an error, and goes on.
type Walk = iter.Seq2[Entry, error]

// Entries walks the entries that were made in a wanted place or, if wanted is nil, all of them.
// It goes by the files themselves, never by the index.
func (s Store) Entries(wanted func(Place) bool) (Walk, error) {
	numbers, err := s.entryNumbers()
	return s.walk(numbers, wanted), err
}

// History reads every entry, newest first, and returns an error for each one that cannot be read.
func (s Store) History() (entries []Entry, unreadable []error, err error) {
	walk, err := s.Entries(nil)
	for entry, err := range walk {
		if err != nil {
			unreadable = append(unreadable, err)
		} else {
			entries = append(entries, entry)
		}
	}
	return entries, unreadable, err
}

// walk takes numbers in rising order.
func (s Store) walk(numbers []int, wanted func(Place) bool) Walk {
	return func(yield func(Entry, error) bool) {
		for _, number := range slices.Backward(numbers) {
			if wanted != nil {
				head, ok := s.headOf(number)
				if ok && !wanted(head.Place) {
					continue
				}
			}
			if !yield(s.Entry(number)) {
				return
			}
		}
	}
}

// head is what identifies an entry.
type head struct {
	Place
	Time time.Time `json:"time"`
}

// headOf reads an entry's head, without the cost of checking and building its documents.
func (s Store) headOf(number int) (head, bool) {
	var file struct {
		header
		head
	}
	data, err := robustio.ReadFile(s.entryPath(number))
	if err == nil && json.Unmarshal(data, &file) == nil && file.Version == firstVersion && file.Origin != "" {
		return file.head, true
	}
	entry, err := s.Entry(number) // It may be in UTF-16.
	return head{Place: entry.Place(), Time: entry.Time}, err == nil
}

// entryNumbers returns the numbers of the entries in rising order.
func (s Store) entryNumbers() ([]int, error) {
	var numbers []int
	err := s.eachHistoryName(func(name string) {
		digits, isJSON := strings.CutSuffix(name, ".json")
		padded := len(digits) == entryDigits || len(digits) > entryDigits && digits[0] != '0'
		number := entryNumber(name)
		if isJSON && padded && number > 0 && !strings.Contains(digits, ".") {
			numbers = append(numbers, number)
		}
	})
	slices.Sort(numbers)
	return numbers, err
}

// eachHistoryName visits the names in the history's folder, in no order. A missing folder is empty.
func (s Store) eachHistoryName(visit func(name string)) error {
	const batch = 1024
	if !filepath.IsAbs(s.historyDir()) {
		return nil
	}
	dir, err := os.Open(s.historyDir())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return readError(s.historyDir(), err)
	}
	defer dir.Close()
	for {
		names, err := dir.Readdirnames(batch)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return readError(s.historyDir(), err)
		}
		for _, name := range names {
			visit(name)
		}
	}
}
