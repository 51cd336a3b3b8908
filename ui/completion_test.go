package ui

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// oneField is a form of one row, with an owner that takes every edit.
type oneField struct {
	*Form
	row model.Row
}

func newOneField(row model.Row, candidates ...string) *oneField {
	row.Path, row.Label = model.Path{"field"}, "Field"
	f := &oneField{Form: NewForm(NewTheme(false)), row: row}
	f.Completions = func(model.Row, string) []string { return candidates }
	f.SetRows([]model.Row{row}, nil, false)
	return f
}

func textRow(text string) model.Row {
	return model.Row{Control: model.ControlText, Value: model.Text(text), Shown: text}
}

func (f *oneField) apply(edit Edit) {
	f.row.Value, f.row.Shown = model.Text(edit.Text), edit.Text
	f.SetRows([]model.Row{f.row}, nil, true)
}

func (f *oneField) write(text string) {
	for _, r := range text {
		f.Update(tea.KeyPressMsg{Code: r, Text: string(r)}, f.apply)
	}
}

func (f *oneField) screen() string { return ansi.Strip(strings.Join(f.View(80, 20).Lines, "\n")) }

func TestCompletionGoesToTheCommonStartAndThenThroughTheCandidates(t *testing.T) {
	f := newOneField(textRow(""), "OU=Staff,DC=x", "OU=Stars,DC=x", "OU=Groups,DC=x")
	f.write("ou=s")
	if !strings.Contains(f.screen(), "ou=staff,DC=x") || f.row.Shown != "ou=s" {
		t.Fatalf("the value is %q, on the screen\n%s", f.row.Shown, f.screen())
	}
	for _, want := range []string{"OU=Sta", "OU=Staff,DC=x", "OU=Stars,DC=x", "OU=Staff,DC=x"} {
		if !f.Complete(f.apply) || f.row.Shown != want {
			t.Fatalf("got %q, want %q", f.row.Shown, want)
		}
		if screen := f.screen(); !strings.Contains(screen, "OU=Stars") || strings.Contains(screen, "Groups") {
			t.Fatalf("the candidates:\n%s", screen)
		}
	}
}

func TestThereIsNothingToComplete(t *testing.T) {
	tests := map[string]struct {
		row   model.Row
		typed string
	}{
		"passing through":     {textRow("ca"), ""},
		"a whole value":       {textRow(""), "ca.pem"},
		"no match":            {textRow(""), "z"},
		"a control character": {textRow(""), "e"},
		"a secret":            {model.Row{Control: model.ControlSecret}, "c"},
	}
	for name, test := range tests {
		f := newOneField(test.row, "ca.pem", "ca.pem.old", "e\x1b[2J")
		f.write(test.typed)
		if f.Complete(func(Edit) { t.Errorf("%s: the field changed", name) }) {
			t.Errorf("%s: the key was taken", name)
		}
	}
}
