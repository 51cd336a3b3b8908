package history

import (
	"context"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/screens/internal/shell"
)

// The entries are picked by the appliance's name, so the tab must be told of it.
var _ shell.NameUser = (*tab)(nil)

// firstEntries is how many are read before the tab shows anything: more than a window has rows.
const firstEntries = 200

// entries is as much of the history as has been read, newest first.
type entries struct {
	list       []store.Entry // past firstEntries without their writes, which are most of their size
	unreadable []error
	hasOlder   bool
}

// readEntries reads the first entries of a walk, or all of them.
func readEntries(ctx context.Context, walk store.Walk, all bool) (entries, error) {
	var read entries
	for entry, err := range walk {
		switch {
		case ctx.Err() != nil:
			return entries{}, ctx.Err()
		case err != nil:
			read.unreadable = append(read.unreadable, err)
		case len(read.list) < firstEntries:
			read.list = append(read.list, entry)
		case all:
			entry.Writes = nil
			read.list = append(read.list, entry)
		default:
			read.hasOlder = true
			return read, nil
		}
	}
	return read, nil
}

// whole returns an entry with its writes. An older one costs the reading of its file, once.
func (e entries) whole(folders store.Store, i int) (store.Entry, error) {
	if i >= firstEntries && e.list[i].Writes == nil {
		entry, err := folders.Entry(e.list[i].Number)
		if err != nil {
			return store.Entry{}, err
		}
		e.list[i] = entry
	}
	return e.list[i], nil
}
