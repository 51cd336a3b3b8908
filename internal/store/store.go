// Package store keeps profiles, pinned certificates, drafts and history on disk. Several processes
// may use the same folders at once. A file that cannot be understood is reported and left alone.
package store

import (
	"fmt"
	"path/filepath"
	"runtime"
)

// Store names spsauth's own folders, by absolute paths. They are made on the first write, never on
// a read. The zero Store holds nothing and refuses writes.
type Store struct{ ConfigDir, StateDir string }

// Locate finds the folders from the environment, without touching the disk.
func Locate(getenv func(string) string) (Store, error) { return locate(runtime.GOOS, getenv) }

// base is a folder given by a variable and a path below the variable's value.
type base struct{ variable, below string }

func locate(goos string, getenv func(string) string) (Store, error) {
	config := base{"HOME", ".config"}
	state := base{"HOME", ".local/state"}
	switch goos {
	case "darwin":
		config = base{"HOME", "Library/Application Support"}
		state = config
	case "windows":
		config = base{variable: "APPDATA"}
		state = base{variable: "LOCALAPPDATA"}
	}
	configDir, err := folder(getenv, base{variable: "XDG_CONFIG_HOME"}, config)
	if err != nil {
		return Store{}, err
	}
	stateDir, err := folder(getenv, base{variable: "XDG_STATE_HOME"}, state)
	if err != nil {
		return Store{}, err
	}
	return Store{ConfigDir: configDir, StateDir: stateDir}, nil
}

func folder(getenv func(string) string, xdg, platform base) (string, error) {
	for _, b := range []base{xdg, platform} {
		dir := getenv(b.variable)
		if filepath.IsAbs(dir) {
			return filepath.Join(dir, b.below, "spsauth"), nil
		}
	}
	return "", fmt.Errorf("there is no folder for spsauth's files: set %s or %s to an absolute path",
		platform.variable, xdg.variable)
}
