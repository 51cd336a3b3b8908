//go:build unix

package store

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// A limit on file size stands in for a full disk. It binds a whole process, hence the child.
func TestFailedWritesLoseNothing(t *testing.T) {
	s, isChild := sharedStore(t)
	if !isChild {
		startChild(t, s).finish(t)
		return
	}
	awaitParent()
	must(t, s.AddProfile(Profile{Name: "kept"}, false))
	profiles := contentOf(t, s.profilesPath())
	f := s.NewDraft(origin)
	must(t, f.Save(Draft{Message: "kept"}))

	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1024, Max: limit.Max}))
	defer func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)) }()
	long := strings.Repeat("x", 2048)

	wantError(t, s.AddProfile(Profile{Name: long}, false), "cannot write", "profiles.json", "free space")
	wantEqual(t, profiles, contentOf(t, s.profilesPath()))
	wantEqual(t, []string{".lock", "profiles.json"}, namesIn(t, s.ConfigDir))

	wantError(t, f.Save(Draft{Message: long}), "free space")
	f.Close()
	_, d := adopt(t, s)
	wantEqual(t, "kept", d.Message)

	// The entry itself would fit; the space for finishing it does not.
	_, err := s.Record(Entry{})
	wantError(t, err, s.entryPath(1), "free space")
	wantEqual(t, []string{".lock"}, namesIn(t, s.historyDir()))
}

func TestFinishWritesIntoTheReservedFile(t *testing.T) {
	s := storeIn(t.TempDir())
	r, err := s.Record(Entry{Writes: sampleWrites(t, "")})
	must(t, err)
	reserved, err := os.Stat(s.entryPath(1) + reserveSuffix)
	must(t, err)
	must(t, r.Finish(func(e *Entry) { e.Writes = append(e.Writes, e.Writes...) }))
	finished, err := os.Stat(s.entryPath(1))
	must(t, err)
	if !os.SameFile(reserved, finished) || finished.Size() > reserved.Size() {
		t.Errorf("Finish took new space: %d bytes, %d reserved", finished.Size(), reserved.Size())
	}
}

func TestLinkedProfilesStayLinked(t *testing.T) {
	s := storeIn(t.TempDir())
	target := filepath.Join(t.TempDir(), "dotfile.json")
	writeFile(t, target, `{"version": 1}`)
	must(t, makeFolder(s.ConfigDir))
	must(t, os.Symlink(target, s.profilesPath()))
	must(t, s.AddProfile(Profile{Name: "prod"}, false))
	wantEqual(t, true, strings.Contains(contentOf(t, target), `"prod"`))
}
