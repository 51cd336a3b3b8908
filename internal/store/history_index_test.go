package store

import (
	"os"
	"slices"
	"testing"
	"time"
)

const otherOrigin = "https://sps2.example.com"

// plant writes entries as any spsauth does, without a word to the index.
func plant(t *testing.T, s Store, from, to int, at string, when time.Time) {
	t.Helper()
	must(t, makeFolder(s.historyDir()))
	for number := from; number <= to; number++ {
		data, err := encode(&entryFile{Entry: Entry{Number: number, Time: when, Origin: at}})
		must(t, err)
		writeFile(t, s.entryPath(number), string(data))
	}
}

// indexedStore has entries 1 and 2 of origin, 98 of another after them, and a stored index.
func indexedStore(t *testing.T) Store {
	s := storeIn(t.TempDir())
	plant(t, s, 1, 2, origin, sampleTime())
	plant(t, s, 3, 100, otherOrigin, sampleTime())
	wantEqual(t, []int{2, 1}, indexedNumbers(s))
	wantEqual(t, 2, len(s.storedIndex().Places))
	return s
}

// rest makes the history's folder look as if it had last changed long ago, always at the same time.
func rest(t *testing.T, s Store) {
	t.Helper()
	longAgo := time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC)
	must(t, os.Chtimes(s.historyDir(), longAgo, longAgo))
}

// restedStore is an indexedStore whose index was stored while the folder was at rest.
func restedStore(t *testing.T) Store {
	s := indexedStore(t)
	rest(t, s)
	wantEqual(t, []int{2, 1}, indexedNumbers(s))
	wantEqual(t, false, s.storedIndex().FolderTime.IsZero())
	return s
}

func indexedNumbers(s Store) (numbers []int) {
	for entry, err := range s.Index().Entries(func(p Place) bool { return p.Origin == origin }) {
		if err == nil {
			numbers = append(numbers, entry.Number)
		}
	}
	return numbers
}

func TestTheIndexSparesTheReadingOfOtherAppliancesEntries(t *testing.T) {
	s := indexedStore(t)
	plant(t, s, 50, 50, origin, sampleTime()) // Only opening the file would show this.
	wantEqual(t, []int{2, 1}, indexedNumbers(s))

	walk, err := s.Entries(func(p Place) bool { return p.Origin == origin })
	must(t, err)
	var numbers []int
	for entry, err := range walk {
		must(t, err)
		numbers = append(numbers, entry.Number)
	}
	wantEqual(t, []int{50, 2, 1}, numbers)
}

func TestTheIndexFollowsTheFolder(t *testing.T) {
	later := sampleTime().Add(time.Hour)
	for name, c := range map[string]struct {
		change func(*testing.T, Store)
		want   []int
	}{
		"added":   {func(t *testing.T, s Store) { plant(t, s, 105, 105, origin, later) }, []int{105, 2, 1}},
		"removed": {func(t *testing.T, s Store) { must(t, os.Remove(s.entryPath(2))) }, []int{1}},
		"damaged": {func(t *testing.T, s Store) { writeFile(t, s.entryPath(2), "{") }, []int{1}},
		"numbers given out again": {
			func(t *testing.T, s Store) { plant(t, s, 99, 100, origin, later) }, []int{100, 99, 2, 1},
		},
		"begun afresh": {func(t *testing.T, s Store) {
			must(t, os.RemoveAll(s.historyDir()))
			plant(t, s, 1, 3, origin, later)
		}, []int{3, 2, 1}},
		"damaged index": {func(t *testing.T, s Store) { writeFile(t, s.indexPath(), `{"vers`) }, []int{2, 1}},
		"index cannot be written": {func(t *testing.T, s Store) {
			must(t, os.Remove(s.indexPath()))
			must(t, os.Mkdir(s.indexPath(), 0o700))
		}, []int{2, 1}},
	} {
		for state, prepare := range map[string]func(*testing.T) Store{"busy": indexedStore, "at rest": restedStore} {
			t.Run(name+", "+state, func(t *testing.T) {
				s := prepare(t)
				c.change(t, s)
				wantEqual(t, c.want, indexedNumbers(s))
				wantEqual(t, c.want, indexedNumbers(s))
				wantEqual(t, []string{"history", "history-index.json"}, namesIn(t, s.StateDir))
			})
		}
	}
}

func TestAFolderAtRestIsNotListed(t *testing.T) {
	s := restedStore(t)
	plant(t, s, 105, 105, origin, sampleTime()) // Only a listing would show this.
	rest(t, s)
	wantEqual(t, []int{2, 1}, indexedNumbers(s))
}

func TestANewEntryIsFoundWhereAFolderKeepsNoTime(t *testing.T) {
	s := restedStore(t)
	plant(t, s, 101, 101, origin, sampleTime())
	rest(t, s)
	wantEqual(t, []int{101, 2, 1}, indexedNumbers(s))
}

func TestAnEntryThatIsMendedInPlaceIsFound(t *testing.T) {
	s := indexedStore(t)
	writeFile(t, s.entryPath(101), "{")
	plant(t, s, 102, 102, otherOrigin, sampleTime())
	rest(t, s)
	wantEqual(t, []int{2, 1}, indexedNumbers(s))

	plant(t, s, 101, 101, origin, sampleTime())
	rest(t, s)
	wantEqual(t, []int{101, 2, 1}, indexedNumbers(s))
}

func TestAWalkReadsOnlyAsFarAsItGoes(t *testing.T) {
	s := indexedStore(t)
	walk, err := s.Entries(nil)
	must(t, err)
	var messages []string
	for entry, err := range walk {
		must(t, err)
		messages = append(messages, entry.Message)
		if slices.Contains(messages, "late") {
			break
		}
		must(t, s.Amend(entry.Number-1, func(e *Entry) { e.Message = "late" }))
	}
	wantEqual(t, []string{"", "late"}, messages)
}
