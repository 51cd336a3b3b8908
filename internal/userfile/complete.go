package userfile

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	maxListed  = 20000                  // a larger folder is not completed
	listWait   = 250 * time.Millisecond // the longest that one folder may hold up the typing
	listExpiry = 3 * time.Second
)

// Completer completes paths while they are typed. The zero value is ready for use, by one goroutine.
// It remembers the last folder, so that one which hangs is waited for once and not on every key.
type Completer struct {
	last *listing
}

// listing is the reading of one folder.
type listing struct {
	folder  string
	started time.Time
	done    chan struct{}
	names   []string // may be read once done is closed
}

// Complete returns the paths that start with typed, in order and spelled as typed is, with its ~.
// A folder's path ends in a separator. Hidden files are left out until their dot is typed.
// There are none for an empty text, or in a folder that is too slow, too large or unreadable.
func (c *Completer) Complete(typed string) []string {
	switch typed {
	case "":
		return nil
	case "~":
		return []string{"~" + string(filepath.Separator)}
	}
	folder, start := filepath.Split(typed)
	var paths []string
	for _, name := range c.namesIn(folder, list) {
		if strings.HasPrefix(name, start) && (start != "" || name[0] != '.') {
			paths = append(paths, folder+name)
		}
	}
	return paths
}

func (c *Completer) namesIn(folder string, read func(folder string) []string) []string {
	if c.last == nil || c.last.folder != folder || c.last.finished() && time.Since(c.last.started) > listExpiry {
		l := &listing{folder: folder, started: time.Now(), done: make(chan struct{})}
		c.last = l
		go func() {
			defer close(l.done)
			l.names = read(folder)
		}()
		select {
		case <-l.done:
		case <-time.After(listWait):
		}
	}
	if !c.last.finished() {
		return nil
	}
	return c.last.names
}

func (l *listing) finished() bool {
	select {
	case <-l.done:
		return true
	default:
		return false
	}
}

// list returns all the names in a folder or none, because a part of them would complete to the wrong file.
func list(folder string) []string {
	folder, err := expandHome(cmp.Or(folder, "."))
	if err != nil {
		return nil
	}
	// With the separator, a pipe of that name is refused instead of waited for.
	folder += string(filepath.Separator)
	dir, err := os.Open(folder)
	if err != nil {
		return nil
	}
	defer dir.Close()
	entries, err := dir.ReadDir(maxListed + 1)
	if err != nil || len(entries) > maxListed {
		return nil
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
		if leadsToFolder(folder, entry) {
			names[i] += string(filepath.Separator)
		}
	}
	slices.Sort(names)
	return names
}

func leadsToFolder(folder string, entry fs.DirEntry) bool {
	if entry.Type()&fs.ModeSymlink == 0 {
		return entry.IsDir()
	}
	target, err := os.Stat(folder + entry.Name())
	return err == nil && target.IsDir()
}
