package store

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestProfileLifeCycle(t *testing.T) {
	s := storeIn(t.TempDir())
	expect := func(defaultName string, profiles ...Profile) {
		t.Helper()
		got, gotDefault, err := s.Profiles()
		must(t, err)
		wantEqual(t, profiles, got)
		wantEqual(t, defaultName, gotDefault)
	}
	prod, lab := Profile{Name: "prod", URL: origin, Colour: "red"}, Profile{Name: "lab_1.eu-west"}
	wantError(t, s.UseProfile("prod"), "spsauth profile add")
	must(t, s.AddProfile(prod, false))
	must(t, s.AddProfile(lab, false))
	expect("", lab, prod)

	must(t, s.UseProfile("prod"))
	_, err := s.Profile("stage")
	for _, err := range []error{err, s.UseProfile("stage"), s.RemoveProfile("stage")} {
		wantError(t, err, `no profile "stage"`, "lab_1.eu-west, prod")
	}
	if err := s.AddProfile(Profile{Name: "prod"}, false); !errors.Is(err, ErrExists) {
		t.Errorf("adding a name twice: %v", err)
	}
	expect("prod", lab, prod)

	prod.ReadOnly = true
	must(t, s.AddProfile(prod, true))
	expect("prod", lab, prod)
	got, err := s.Profile("prod")
	must(t, err)
	wantEqual(t, prod, got)

	must(t, s.RemoveProfile("prod"))
	expect("", lab)
}

func TestAddProfileRefuses(t *testing.T) {
	s := storeIn(t.TempDir())
	for p, want := range map[Profile]string{
		{}:                         "needs a name",
		{Name: "a,b"}:              `"a,b" cannot name`,
		{Name: "a\x1b[2J"}:         `"a\x1b[2J" cannot name`,
		{Name: "a", Colour: "tan"}: "red, yellow, green, blue, magenta",
		{Name: "a", URL: "https://admin:hunter2@sps1.example.com"}: "cannot hold a user or password",
	} {
		err := s.AddProfile(p, true)
		wantError(t, err, want)
		wantEqual(t, false, strings.Contains(err.Error(), "hunter2"))
	}
	wantEqual(t, []string{}, namesIn(t, s.ConfigDir))
}

func TestProfilesAsEditorsSaveThem(t *testing.T) {
	const text = "{\r\n\t\"profiles\": [{\"name\": \"zürich\"}],\r\n\t\"version\": 1\r\n}\r\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	must(t, err)
	for _, content := range []string{text, "\ufeff" + text, utf16} {
		s := storeIn(t.TempDir())
		writeFile(t, s.profilesPath(), content)
		got, _, err := s.Profiles()
		must(t, err)
		wantEqual(t, []Profile{{Name: "zürich"}}, got)
	}
}

func TestDamagedProfilesAreReportedAndKept(t *testing.T) {
	listing := func(line string) string { return "\ufeff{\"version\": 1, \"profiles\": [\r\n" + line + "\r\n]}" }
	for _, c := range []struct{ name, content, place, cause string }{
		{"empty", "", ":1:1:", "it is empty"},
		{"cut short", `{"version": 1,`, ":1:14:", "unexpected end"},
		{"stray comma", listing(`{"name": "ü",}`), ":2:14:", "invalid character '}'"},
		{"two documents", "{\"version\": 1}\n{}", ":2:1:", "after top-level value"},
		{"not an object", `[]`, ":1:1:", "expected an object"},
		{"null", `null`, ":1:1:", `needs "version": 2`},
		{"no version", `{}`, ":1:1:", `needs "version": 2`},
		{"newer", `{"servers": [], "version": 3}`, " has format version 3", "upgrade spsauth"},
		{"unknown key", listing(`{"name": "a", "color": "red"}`), ":2:15:", `"color" is not one of name, url`},
		{"letter case", listing(`{"Name": "a"}`), ":2:2:", `"Name" is not one of`},
		{"repeated key", listing(`{"name": "a", "name": "b"}`), ":2:15:", `"name" is repeated`},
		{"wrong type", listing(`{"name": "a", "read_only": "yes"}`), ":2:28:", "expected true or false"},
		{"code page", listing("{\"name\": \"z\xfcrich\"}"), ":2:12:", "UTF-8"},
		{"no name", listing(`{}`), ":2:1:", "needs a name"},
		{"colour", listing(`{"name": "a", "colour": "tan"}`), ":2:25:", "not a header colour"},
		{"same name", listing(`{"name": "a"}, {"name": "a"}`), ":2:25:", "two profiles"},
		{"lost default", `{"version": 1, "default": "a"}`, ":1:27:", "not among the profiles"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := storeIn(t.TempDir())
			writeFile(t, s.profilesPath(), c.content)
			_, _, err := s.Profiles()
			errs := []error{err, s.AddProfile(Profile{Name: "a"}, true), s.UseProfile("a"), s.RemoveProfile("a")}
			for _, err := range errs {
				wantError(t, err, s.profilesPath()+c.place, c.cause, "away")
			}
			wantEqual(t, c.content, contentOf(t, s.profilesPath()))
		})
	}
}

func TestPins(t *testing.T) {
	s := storeIn(t.TempDir())
	must(t, s.SetPin(origin, "old"))
	must(t, s.SetPin(origin+":8443", "other"))
	must(t, s.SetPin(origin, fingerprint))
	for at, want := range map[string]string{origin: fingerprint, origin + ":8443": "other", origin + ":1": ""} {
		got, err := s.Pin(at)
		must(t, err)
		wantEqual(t, want, got)
	}

	const damaged = `{"version": 1, "pins": []}`
	writeFile(t, s.pinsPath(), damaged)
	_, err := s.Pin(origin)
	wantError(t, err, s.pinsPath()+":1:24:")
	wantError(t, s.SetPin(origin, fingerprint), "damaged")
	wantEqual(t, damaged, contentOf(t, s.pinsPath()))
}
