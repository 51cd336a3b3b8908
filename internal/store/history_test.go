package store

import (
	"os"
	"testing"
)

func TestRecordFinishAmend(t *testing.T) {
	s := storeIn(t.TempDir())
	want := Entry{Number: 40, Time: sampleTime(), Outcome: "unknown", Writes: sampleWrites(t, "")}
	expect := func() {
		t.Helper()
		got, err := s.Entry(1)
		must(t, err)
		wantEqual(t, want, got)
	}
	r, err := s.Record(want)
	must(t, err)
	wantEqual(t, 1, r.Number())
	want.Number = 1
	expect()

	must(t, s.Amend(1, func(e *Entry) { e.Number, e.Confirmation = 7, "pending" }))
	must(t, r.Finish(func(e *Entry) { e.Outcome = "applied" }))
	want.Outcome, want.Confirmation = "applied", "pending"
	expect()

	wantError(t, s.Amend(2, func(*Entry) {}), "no history entry 2")
	wantEqual(t, []string{".lock", "000001.json"}, namesIn(t, s.historyDir()))
}

func TestDamagedEntryHidesNoOtherAndKeepsItsNumber(t *testing.T) {
	for content, cause := range map[string]string{
		`{"version": 1, "num`:                          "unexpected end",
		`{"version": 2}`:                               "upgrade spsauth",
		`{"version": 1, "number": 1}`:                  `calls for "number": 3`,
		`{"version": 1, "number": 3, "time": "today"}`: ":1:37:",
	} {
		s := storeIn(t.TempDir())
		record := func() int {
			r, err := s.Record(Entry{})
			must(t, err)
			must(t, r.Finish(func(*Entry) {}))
			return r.Number()
		}
		record()
		record()
		path := s.entryPath(3)
		writeFile(t, path, content)

		entries, unreadable, err := s.History()
		must(t, err)
		wantEqual(t, []Entry{{Number: 2}, {Number: 1}}, entries)
		wantEqual(t, 1, len(unreadable))
		wantError(t, unreadable[0], path, cause)
		wantError(t, s.Amend(3, func(*Entry) {}), path, cause)
		wantEqual(t, content, contentOf(t, path))

		must(t, os.Rename(path, path+".damaged"))
		wantEqual(t, 4, record())
		_, unreadable, err = s.History()
		must(t, err)
		wantEqual(t, nil, unreadable)
	}
}
