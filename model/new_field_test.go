package model_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	settingsfile "github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

// If this fails after a field was added, take "required" off the field rather than add it to the examples:
// users' files lack it too.
func TestNewFieldsLeaveExistingFilesValid(t *testing.T) {
	model.AddFields(t)
	for _, name := range []string{"local", "ad", "posix", "radius", "x509"} {
		path := filepath.Join("..", "docs", "examples", name+".yaml")
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		options := settingsfile.Options{Resource: settings, Getenv: func(string) string { return "a-secret" }}
		d, problems := settingsfile.ParseFile(path, data).Load(model.Draft{}, options)
		for _, p := range problems {
			if p.Severity == model.Error || strings.Contains(p.String(), "new_") {
				t.Error(p)
			}
		}
		expect(t, d.Document(settings).String(), "no new_")
	}
}

func TestSchemaDescribesNewFieldsWithoutRequiringThem(t *testing.T) {
	model.AddFields(t)
	schema := parse(t, string(model.Schema()))
	if !schema.Get("properties", "new_toggle").Exists() {
		t.Error("the schema lacks the new field")
	}
	for at, v := range schema.Leaves() {
		if strings.HasPrefix(v.Text(), "new_") && strings.Contains(at.String(), "required") {
			t.Errorf("%s requires %s", at, v.Text())
		}
	}
}

// withNewFields is ad as a firmware that has the added fields sends it.
func withNewFields() string {
	body := swap(ad, `"method"`, `"new_toggle":false,"new_object":{"number":5},"method"`)
	body = swap(body, `"bind_dn"`, `"new_text":"x","bind_dn"`)
	return swap(body, `"port":389`, `"port":389,"new_weight":7`)
}

func TestFileWithoutANewFieldKeepsItsLiveValue(t *testing.T) {
	model.AddFields(t)
	d := draft(t, withNewFields())
	file := parse(t, swap(ad, "ou=People", "ou=Staff"))
	changes := d.Adopt(settings, file).Changes()
	if len(changes) != 1 || changes[0].Label != "User base DN" {
		t.Errorf("the changes are:\n%s", changeLines(changes))
	}

	local := d.Adopt(settings, parse(t, fresh))
	expect(t, local.Document(settings).String(), `"new_toggle":false`)
	expect(t, local.Document(settings).String(), "no new_text")
}

func TestNewFieldIsSentOnlyOnceItIsChanged(t *testing.T) {
	model.AddFields(t)
	d := draft(t, ad)
	row := rowOf(t, d, "new_toggle")
	if row.Shown != "On" || row.Changed {
		t.Errorf("the row shows %q, changed: %v", row.Shown, row.Changed)
	}
	expect(t, draft(t, fresh, "Backend=LDAP", "Add server!add").Document(settings).String(), "no new_")

	d = edit(t, d, "new_toggle=Off", "number=45", "new_text=x")
	expect(t, changeLines(d.Changes()), "new_toggle changed: On > Off")
	expect(t, changeLines(d.Changes()), "number changed: 30 > 45")
	expect(t, changeLines(d.Changes()), "new_text changed: (empty) > x")
	expect(t, findingLines(d, model.Situation{}), "no error")
	expect(t, findingLines(edit(t, d, "number=many"), model.Situation{}), "error at number…not a whole number")

	d = edit(t, d, "new_toggle=On", "number!reset", "new_text=")
	if len(d.Changes()) > 0 {
		t.Errorf("changes are left:\n%s", changeLines(d.Changes()))
	}
}

func TestNewFieldThatTheApplianceFillsInIsNoDifference(t *testing.T) {
	model.AddFields(t)
	w := model.Write{Resource: settings, Before: parse(t, fresh), After: parse(t, ad)}
	differences := w.Differences(parse(t, withNewFields()))
	if len(differences) > 0 {
		t.Errorf("the differences are:\n%s", changeLines(differences))
	}
}

func TestFactorySettingsNeedNoNewField(t *testing.T) {
	model.AddFields(t)
	factory := draft(t, fresh, "Password strength=Good", "Dictionary check=Off", "Password history=10")
	if !model.Factory(factory.Document(settings)) {
		t.Error("the settings of a new appliance are not recognised")
	}
}
