package screens

import (
	"context"
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// question is a dialog with a few answers. The first is the default and must be the harmless one.
type question struct {
	*app
	body    func(width int) []string
	answers []answer
	picked  int
	scroll  ui.Scroll
}

// answer is also given by typing the first letter of its label.
type answer struct {
	label string
	do    func() // may be nil
}

// paragraphs draws plain text, each piece wrapped under its own indentation.
func (a *app) paragraphs(texts ...string) func(width int) []string {
	return func(width int) (lines []string) {
		for _, line := range texts {
			text := strings.TrimLeft(line, " ")
			indent := strings.Repeat(" ", min(2+len(line)-len(text), width/2))
			lines = append(lines, a.theme.Paragraph(ui.Plain, indent, model.Printable(text), width-2)...)
		}
		return lines
	}
}

func confirm(a *app, title, text string, yes func()) {
	a.ask(title, &question{app: a, body: a.paragraphs(text), answers: []answer{{"No", nil}, {"Yes", yes}}})
}

func inform(a *app, title string, texts ...string) {
	a.ask(title, &question{app: a, body: a.paragraphs(texts...), answers: []answer{{"Close", nil}}})
}

// askConflict puts conflict i to the user. Leaving the dialog leaves the draft unmerged.
func askConflict(a *app, conflicts []model.Conflict, i int, answered func(mine bool)) {
	c := conflicts[i]
	body := func(width int) []string {
		name := strings.TrimPrefix(c.Section+": "+c.Label, ": ")
		lines := append(a.text(ui.Plain, "Someone else changed this too.", width), "")
		lines = append(lines, a.text(ui.Strong, name, width)...)
		lines = append(lines, a.theme.Paragraph(ui.Plain, "    Theirs  ", c.Theirs, width-2)...)
		return append(lines, a.theme.Paragraph(ui.Edited, "    Mine    ", c.Mine, width-2)...)
	}
	a.ask(fmt.Sprintf("Conflict %d of %d", i+1, len(conflicts)), &question{app: a, body: body, answers: []answer{
		{"Theirs", func() { answered(false) }}, {"Mine", func() { answered(true) }},
	}})
}

func (q *question) take(tea.Msg) bool { return false }

func (q *question) give(i int) {
	q.dismiss()
	if do := q.answers[i].do; do != nil {
		do()
	}
}

func (q *question) actions() []ui.Action {
	n := len(q.answers)
	actions := []ui.Action{{Key: q.keys.enter, Hint: strings.ToLower(q.answers[q.picked].label), Do: func() { q.give(q.picked) }}}
	for i, given := range q.answers {
		label := strings.ToLower(given.label)
		action := ui.Action{Key: ui.Key{Names: []string{label[:1], given.label[:1]}}, Do: func() { q.give(i) }}
		if i != q.picked {
			action.Hint = label
		}
		actions = append(actions, action)
	}
	return append(append(actions,
		ui.Action{Key: q.keys.nextTab, Do: func() { q.picked = (q.picked + 1) % n }},
		ui.Action{Key: q.keys.previousTab, Do: func() { q.picked = (q.picked + n - 1) % n }},
		ui.Action{Key: q.keys.back, Hint: "back", Do: q.dismiss},
	), q.keys.moving(q.scroll.By, q.scroll.PageSize())...)
}

func (q *question) view(width, height int) ui.Page {
	labels := make([]string, len(q.answers))
	for i, given := range q.answers {
		labels[i] = given.label
	}
	page := q.scroll.Window(append([]string{""}, q.body(width)...), height-2)
	page.Lines = append(page.Lines, "", q.theme.Buttons(labels, q.picked))
	return page
}

// waiting is the dialog for work that the user cannot do without.
type waiting struct {
	*app
	what string
	task *task
}

// await does slow work behind a spinner that can be cancelled. If the login session has ended, it
// asks for a new login and does the work again.
func await(a *app, what string, work func(ctx context.Context) (event, error)) {
	w := &waiting{app: a, what: what}
	a.ask("Please wait", w)
	w.task = a.start(func(ctx context.Context, _ func(event)) event {
		done, err := work(ctx)
		return func() {
			a.dismiss()
			if err != nil {
				a.failed(err, func() { await(a, what, work) })
			} else {
				done()
			}
		}
	})
}

func (w *waiting) stop()             { w.task.abandon() }
func (w *waiting) take(tea.Msg) bool { return false }

func (w *waiting) actions() []ui.Action {
	return []ui.Action{{Key: w.keys.back, Hint: "cancel", Do: w.dismiss}}
}

func (w *waiting) view(int, int) ui.Page { return ui.Page{Lines: []string{"", w.busy(w.what), ""}} }
