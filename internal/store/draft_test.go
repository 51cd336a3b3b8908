package store

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

func abandon(t *testing.T, s Store, d Draft) {
	t.Helper()
	f := s.NewDraft(d.Origin)
	must(t, f.Save(d))
	f.Close()
}

func TestAbandonedDraftsComeBackNewestFirstAndOnce(t *testing.T) {
	s := storeIn(t.TempDir())
	at := func(hour time.Duration) Draft { return Draft{Origin: origin, Time: sampleTime().Add(hour * time.Hour)} }
	for _, hour := range []time.Duration{2, 3, 1} {
		abandon(t, s, at(hour))
	}
	abandon(t, s, Draft{Origin: origin + ":8443", Time: at(4).Time})
	running := s.NewDraft(origin)
	defer running.Close()
	must(t, running.Save(at(5)))

	for _, hour := range []time.Duration{3, 2, 1} {
		_, d := adopt(t, s)
		wantEqual(t, at(hour), d)
	}
	wantNoDraft(t, s)
}

func TestDiscardLeavesNothingAndSaveMayFollow(t *testing.T) {
	s := storeIn(t.TempDir())
	abandon(t, s, Draft{Origin: origin})
	f, _ := adopt(t, s)
	must(t, f.Save(Draft{Message: "edited"}))
	must(t, f.Discard())
	wantEqual(t, []string{}, namesIn(t, f.dir))

	must(t, f.Save(Draft{Message: "again"}))
	wantNoDraft(t, s)
	f.Close()
	wantError(t, f.Save(Draft{Message: "late"}), "released")
	wantError(t, f.Discard(), "released")
	_, d := adopt(t, s)
	wantEqual(t, "again", d.Message)
}

func TestDamagedDraftHidesNoOther(t *testing.T) {
	s := storeIn(t.TempDir())
	own := s.NewDraft(origin)
	path := filepath.Join(own.dir, own.prefix+"x.json")
	writeFile(t, path, "{")
	abandon(t, s, Draft{Origin: origin, Message: "sound"})

	f, d, unreadable := s.AbandonedDraft(origin, anyDraft)
	wantEqual(t, "sound", d.Message)
	wantEqual(t, 1, len(unreadable))
	wantError(t, unreadable[0], path, "damaged")
	must(t, f.Discard())
	wantEqual(t, "{", contentOf(t, path))
}

func TestDraftFileFromSeveralGoroutines(t *testing.T) {
	f := storeIn(t.TempDir()).NewDraft(origin)
	errs := make([]error, 8)
	var group sync.WaitGroup
	for i := range errs {
		group.Go(func() { errs[i] = errors.Join(f.Save(Draft{}), f.Discard()) })
	}
	group.Wait()
	must(t, errors.Join(errs...))
	wantEqual(t, []string{}, namesIn(t, f.dir))
}

func TestOwnDraftsComeBeforeNewerOnes(t *testing.T) {
	s := storeIn(t.TempDir())
	abandon(t, s, Draft{Origin: origin, Appliance: "sps1", Time: sampleTime()})
	abandon(t, s, Draft{Origin: origin, Appliance: "sps2", Time: sampleTime().Add(time.Hour)})
	for _, name := range []string{"sps1", "sps2"} {
		f, d, _ := s.AbandonedDraft(origin, func(d Draft) bool { return d.Appliance == "sps1" })
		wantEqual(t, name, d.Appliance)
		t.Cleanup(f.Close)
	}
}

func TestDraftOfVersion2OpensAndIsWrittenAlike(t *testing.T) {
	root := t.TempDir()
	must(t, os.CopyFS(root, os.DirFS("testdata/v2")))
	f, d := adopt(t, storeIn(root))
	wantEqual(t, "sps1", d.Appliance)
	wantEqual(t, 2, d.Reverts)
	wantEqual(t, "Entry 2 was made on sps2.", d.Foreign)

	sample := strings.ReplaceAll(contentOf(t, f.path), "\r", "")
	must(t, f.Save(d))
	wantEqual(t, sample, contentOf(t, f.path))

	must(t, f.Save(Draft{Origin: origin}))
	wantEqual(t, true, strings.Contains(contentOf(t, f.path), `"version": 1`))
}

func TestEachKindOfFileHasItsOwnNewestVersion(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.json")
	writeFile(t, path, `{"version": 2}`)
	_, err := load(path, &pinFile{})
	wantError(t, err, "has format version 2", "reads version 1:")

	writeFile(t, path, `{"version": 3}`)
	_, err = load(path, &draftContent{})
	wantError(t, err, "has format version 3", "reads versions 1 to 2:")
}
