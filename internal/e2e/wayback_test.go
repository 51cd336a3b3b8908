//go:build servers && unix

package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spsauth/spsauth/internal/sim"
)

func TestStoredSecretThatDiffersFromTheCheckedOneIsUndone(t *testing.T) {
	t.Parallel()
	o, server := started(t, startOpenLDAP), startSimulator(t)
	mustApply(t, server, o.posixSettings().
		with("backend.bind_dn", "uid="+o.Viewer+","+o.UserBaseDN).
		with("backend.bind_password", secret(userPassword)))
	file := o.posixSettings().with("backend.bind_password", object{"keep": true}).save(t)

	code, output := runAsAdmin(t, server, "check", file, "--as", o.Writer, bindPasswordFlag(t, o.BindPassword))
	if code != 0 {
		t.Fatalf("check exits with %d:\n%s", code, output)
	}
	wantUndone(t, server, o.Writer, file)
}

func TestUndoingAMoveBetweenDirectoriesRestoresTheOldSecret(t *testing.T) {
	t.Parallel()
	o := started(t, startOpenLDAP)
	s := started(t, startSamba)
	server := startSimulator(t)
	mustApply(t, server, s.adSettings())
	file := o.posixSettings().withoutRules().save(t)

	code, output := runAsAdmin(t, server, append(guardedApply(s.Writer), file, bindPasswordFlag(t, wrongSecret))...)
	if code != 2 || len(server.Commits()) != 1 {
		t.Fatalf("with an old secret that Samba refuses: exit %d after %d commits, want 2 and no new commit:\n%s",
			code, len(server.Commits()), output)
	}
	wantUndone(t, server, s.Writer, file, bindPasswordFlag(t, s.BindPassword))
}

func bindPasswordFlag(t *testing.T, password string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "bind.txt")
	check(t, os.WriteFile(path, []byte(password), 0o600))
	return "--secret-file=backend.bind_password=" + path
}

func guardedApply(user string) []string {
	return []string{"apply", "--yes", "--accept-risk", "--confirm-within", "30s", "--confirm-as", user}
}

// wantUndone applies a change to an LDAP backend, which must come back with the same bind password.
func wantUndone(t *testing.T, server *sim.Server, user string, args ...string) {
	t.Helper()
	live := func() (body object) {
		check(t, json.Unmarshal(server.Body(settingsPath), &body))
		backend := body["backend"].(object)
		backend["bind_password"], _ = server.Secret(backend["bind_password"].(string))
		return body
	}
	before := live()
	code, output := runAsAdmin(t, server, append(guardedApply(user), args...)...)
	if code != 2 || !strings.Contains(output, "Undone") {
		t.Fatalf("apply exits with %d, want 2 and an undo:\n%s", code, output)
	}
	diff := cmp.Diff(before, live())
	if diff != "" {
		t.Errorf("the settings differ (-before +after):\n%s", diff)
	}
	got := logIn(t, server, user, userPassword)
	if got != writes {
		t.Errorf("afterwards, %s: %s", user, got)
	}
}
