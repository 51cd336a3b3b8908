package input

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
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
	key := issue("a", newKey(), nil).keyPEM()
	for path, phrase := range map[string]string{
		large: "1 MiB", t.TempDir(): "directory", "~/gone": "~/gone", "a\x1b[2J": `\x1b`, key: "pasted content",
	} {
		_, err := ReadFile(path)
		wantError(t, path, err, phrase)
		wantNoEcho(t, path, err, key)
	}
	if _, err := ReadFile("~/gone"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("error %v is not fs.ErrNotExist", err)
	}
}

func TestReadAllStopsOnEndlessInput(t *testing.T) {
	_, err := ReadAll(rand.Reader)
	wantError(t, "endless", err, "1 MiB")
}

func TestPathOrPaste(t *testing.T) {
	h := issue("Root", newKey(), nil)
	path := saveAtHome(t, "root ca.cer", h.cert.Raw)
	typed := []string{path, " '" + path + "' ", `"` + path + "\"\n", "~/root ca.cer", h.certPEM(), bare(h.cert.Raw)}
	if filepath.Separator == '/' {
		typed = append(typed, strings.ReplaceAll(path, " ", `\ `))
	}
	for _, text := range typed {
		data, err := PathOrPaste(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		}
		wantCertificates(t, map[string]string{text: string(data)}, h.certPEM())
	}
	key := bare(h.keyDER())
	for text, phrase := range map[string]string{
		" ": "nothing", "~/gone.pem": "gone.pem", key[:40]: "neither", key + "!": "neither", "/" + key: "neither",
	} {
		_, err := PathOrPaste(text)
		wantError(t, text, err, phrase)
		wantNoEcho(t, text, err, key)
	}
}
