package userfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spsauth/spsauth/model"
)

// A list rather than a pattern, since Summer.2024 is a password.
var fileExtension = regexp.MustCompile(`(?i).\.(txt|pem|key|crt|cer|der|p7b|p7c|p8|p12|pfx|pw|pwd|env)$`)

// HideSecretName takes the name out of an error of [ReadFile] for a file that holds a secret, if that name
// may be the secret itself, given by mistake. The nearest folder that exists is named instead.
// given is the name as it was written, before any folder was put in front of it.
func HideSecretName(given string, err error) error {
	failure, ok := errors.AsType[*readError](err)
	if !ok {
		return err
	}
	if surelyPath(given, failure.path) {
		return fmt.Errorf("cannot read %s: %w", model.Printable(failure.path), failure.cause)
	}
	return fmt.Errorf("cannot read the file under %s (its name is not shown, as it may be the secret itself): %w",
		model.Printable(nearestFolder(failure.path)), failure.cause)
}

// MayBeSecret reports whether what was given as the path of a secret's file may be the secret itself.
func MayBeSecret(given string) bool { return !surelyPath(given, given) }

// surelyPath reports whether given, which leads to path, has a usual ending, exists, or names a folder that does.
func surelyPath(given, path string) bool {
	folder, _ := filepath.Split(given)
	namesFolder := len(folder) > len("/")
	return fileExtension.MatchString(given) || exists(path) || namesFolder && exists(filepath.Dir(path)+"/")
}

func exists(path string) bool {
	path, err := expandHome(path)
	if err == nil {
		_, err = os.Lstat(path)
	}
	return err == nil
}

func nearestFolder(path string) string {
	folder := filepath.Dir(path)
	for !exists(folder+"/") && folder != filepath.Dir(folder) {
		folder = filepath.Dir(folder)
	}
	if folder == "." {
		return "the current folder"
	}
	return folder
}
