package store

import (
	"encoding/json"
	"errors"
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

	Places []indexedPlace `json:"places"`
}

type indexedPlace struct {
	Place
	Numbers []int `json:"numbers"`
}

func (s Store) indexPath() string { return filepath.Join(s.StateDir, "history-index.json") }

// Index returns the index of the history as it is now. It leaves out what cannot be read.
func (s Store) Index() Index {
	index := Index{store: s, numbers: map[Place][]int{}}
	numbers, _ := s.entryNumbers() // Store.Entries reports a folder that cannot be read.
	if len(numbers) == 0 {
		return index
	}
	stored := s.storedPlaces()
	placeAt := make([]*Place, len(numbers))
	for i := range stored {
		for _, number := range stored[i].Numbers {
			if at, ok := slices.BinarySearch(numbers, number); ok {
				placeAt[at] = &stored[i].Place
			}
		}
	}
	learnt := 0
	highest := 0
	for at, number := range numbers {
		if placeAt[at] == nil {
			head, ok := s.headOf(number)
			if !ok {
				continue
			}
			placeAt[at] = &head.Place
			learnt++
		}
		index.numbers[*placeAt[at]] = append(index.numbers[*placeAt[at]], number)
		highest = number
	}
	if learnt >= indexAfter {
		index.save(highest)
	}
	return index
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

// storedPlaces returns what the stored index says, or nothing if it cannot be relied on.
func (s Store) storedPlaces() []indexedPlace {
	var file indexFile
	data, err := robustio.ReadFile(s.indexPath())
	if err != nil || json.Unmarshal(data, &file) != nil || file.Version != firstVersion {
		return nil
	}
	highest, ok := s.headOf(file.Highest)
	if !ok || !highest.Time.Equal(file.HighestTime) {
		return nil
	}
	return file.Places
}

// save neither locks nor syncs, and may fail: the only harm is that the entries are read again.
func (x Index) save(highest int) {
	head, ok := x.store.headOf(highest)
	if !ok {
		return
	}
	file := indexFile{Highest: highest, HighestTime: head.Time}
	file.stamp()
	for place, numbers := range x.numbers {
		file.Places = append(file.Places, indexedPlace{Place: place, Numbers: numbers})
	}
	temp, err := os.CreateTemp(x.store.StateDir, "history-index-*"+tempSuffix)
	if err != nil {
		return
	}
	err = errors.Join(json.NewEncoder(temp).Encode(file), temp.Close())
	if err != nil || robustio.Rename(temp.Name(), x.store.indexPath()) != nil {
		_ = os.Remove(temp.Name())
	}
}
