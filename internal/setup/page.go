package setup

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// ReviewTitle names the last step, which the front ends show themselves.
const ReviewTitle = "Review and commit"

// Page is a step as it is shown. Its texts are safe to print.
type Page struct {
	Number, Total int // Total counts the review, which follows the last page
	Title, Why    string
	Notes         []Note
	Checked       []probe.Step // of the login test, on the page of its result
	Rows          []model.Row  // those without a resource are the guide's own questions
	Findings      []model.Finding
	Doing         string // names the work that going on waits for, if any
	Refused       bool   // a server has refused a secret among the rows

	Outline     string       // on the page whose answers decide Total: the steps that they lead to
	Caveat      string       // how the login test differs from a login on the appliance
	Fingerprint string       // of the CA that the page asks about
	Found       []model.Path // rows that the directory itself has answered, and that need no visit
}

// Blocked reports whether an error on the page keeps it from going on.
func (p Page) Blocked() bool {
	return slices.ContainsFunc(p.Findings, func(f model.Finding) bool { return f.Severity == model.Error })
}

// Note is something that the guide has found out. Without a status it is plain text.
type Note struct {
	Status probe.Status
	Text   string
}

func plainNote(text string) Note   { return Note{Text: text} }
func passNote(text string) Note    { return Note{Status: probe.Pass, Text: text} }
func warningNote(text string) Note { return Note{Status: probe.Warning, Text: text} }

// Page returns the current step, or the last one if the guide is done.
func (g Guide) Page() Page {
	all := steps()
	current := all[min(g.position, len(all)-1)]
	p := Page{Title: current.title, Why: current.why, Doing: current.doing, Refused: g.secretRefused()}
	p.Number, p.Total = g.progress()
	if current.rows != nil {
		p.Rows = current.rows(g)
	}
	p.Notes = g.notes(current, p.Rows)
	p.Findings = slices.Concat(g.answerErrors, g.findingsIn(p.Rows), g.passwordWarnings(p.Rows))
	switch {
	case current.id == stepWhere:
		p.Outline = g.outline()
	case current.id == stepConnection && g.offersCA():
		offered := g.offeredCAs()
		halves := model.Fingerprint(offered[len(offered)-1])
		p.Fingerprint = halves[0] + halves[1]
	case current.id == stepAccount:
		p.Found = g.foundBases()
	case current.id == stepResult:
		p.Checked = g.Report.Steps
		if g.usesDirectory() || g.usesRADIUS() {
			p.Caveat = model.Printable(g.Report.Caveat)
		}
	case current.id == stepWho && hasTestLoginStep(g):
		p.Doing = "" // The login test runs a step later.
	}
	return p
}

func (g Guide) progress() (number, total int) {
	for i, s := range steps() {
		if !s.appliesTo(g) {
			continue
		}
		total++
		if i <= g.position {
			number++
		}
	}
	return number, total + 1 // The review is a step too.
}

// outline names the steps, so that a change in their number has a visible reason.
func (g Guide) outline() string {
	var titles []string
	for _, s := range steps()[1:] {
		if s.appliesTo(g) {
			titles = append(titles, s.title)
		}
	}
	_, total := g.progress()
	return fmt.Sprintf("With these answers the set-up has %d steps. The next ones are: %s; %s.",
		total, strings.Join(titles, "; "), ReviewTitle)
}

func (g Guide) notes(current step, rows []model.Row) []Note {
	var notes []Note
	if current.notes != nil {
		notes = current.notes(g)
	}
	if slices.ContainsFunc(rows, isTestSecretRow) {
		notes = append(notes, plainNote("The appliance never shows a stored secret. "+
			"To test it from this machine, type it in the field marked"+testSecretSuffix+". You can leave that empty."))
	}
	if g.passwordWasTested() && slices.ContainsFunc(rows, isPasswordRow) {
		spent := plainNote("The test has used this password. If it includes a one-time code, type a new one.")
		notes = slices.Insert(notes, 0, spent) // The step's own notes may fill the window.
	}
	hint := g.demoHint(current.id)
	if hint != "" {
		notes = append(notes, plainNote("Demo: "+hint))
	}
	if g.failure != nil {
		notes = append(notes, problemNotes(g.failure.Steps)...)
		notes = append(notes, plainNote(g.failureAdvice()))
	}
	for i := range notes {
		notes[i].Text = model.Printable(notes[i].Text)
	}
	return notes
}

func (g Guide) failureAdvice() string {
	if g.secretRefused() {
		return "Fix it to go on. " +
			"To avoid locking the account, a refused secret is not sent again unless you go back first."
	}
	return "Fix it, or go on again to leave it untested. Do that if only the appliance can reach the server."
}

// problemNotes describe the steps of a test that did not pass, without repeats.
func problemNotes(tested []probe.Step) []Note {
	var notes []Note
	for _, s := range tested {
		note := Note{Status: s.Status, Text: s.Name + ": " + s.Detail + " " + s.Fix}
		if s.Status > probe.Pass && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

// findingsIn returns the draft's findings about these rows.
func (g Guide) findingsIn(rows []model.Row) []model.Finding {
	var findings []model.Finding
	for _, f := range g.Draft.Findings(model.SettingsResource, g.Situation) {
		isItsRow := func(row model.Row) bool { return row.Resource == f.Resource && slices.Equal(row.Path, f.Path) }
		if slices.ContainsFunc(rows, isItsRow) {
			findings = append(findings, f)
		}
	}
	return findings
}
