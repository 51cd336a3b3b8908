package model

import (
	"testing"
	"unicode/utf8"
)

func TestLabelsAndHelpFitEightyColumns(t *testing.T) {
	for _, f := range settingsFields() {
		n := utf8.RuneCountInString(f.label)
		if n == 0 || n > min(18, 20-2*f.depth) {
			t.Errorf("the label of %s has %d characters", f.path, n)
		}
		n = utf8.RuneCountInString(f.help)
		if n == 0 || n > 76 {
			t.Errorf("the help of %s has %d characters", f.path, n)
		}
	}
}

// AddFields makes the catalogue of the settings longer for one test, as a maintainer would: by a toggle, a
// number, an LDAP text field and a field of each LDAP server, none of which says whether it is required.
func AddFields(t *testing.T) {
	ldap := []condition{is(backendSelection, "ldap")}
	added := variant(sectionChanges, nil,
		field{path: Path{"new_toggle"}, control: ControlChoice, choices: toggle(), initial: Bool(true)},
		field{path: Path{"new_object", "number"}, control: ControlNumber, initial: integer(30)},
		field{path: Path{"backend", "new_text"}, control: ControlText, initial: Text(""), when: ldap},
		field{path: parsePath("backend.servers.*.new_weight"), control: ControlNumber, initial: integer(1), when: ldap},
	)
	for i := range added {
		added[i].label = added[i].path.last()
		added[i].help = "A field that the test added."
	}
	longer := &shape{fields: append(settingsFields(), added...), cautions: settingsCautions()}
	original := settingsShape
	settingsShape = func() *shape { return longer }
	t.Cleanup(func() { settingsShape = original })
}

func TestOptionalFieldsHaveAnInitialValue(t *testing.T) {
	for _, f := range settingsFields() {
		if f.optional() && f.control != ControlList && !f.initial.Exists() {
			t.Errorf("%s needs an initial value, which the form shows while a document lacks the field", f.path)
		}
	}
}

func TestEveryFieldThatIsTypedHasAnExample(t *testing.T) {
	for _, fields := range [][]field{settingsFields(), userFields(), groupFields(), ldapServerShape(Value{}).fields} {
		for _, f := range fields {
			typed := f.control == ControlText || f.control == ControlHost || f.control == ControlNumber
			if typed && f.example == "" && f.initial.text == "" {
				t.Errorf("%s has no example", f.path)
			}
		}
	}
}
