package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/spsauth/spsauth/model"
)

const (
	origin      = "https://sps1.example.com"
	fingerprint = "SHA256:00:01:02:03:04:05:06:07:08:09:0A:0B:0C:0D:0E:0F:" +
		"10:11:12:13:14:15:16:17:18:19:1A:1B:1C:1D:1E:1F"
)

func storeIn(root string) Store {
	return Store{ConfigDir: filepath.Join(root, "config"), StateDir: filepath.Join(root, "state")}
}

func sampleTime() time.Time { return time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC) }

// sampleWrites has a change, a creation and a deletion, with every secret set to plain.
func sampleWrites(t *testing.T, plain string) []Write {
	t.Helper()
	named := func(name string) model.Value { return model.Object().With(model.Path{"name"}, model.Text(name)) }
	settings := func(commitlog bool, password model.Value) model.Value {
		return model.Object().
			With(model.Path{"require_commitlog"}, model.Bool(commitlog)).
			With(model.Path{"bind_password"}, password)
	}
	unknown := `{"token": {"spsauth_secret": ""}}`
	if plain != "" {
		unknown = `{"token": "` + plain + `"}`
	}
	doc, err := model.ParseDocument("aaa/settings", []byte(unknown))
	must(t, err)
	password := model.Password(model.NewSecret(plain))
	return []Write{
		{
			Resource: "aaa/settings",
			Before:   settings(false, model.Reference("passwords", "7f3a")),
			After:    settings(true, password).With(model.Path{"token"}, doc.Get("token")),
			Retype:   []model.Path{{"token"}},
			Names:    map[string]string{"policies/trusted_ca_lists/4": "staff-ca"},
		},
		{Resource: "aaa/local_database/groups/~new1", After: named("auditors")},
		{Resource: "aaa/local_database/groups/12", Before: named("interns")},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, want, got T) {
	t.Helper()
	diff := cmp.Diff(want, got)
	if diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("error = %v, want it to contain %q", err, part)
		}
	}
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte(content), 0o600))
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func namesIn(t *testing.T, dir string) []string {
	t.Helper()
	names, err := list(dir)
	must(t, err)
	return names
}

// adopt takes the abandoned draft that must be there, until the test ends.
func adopt(t *testing.T, s Store) (*DraftFile, Draft) {
	t.Helper()
	f, d, unreadable := s.AbandonedDraft(origin, anyDraft)
	if f == nil || unreadable != nil {
		t.Fatalf("AbandonedDraft = %v, unreadable %v", f, unreadable)
	}
	t.Cleanup(f.Close)
	return f, d
}

func wantNoDraft(t *testing.T, s Store) {
	t.Helper()
	f, d, unreadable := s.AbandonedDraft(origin, anyDraft)
	if f != nil || unreadable != nil {
		t.Fatalf("offered the draft %+v, unreadable %v", d, unreadable)
	}
}

func anyDraft(Draft) bool { return true }
