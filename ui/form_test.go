package ui

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
)

func suggestedRow(text string) model.Row {
	row := textRow(text)
	row.Suggested = true
	return row
}

func TestTypingReplacesASuggestionUnlessItIsEditedFirst(t *testing.T) {
	for code, want := range map[rune]string{
		tea.KeyF1: "xy", tea.KeyDelete: "xy", tea.KeyBackspace: "uixy", tea.KeyLeft: "uixyd",
		tea.KeyRight: "uidxy", tea.KeyHome: "xyuid", tea.KeyEnd: "uidxy",
	} {
		f := newOneField(suggestedRow("uid"))
		if line := f.View(80, 5).Lines[0]; !strings.Contains(line, f.theme.Paint(Selected, "uid")) {
			t.Fatalf("it is not shown as selected: %q", line)
		}
		f.Update(tea.KeyPressMsg{Code: code}, f.apply)
		f.write("xy")
		if f.row.Shown != want {
			t.Errorf("after %s: %q, want %q", tea.Key{Code: code}, f.row.Shown, want)
		}
	}
}

func TestWhatTheUserTypedIsNotReplaced(t *testing.T) {
	f := newOneField(suggestedRow("uid"))
	f.write("c")
	f.Step(1)
	f.write("n")
	if f.row.Shown != "cn" {
		t.Errorf("on coming back: %q", f.row.Shown)
	}

	f = newOneField(model.Row{Control: model.ControlNumber, Value: model.Number("636")})
	f.write("38")
	f.SetRows([]model.Row{f.row}, nil, false)
	f.write("9")
	if f.row.Shown != "389" {
		t.Errorf("across a refresh: %q", f.row.Shown)
	}
}

func TestNoRowIsRedBeforeAVisit(t *testing.T) {
	for name, row := range map[string]model.Row{
		"an empty field": textRow(""),
		"a filled field": textRow("x"),
		"an empty list":  {Control: model.ControlList, Value: model.List()},
	} {
		f := newOneField(textRow("first"))
		row.Path = model.Path{"other"}
		rows := []model.Row{f.row, row}
		findings := []model.Finding{{Severity: model.Error, Path: row.Path, Cause: "Wrong."}}
		expect := func(when string, red bool) {
			if strings.Contains(f.screen(), "✗ Wrong.") != red {
				t.Errorf("%s, %s:\n%s", name, when, f.screen())
			}
		}
		f.SetRows(rows, findings, false)
		expect("at first", false)
		f.Move(1)
		f.Move(-1)
		expect("after a visit", true)

		f.ShowAllFindings(true)
		expect("when all are shown", true)
		f.Update(tea.KeyPressMsg{Code: tea.KeyEnter}, f.apply)
		f.SetRows(rows[:1], nil, false)
		f.SetRows(rows, findings, false)
		expect("when it is added anew", false)
	}
}

func TestEveryKindOfChoiceAnswersToLeftAndRight(t *testing.T) {
	choices := []model.Choice{{Value: model.Text("a"), Label: "A"}, {Value: model.Text("b"), Label: "B"}}
	for _, control := range []model.Control{model.ControlChoice, model.ControlReference} {
		for _, from := range []string{"", "a", "b", "unlisted"} {
			for _, code := range []rune{tea.KeyLeft, tea.KeyRight} {
				f := newOneField(model.Row{Control: control, Choices: choices, Value: model.Text(from)})
				picked := from
				f.Update(tea.KeyPressMsg{Code: code}, func(edit Edit) { picked = edit.Value.Text() })
				if picked == from {
					t.Errorf("control %d stays on %q after %s", control, from, tea.Key{Code: code})
				}
			}
		}
	}
}
