package userfile

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestPathsComplete(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	t.Chdir(home)
	if err := os.Mkdir("certs", 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"~/ca.pem", "~/.hidden", "~/certs/my key.pem"} {
		if err := WriteFile(name, nil, false); err != nil {
			t.Fatal(err)
		}
	}
	const slash = string(filepath.Separator)
	for typed, want := range map[string][]string{
		"":          nil,
		"~":         {"~" + slash},
		"~/":        {"~/ca.pem", "~/certs" + slash},
		"~/.":       {"~/.hidden"},
		"~/certs/m": {"~/certs/my key.pem"},
		"ca":        {"ca.pem"},
		"ca.pem/":   nil,
		"missing/":  nil,
	} {
		// In the bubble, a busy machine does not use up the time that a folder is given.
		synctest.Test(t, func(t *testing.T) {
			if got := new(Completer).Complete(typed); !slices.Equal(got, want) {
				t.Errorf("%q: got %q, want %q", typed, got, want)
			}
		})
	}
}

func TestAFolderThatHangsIsWaitedForOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		answer := make(chan []string)
		read := func(string) []string { return <-answer }
		var c Completer
		start := time.Now()
		for range 10 {
			if names := c.namesIn("slow/", read); names != nil {
				t.Fatal(names)
			}
		}
		if waited := time.Since(start); waited != listWait {
			t.Errorf("ten keys waited %v", waited)
		}
		answer <- []string{"late"}
		synctest.Wait()
		if names := c.namesIn("slow/", read); len(names) != 1 {
			t.Errorf("once it has answered: %q", names)
		}
	})
}
