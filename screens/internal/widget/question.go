package widget

import (
	"strings"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Answer is a button of a question. Typing the first letter of its label gives it too, unless another
// label has the same.
type Answer struct {
	Label string
	Do    func() // may be nil
}

// Body draws the text of a question.
type Body func(width int) []string

// Texts returns a body of plain paragraphs, which need not be safe to print.
func Texts(sh shell.Shell, texts ...string) Body {
	return func(width int) []string { return sh.Draw.Paragraphs(texts, width) }
}

// Ask shows a dialog with a few answers. The first is the default, and must be the harmless one.
func Ask(sh shell.Shell, title string, body Body, answers ...Answer) {
	sh.Nav.Ask(title, &question{sh: sh, body: body, answers: answers})
}

// Confirm asks a question whose default is no.
func Confirm(sh shell.Shell, title, text string, yes func()) {
	Ask(sh, title, Texts(sh, text), Answer{Label: "No"}, Answer{Label: "Yes", Do: yes})
}

// Inform shows a dialog that is only to be read.
func Inform(sh shell.Shell, title string, texts ...string) {
	Ask(sh, title, Texts(sh, texts...), Answer{Label: "Close"})
}

// InformOn is Inform for a dialog that a key opens. The same key closes it.
func InformOn(sh shell.Shell, opener ui.Key, title string, texts ...string) {
	sh.Nav.Ask(title, &question{sh: sh, body: Texts(sh, texts...), answers: []Answer{{Label: "Close"}}, opener: opener})
}

type question struct {
	sh      shell.Shell
	body    Body
	answers []Answer
	picked  int
	pager   Pager
	onLeave func() // may be nil

	opener      ui.Key // closes it again, if there is one
	fingerprint string // what is copied in place of the whole text, if there is one
}

func (q *question) Cancelled() {
	if q.onLeave != nil {
		q.onLeave()
	}
}

func (q *question) Take(tea.Msg) bool { return false }

func (q *question) give(answer Answer) {
	q.sh.Nav.Dismiss(q)
	if answer.Do != nil {
		answer.Do()
	}
}

func (q *question) Actions() []ui.Action {
	keys := q.sh.Keys
	picked := q.answers[q.picked]
	actions := []ui.Action{{Key: keys.Enter, Hint: strings.ToLower(picked.Label), Do: func() { q.give(picked) }}}
	next := ui.Action{Key: keys.NextTab, Do: func() { q.picked = (q.picked + 1) % len(q.answers) }}
	for i, answer := range q.answers {
		if q.sharesLetter(answer) {
			next.Hint = "next answer"
			continue
		}
		letter := firstLetter(answer)
		key := ui.Key{Names: []string{letter, strings.ToUpper(letter)}}
		action := ui.Action{Key: key, Do: func() { q.give(answer) }}
		if i != q.picked {
			action.Hint = strings.ToLower(answer.Label)
		}
		actions = append(actions, action)
	}
	n := len(q.answers)
	actions = append(actions,
		next,
		ui.Action{Key: keys.PreviousTab, Do: func() { q.picked = (q.picked + n - 1) % n }},
		ui.Action{Key: keys.Back, Hint: "back", Do: func() { q.sh.Nav.Cancel(q) }},
		q.copyAction())
	if len(q.opener.Names) > 0 {
		actions = append(actions, ui.Action{Key: q.opener, Do: func() { q.sh.Nav.Cancel(q) }})
	}
	return append(actions, q.pager.Actions(keys)...)
}

func firstLetter(answer Answer) string {
	letter, _ := utf8.DecodeRuneInString(answer.Label)
	return strings.ToLower(string(letter))
}

// sharesLetter reports whether another answer starts as this one does, as names from the appliance may.
func (q *question) sharesLetter(answer Answer) bool {
	same := 0
	for _, other := range q.answers {
		if firstLetter(other) == firstLetter(answer) {
			same++
		}
	}
	return same > 1
}

// copyAction has only its Ctrl key, since letters are answers here.
func (q *question) copyAction() ui.Action {
	action := copyLines(q.sh, "this text", q.body)
	if q.fingerprint != "" {
		action = q.sh.CopyAction("the fingerprint", q.fingerprint)
	}
	action.Key.Names = action.Key.Names[:1]
	return action
}

func (q *question) View(width, height int) ui.Page {
	labels := make([]string, len(q.answers))
	for i, answer := range q.answers {
		labels[i] = answer.Label
	}
	page := q.pager.View(append([]string{""}, q.body(width)...), width, height-2)
	page.Lines = append(page.Lines, "", q.sh.Draw.Theme.Buttons(labels, q.picked))
	return page
}
