//go:build servers && unix

package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestCurlChangesTheSettingsOfSimulate(t *testing.T) {
	t.Parallel()
	term := startTerminal(t, command(t, "spsauth", "simulate"))
	term.waitFor("running")
	printed := func(name string) string {
		t.Helper()
		match := regexp.MustCompile(`(?m)^export SPSAUTH_` + name + `='?(.+?)'?\r$`).FindSubmatch(term.raw())
		if match == nil {
			t.Fatalf("SPSAUTH_%s is not exported:\n%s", name, term.screen())
		}
		return string(match[1])
	}
	url := printed("URL")
	caFile := printed("CA_FILE")
	account := printed("USER") + ":" + printed("PASSWORD")
	const settings = "configuration/" + settingsPath
	writer, reader := curlLogin(t, url, caFile, account), curlLogin(t, url, caFile, account)
	before := reader(settings).Body

	writer("transaction", "--data", "")
	key := writer("configuration/passwords", "--data", `{"plain": "`+sharedSecret+`"}`).Key
	writer(settings, "-X", "PUT", "--data", `{
		"method": {"selection": "radius", "authentication_protocol": "pap", "servers": [
			{"address": {"selection": "fqdn", "value": "`+radiusHost+`"}, "port": 1645, "shared_secret": "`+key+`"}]},
		"backend": {"selection": "local", "cracklib_enabled": false, "expiration_days": 0,
			"minimum_password_strength": "disabled", "remember_previous_passwords": 0},
		"require_commitlog": false}`)
	staged := reader(settings).Body
	if !bytes.Equal(staged, before) {
		t.Errorf("another login session sees the write before the commit: %s", staged)
	}
	writer("transaction", "-X", "PUT", "--data", `{"status": "commit"}`)

	got := wantRADIUS[struct{ Key string }](t, reader(settings).Body)
	if got.Key != key {
		t.Errorf("the shared secret's key is %q, want %q", got.Key, key)
	}
	term.send(ctrlC)
	term.wantExit(0)
	if _, err := os.Stat(caFile); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the CA file is left behind (%v)", err)
	}
}

type reply struct {
	Key  string
	Body json.RawMessage
}

// curlLogin logs in, and returns a function that sends a request below /api with that login's cookie.
// Any status but success fails the test.
func curlLogin(t *testing.T, url, caFile, account string) func(route string, args ...string) reply {
	t.Helper()
	cookies := filepath.Join(t.TempDir(), "cookies")
	request := func(route string, args ...string) (r reply) {
		t.Helper()
		output, err := command(t, "curl", append([]string{
			"--disable", "--silent", "--show-error", "--fail-with-body", "--cacert", caFile,
			"--cookie", cookies, "--cookie-jar", cookies, url + "/api/" + route,
		}, args...)...).CombinedOutput()
		if err != nil {
			t.Fatalf("curl %s %s: %v\n%s", route, strings.Join(args, " "), err, output)
		}
		check(t, json.Unmarshal(output, &r))
		return r
	}
	request("authentication", "--basic", "--user", account)
	return request
}
