//go:build unix

package store

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spsauth/spsauth/model"
)

// checkPrivate fails if anyone but this user and root can change a file, or replace it in its folder.
func checkPrivate(file string) error {
	paths := []string{file, filepath.Dir(file)}
	if target, err := filepath.EvalSymlinks(file); err == nil {
		paths = append(paths, filepath.Dir(target))
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			continue // It is yet to be written.
		}
		const refusal = "a password command is not kept where others could change it: "
		stat, ok := info.Sys().(*syscall.Stat_t)
		if ok && stat.Uid != 0 && int(stat.Uid) != os.Geteuid() {
			return fmt.Errorf(refusal+"%s belongs to another user; use a copy of your own", model.Printable(path))
		}
		sticky := info.IsDir() && info.Mode()&fs.ModeSticky != 0
		if info.Mode().Perm()&0o022 != 0 && !sticky {
			return fmt.Errorf(refusal+"others may write to %s; check the profiles, then run chmod go-w on it",
				model.Printable(path))
		}
	}
	return nil
}
