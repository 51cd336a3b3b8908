package screens

import (
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// notesTab is a tab that the editor does not have.
type notesTab struct {
	row                shell.TabRow
	refreshed, forgets int
}

func (n *notesTab) Title() string                  { return "Notes" }
func (n *notesTab) Refresh()                       { n.refreshed++ }
func (n *notesTab) Forget()                        { n.forgets++ }
func (n *notesTab) Reveal(string, model.Path) bool { return false }
func (n *notesTab) Take(tea.Msg) bool              { return false }
func (n *notesTab) Actions() []ui.Action           { return n.row.Exits() }
func (n *notesTab) View(int, int) ui.Page          { return ui.Page{Lines: []string{"Nothing noted."}} }

func TestAFifthTabNeedsOnlyItsPlaceInTheList(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := hurry(t, server, as(model.Admin, server))
	notes := &notesTab{row: u.row}
	u.listTabs = func(r *rooms) []shell.Tab { return append(tabs(r)[:4], notes) }

	u.patient().sees("4 History 5 Notes").press("esc 5").sees("[5 Notes]", "Nothing noted.")
	u.press("f1 /").write("Notes").sees("5 Go to the Notes tab").press("esc esc")
	u.press("esc right").sees("[1 Login]").press("left").sees("[5 Notes]")
	u.press("1").fill("Password history", "3").press("esc 5 ctrl+s enter").sees("[1 Login]")
	u.commit().sees("Applied")
	if notes.refreshed == 0 || notes.forgets != 1 {
		t.Errorf("the tab was refreshed %d times, and told of %d commits", notes.refreshed, notes.forgets)
	}
}

func TestTheLoginTabIsReplacedWhereverItIs(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "v8"})
	u := hurry(t, server, as(model.Admin, server))
	u.listTabs = func(r *rooms) []shell.Tab { return append([]shell.Tab{&notesTab{row: u.row}}, tabs(r)...) }
	u.patient()
	notes, before := u.row.tabs[0], u.row.tabs[1]
	u.showObjects(false)
	if u.row.tabs[0] != notes || u.row.tabs[1] == before {
		t.Error("another tab than Login was replaced")
	}
}
