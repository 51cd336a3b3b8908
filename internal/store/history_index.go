package store

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

// indexAfter is how many entries the stored index may lack before it is written again. A history
// shorter than that has none.
const indexAfter = 32

// restAfter is how long the history's folder must have been left alone before its time is relied on.
// Some file systems give the same time to changes that are up to two seconds apart.
const restAfter = 2 * time.Second

// Index knows which entries were made in which place, so that one appliance's newest can be read
// without opening any other's. It holds nothing else: what became of an entry is always read from its
// file. It is safe for concurrent use.
//
// It does not notice a place that was edited by hand, so it must not choose an entry to act on.
type Index struct {
	store   Store
	numbers map[Place][]int // in rising order
}

// indexFile is a cache. One that is missing, damaged or outdated is made again from the entries.
type indexFile struct {
	header

	// A number is given out again only after the highest entry has been removed. So while that entry
	// is still the same, the lower numbers mean what they did.
	Highest     int       `json:"highest"`
	HighestTime time.Time `json:"highest_time"`

	// FolderTime is the time of the folder's last change. It is set only if the folder was at rest,
	// and every entry in it could be read.
	FolderTime time.Time `json:"folder_time,omitzero"`

	Places []indexedPlace `json:"places"`
}

type indexedPlace struct {
	Place
	Numbers []int `json:"numbers"`
}

func (s Store) indexPath() string { return filepath.Join(s.StateDir, "history-index.json") }

// Index returns the index of the history as it is now. It leaves out what cannot be read.
func (s Store) Index() Index {
	stored := s.storedIndex()
	folderTime := s.folderTimeAtRest() // Taken first, so that a change during the listing outdates it.
	if s.isCurrent(stored, folderTime) {
		index := Index{store: s, numbers: map[Place][]int{}}
		for _, place := range stored.Places {
			index.numbers[place.Place] = place.Numbers
		}
		return index
	}

	numbers, err := s.entryNumbers() // Store.Entries reports a folder that cannot be read.
	index, learnt, complete := s.indexOf(numbers, stored.Places)
	if err != nil || !complete {
		folderTime = time.Time{}
	}
	sparesListing := !folderTime.IsZero() && len(numbers) >= indexAfter
	if learnt >= indexAfter || sparesListing {
		index.save(folderTime)
	}
	return index
}

// folderTimeAtRest returns when the history's folder last changed. It is zero if that was only just now.
func (s Store) folderTimeAtRest() time.Time {
	folder, err := os.Stat(s.historyDir())
	if err != nil || time.Since(folder.ModTime()) < restAfter {
		return time.Time{}
	}
	return folder.ModTime()
}

// isCurrent reports whether no entry has come or gone since the index was stored.
// Not every file system keeps a folder's time, so it also looks for the entry that would come next.
func (s Store) isCurrent(stored indexFile, folderTime time.Time) bool {
	if folderTime.IsZero() || !folderTime.Equal(stored.FolderTime) {
		return false
	}
	_, err := os.Stat(s.entryPath(stored.Highest + 1))
	return errors.Is(err, fs.ErrNotExist)
}

// indexOf finds the place of each entry, and opens only those that the known places lack.
// It returns how many it learnt that way, and whether all could be read.
func (s Store) indexOf(numbers []int, known []indexedPlace) (index Index, learnt int, complete bool) {
	placeAt := make([]*Place, len(numbers))
	for i := range known {
		for _, number := range known[i].Numbers {
			if at, ok := slices.BinarySearch(numbers, number); ok {
				placeAt[at] = &known[i].Place
			}
		}
	}
	index = Index{store: s, numbers: map[Place][]int{}}
	complete = true
	for at, number := range numbers {
		if placeAt[at] == nil {
			head, ok := s.headOf(number)
			if !ok {
				complete = false
				continue
			}
			placeAt[at] = &head.Place
			learnt++
		}
		index.numbers[*placeAt[at]] = append(index.numbers[*placeAt[at]], number)
	}
	return index, learnt, complete
}

// Places lists where entries were made, in no order.
func (x Index) Places() []Place { return slices.Collect(maps.Keys(x.numbers)) }

// Entries walks the entries that were made in a wanted place. It passes over those that cannot be read.
func (x Index) Entries(wanted func(Place) bool) Walk {
	var numbers []int
	for place, there := range x.numbers {
		if wanted(place) {
			numbers = append(numbers, there...)
		}
	}
	slices.Sort(numbers)
	return func(yield func(Entry, error) bool) {
		for entry, err := range x.store.walk(numbers, nil) {
			if err == nil && wanted(entry.Place()) && !yield(entry, nil) {
				return
			}
		}
	}
}

// storedIndex returns the stored index, or an empty one if it cannot be relied on.
func (s Store) storedIndex() indexFile {
	if !filepath.IsAbs(s.StateDir) {
		return indexFile{}
	}
	var file indexFile
	data, err := robustio.ReadFile(s.indexPath())
	if err != nil || json.Unmarshal(data, &file) != nil || file.Version != firstVersion {
		return indexFile{}
	}
	highest, ok := s.headOf(file.Highest)
	if !ok || !highest.Time.Equal(file.HighestTime) {
		return indexFile{}
	}
	return file
}

// save neither locks nor syncs, and may fail: the only harm is that the entries are read again.
func (x Index) save(folderTime time.Time) {
	file := indexFile{FolderTime: folderTime}
	file.stamp()
	for place, numbers := range x.numbers {
		file.Places = append(file.Places, indexedPlace{Place: place, Numbers: numbers})
		file.Highest = max(file.Highest, slices.Max(numbers))
	}
	head, ok := x.store.headOf(file.Highest)
	if !ok {
		return
	}
	file.HighestTime = head.Time
	temp, err := os.CreateTemp(x.store.StateDir, "history-index-*"+tempSuffix)
	if err != nil {
		return
	}
	err = errors.Join(json.NewEncoder(temp).Encode(file), temp.Close())
	if err != nil || robustio.Rename(temp.Name(), x.store.indexPath()) != nil {
		_ = os.Remove(temp.Name())
	}
}
