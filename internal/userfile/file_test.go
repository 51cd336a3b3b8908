package userfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
)

// saveAtHome writes a file into a fresh home directory.
func saveAtHome(t *testing.T, name string, data []byte) string {
	t.Helper()
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	path := filepath.Join(home, name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReadFile(t *testing.T) {
	large := saveAtHome(t, "large", make([]byte, MaxSize+1))
	saveAtHome(t, "full", make([]byte, MaxSize))
	if data, err := ReadFile("~/full"); len(data) != MaxSize || err != nil {
		t.Errorf("got %d bytes, %v", len(data), err)
	}
	key := certtest.Issue("a", certtest.NewKey(), nil).KeyPEM()
	for path, phrase := range map[string]string{
		large: "1 MiB", t.TempDir(): "directory", "~/gone": "~/gone", "a\x1b[2J": `\x1b`, key: "pasted content",
	} {
		_, err := ReadFile(path)
		certtest.WantError(t, path, err, phrase)
		certtest.WantNoEcho(t, path, err, key)
	}
	if _, err := ReadFile("~/gone"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("error %v is not fs.ErrNotExist", err)
	}
}

func TestReadAllStopsOnEndlessInput(t *testing.T) {
	_, err := ReadAll(rand.Reader)
	certtest.WantError(t, "endless", err, "1 MiB")
}

func TestReadTextHasItsOwnLimitAndGuessesNoCodePage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "review.json")
	for content, want := range map[string]string{
		"\xff\xfej\x00\xf3\x00":      "jó",
		"j\xf3":                      "save it as UTF-8",
		strings.Repeat("x", 2<<20+1): "limit of 2 MiB",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := ReadText(path, 2<<20)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %.80q, want %q", got, want)
		}
	}
}
