package login

import (
	"slices"

	"github.com/spsauth/spsauth/model"
)

// Field is a field that can be found by its name.
type Field struct {
	Name     string
	Resource string
	Path     model.Path // of the field or, while it is hidden, of the choice that hides it
	Needs    string     // such as "when Backend is LDAP"; empty if the form shows it now
}

// Fields returns the fields that the tab shows, and then those that another choice would show.
func Fields(draft model.Draft, hasObjects bool) []Field {
	objects := []model.Listed{{Resource: model.SettingsResource}}
	if hasObjects {
		objects = draft.Objects()
	}
	var fields []Field
	for _, object := range objects {
		finder := fieldFinder{resource: object.Resource, seen: map[string]bool{}}
		if hasObjects {
			finder.prefix = object.Title() + " / "
		}
		finder.collect(draft, nil, "")
		fields = append(fields, finder.fields...)
	}
	return fields
}

type fieldFinder struct {
	resource, prefix string
	fields           []Field
	seen             map[string]bool // by path
}

// collect adds the draft's fields that are new, and then tries each option of the choices among them.
// Below the first call, choice is the path of the visible choice that was changed, and needs says how.
func (f *fieldFinder) collect(draft model.Draft, choice model.Path, needs string) {
	var choices []model.Row
	heading := ""
	for _, row := range draft.Rows(f.resource) {
		if row.Control == model.ControlHeading {
			heading = row.Label + " / "
		}
		if row.Control <= model.ControlNote || f.seen[row.Path.String()] {
			continue
		}
		f.seen[row.Path.String()] = true
		field := Field{Name: f.prefix + heading + row.Label, Resource: f.resource, Path: row.Path, Needs: needs}
		if choice != nil {
			field.Path = choice
		}
		f.fields = append(f.fields, field)
		if row.Control == model.ControlChoice {
			choices = append(choices, row)
		}
	}
	for _, row := range choices {
		f.collectBehind(draft, row, choice, needs)
	}
}

func (f *fieldFinder) collectBehind(draft model.Draft, row model.Row, choice model.Path, needs string) {
	joint := "when "
	if choice == nil {
		choice = row.Path
	} else {
		joint = needs + " and "
	}
	isPicked := func(option model.Choice) bool { return option.Value.Equal(row.Value) }
	for _, option := range slices.DeleteFunc(slices.Clone(row.Choices), isPicked) {
		f.collect(draft.Set(f.resource, row.Path, option.Value), choice, joint+row.Label+" is "+option.Label)
	}
}
