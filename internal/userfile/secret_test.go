package userfile

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
)

func TestAPasswordInPlaceOfItsFileIsNotRepeated(t *testing.T) {
	for _, password := range []string{"hunter2", "Summer.2024", "correct horse", "/hunter2", "hunter/2", "~hunter2"} {
		_, fromFile := SecretFrom(password, "", nil)
		_, fromField := PathOrPaste(password)
		for _, err := range []error{fromFile, fromField} {
			if !errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), password) {
				t.Errorf("%s: %v", password, err)
			}
		}
	}
}

func TestTheFileOfASecretCanBeFoundFromItsError(t *testing.T) {
	home := filepath.Dir(saveAtHome(t, "other", nil))
	for path, phrase := range map[string]string{
		"bind.txt":                          "bind.txt",
		"~/bind":                            "~/bind",
		home:                                home,
		filepath.Join(home, "bind"):         filepath.Join(home, "bind"),
		filepath.Join(home, "typo", "bind"): "under " + home,
		"bind":                              "the current folder",
	} {
		_, err := SecretFrom(path, "", nil)
		certtest.WantError(t, path, err, phrase)
	}
}
