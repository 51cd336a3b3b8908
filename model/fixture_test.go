package model_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

func TestMain(m *testing.M) {
	// Set before parsing, so that the command line can still choose another seed.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

const (
	settings = model.SettingsResource

	byPassword = `{"selection":"passwd"}`
	byRADIUS   = `{"selection":"radius","servers":[
		{"address":{"selection":"fqdn","value":"r1.example.com"},"port":1812,"shared_secret":"key-1"},
		{"address":{"selection":"fqdn","value":"r2.example.com"},"port":1812,"shared_secret":"key-2"}]}`
	byX509 = `{"selection":"x509","admin_fallback":true,"trusted_ca":"ca-1","username_attribute":"commonName"}`

	localOn = `{"selection":"local","cracklib_enabled":true,"expiration_days":0,` +
		`"minimum_password_strength":"strong","remember_previous_passwords":5}`
	localOff = `{"selection":"local","cracklib_enabled":false,"expiration_days":0,` +
		`"minimum_password_strength":"disabled","remember_previous_passwords":0}`
	directory = `{"selection":"ldap","servers":[{"host":{"selection":"fqdn","value":"dc1.example.com"},"port":389}],
		"user_base_dn":"ou=People,dc=example","group_base_dn":"ou=Groups,dc=example","bind_dn":"cn=sps,dc=example",
		"bind_password":{"key":"key-3","meta":{"href":"/api/configuration/passwords#key-3"}},
		"schema":{"selection":"ad","membership_check":{"enabled":true,"nested_groups":false},
			"memberof_check":{"enabled":true,"memberof_user_attribute":"memberOf"},"user_dn_in_groups":[]},
		"encryption":{"selection":"starttls","server_certificate_check":{"enabled":false},
			"client_authentication":{"enabled":false}}}`

	rest   = `,"require_commitlog":false}`
	fresh  = `{"method":` + byPassword + `,"backend":` + localOn + rest
	radius = `{"method":` + byRADIUS + `,"backend":` + localOff + rest
	x509ed = `{"method":` + byX509 + `,"backend":` + localOff + rest
	ad     = `{"method":` + byPassword + `,"backend":` + directory + rest
)

func today() time.Time { return time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC) }

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(string, ...any)
}

func parse(t tester, body string) model.Value {
	t.Helper()
	doc, err := model.ParseDocument(settings, []byte(body))
	if err != nil {
		t.Fatalf("%v", err)
	}
	return doc
}

// swap returns body with the first from replaced by to.
func swap(body, from, to string) string { return strings.Replace(body, from, to, 1) }

func rowOf(t tester, d model.Draft, name string) model.Row {
	t.Helper()
	for _, row := range d.Rows(settings) {
		if row.Control > model.ControlNote && (row.Label == name || row.Path.String() == name) {
			return row
		}
	}
	t.Fatalf("no row %q in %v", name, d.Document(settings))
	return model.Row{}
}

// edit works the form. A step is "ROW=TEXT" or "ROW!ACTION", where ROW is a label or a path and the
// text of a choice is its label.
func edit(t tester, d model.Draft, steps ...string) model.Draft {
	t.Helper()
	for _, step := range steps {
		cut := strings.IndexAny(step, "=!")
		row, text := rowOf(t, d, step[:cut]), step[cut+1:]
		choice := slices.IndexFunc(row.Choices, func(c model.Choice) bool { return c.Label == text })
		switch {
		case step[cut] == '!':
			d = act(d, row, text)
		case choice >= 0:
			d = d.Set(settings, row.Path, row.Choices[choice].Value)
		default:
			d = d.Enter(row, text)
		}
	}
	return d
}

func act(d model.Draft, row model.Row, action string) model.Draft {
	switch action {
	case "add":
		d, _ = d.Add(row)
	case "up":
		d, _ = d.Move(row, -1)
	case "split":
		d, _ = d.Split(row)
	case "remove":
		d = d.Remove(row)
	case "reset":
		d = d.Reset(row)
	default:
		panic("unknown action " + action)
	}
	return d
}

func draft(t tester, live string, steps ...string) model.Draft {
	t.Helper()
	return edit(t, model.Draft{}.Track(settings, parse(t, live)), steps...)
}

// steps splits a script at each bar.
func steps(script string) []string {
	return strings.FieldsFunc(script, func(r rune) bool { return r == '|' })
}

func valueAt(d model.Draft, dotted string) model.Value {
	return d.Document(settings).Get(strings.Split(dotted, ".")...)
}

func changeLines(changes []model.Change) string {
	var lines []string
	for _, c := range changes {
		lines = append(lines, c.Label+" "+string(c.Action)+": "+c.Old+" > "+c.New)
	}
	return strings.Join(lines, "\n")
}

func findingLines(d model.Draft, in model.Situation) string {
	var lines []string
	in.Now = today()
	for _, f := range d.Plan(in).Findings {
		lines = append(lines, f.Severity.String()+" at "+f.Label+": "+f.Cause+" "+f.Fix)
	}
	return strings.Join(lines, "\n")
}

// expect checks that one line of got has every part of want, which are separated by "…". A want
// that starts with "no " demands that no line does.
func expect(t *testing.T, got, want string) {
	t.Helper()
	parts, absent := strings.CutPrefix(want, "no ")
	found := slices.ContainsFunc(strings.Split(got, "\n"), func(line string) bool {
		return !slices.ContainsFunc(strings.Split(parts, "…"), func(part string) bool {
			return !strings.Contains(line, part)
		})
	})
	if found == absent {
		t.Errorf("want %s, got:\n%s", want, got)
	}
}
