package screens

import (
	"context"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// setupScreen is the guided set-up: the editor's form, narrowed to one step at a time.
type setupScreen struct {
	*editor
	page   setup.Page
	task   *task
	scroll ui.Scroll // of what is above the form
	ahead  []tea.Msg // keys typed while a step was working
}

// openSetup starts the guide, or returns to where it was left.
func openSetup(a *app) {
	switch {
	case a.readOnly():
		a.say(ui.Warn, readOnlyNotice)
	case model.LoginOf(a.draft.Live(model.SettingsResource)).Method == "":
		inform(a, "Guided set-up", setup.Unavailable)
	case a.guide != nil:
		showSetup(a)
	default:
		on := a.appliance
		await(a, "Reading the appliance's groups", func(ctx context.Context) (event, error) {
			listing, err := on.ReadAccess(ctx, nil)
			return func() {
				a.edit(listing.Into(a.draft))
				guide := setup.New(a.draft, setup.Surroundings{Situation: on.Situation(), Network: a.network(), Authorities: on.Authorities, Hints: a.options.SetupHints})
				a.guide = &guide
				showSetup(a)
			}, err
		})
	}
}

func showSetup(a *app) {
	s := &setupScreen{editor: newEditor(a, model.SettingsResource)}
	s.contents, s.answer = s.rows, s.hear
	a.pages = nil
	a.open("", s)
	s.turned()
}

// current is the guide with whatever has been done to the draft since it last looked.
func (s *setupScreen) current() setup.Guide {
	*s.guide = s.guide.Resume(s.draft)
	return *s.guide
}

func (s *setupScreen) adopt(g setup.Guide) {
	*s.guide = g
	s.keep(g.Draft)
}

func (s *setupScreen) hear(e ui.Edit) {
	if e.Value.Exists() {
		s.adopt(s.current().Set(e.Row, e.Value))
	} else {
		s.adopt(s.current().Enter(e.Row, e.Text))
	}
}

func (s *setupScreen) rows() ([]model.Row, []model.Finding) {
	s.page = s.current().Page()
	s.pages[0].title = fmt.Sprintf("Step %d of %d: %s", s.page.Number, s.page.Total, s.page.Title)
	rows := slices.Clone(s.page.Rows)
	for i := range rows {
		rows[i].Changed = false // on a first set-up that would be every row
	}
	return append(rows, model.Row{Control: model.ControlButton, Path: model.Path{"go on"}, Label: "Go on"}), s.page.Findings
}

// turned shows a new step, with the cursor on the first thing to answer.
func (s *setupScreen) turned() {
	s.form, s.scroll = ui.NewForm(s.theme), ui.Scroll{}
	s.refresh(false)
	unanswered := func(row model.Row) bool {
		return row.Control != model.ControlList && (row.Shown == "" || row.Resource == "" && row.Control == model.ControlChoice && !row.Value.True())
	}
	if i := slices.IndexFunc(s.page.Rows, unanswered); i >= 0 {
		s.form.Focus(s.page.Rows[i].Path)
	} else {
		s.form.Move(far)
	}
}

func (s *setupScreen) goOn() {
	g := s.current()
	s.task = s.start(func(ctx context.Context, _ func(event)) event {
		next, moved := g.Next(ctx)
		return func() {
			ahead := s.ahead
			s.ahead = nil
			switch s.adopt(next); {
			case !moved:
				// An answer that is wrong in itself is refused at once, so the keys since were typed at this
				// step. After a server's refusal they were meant for the next.
				if s.complainOfStep(); !s.page.Blocked() {
					return
				}
			case next.Done():
				s.review()
				return
			default:
				s.turned()
			}
			for _, msg := range ahead {
				s.input(msg)
			}
		}
	})
}

func (s *setupScreen) complainOfStep() {
	s.refresh(false)
	s.form.ShowAllFindings(true)
	if i := slices.IndexFunc(s.page.Findings, func(f model.Finding) bool { return f.Severity == model.Error }); i >= 0 {
		s.form.Focus(s.page.Findings[i].Path)
	} else if i := slices.IndexFunc(s.page.Rows, func(r model.Row) bool { return r.Control == model.ControlSecret && !r.Value.Stored() }); i >= 0 && s.page.Refused {
		s.form.Focus(s.page.Rows[i].Path)
	}
}

// review is the last step. The commit is always confirmed, starting from the person who was tried.
func (s *setupScreen) review() {
	g := s.current()
	user, password, certificate := g.Person()
	s.tried = trial{resource: s.resource, doc: g.Verified, report: g.Report, person: Profile{User: user, ClientCert: certificate}, password: password}
	s.guardChoice = new(true)
	*s.guide, _ = g.Back()
	if openReview(s.app, ""); len(s.pages) > 1 {
		s.pages[1].title = fmt.Sprintf("Step %[1]d of %[1]d: Review and commit", s.page.Total)
	}
}

func (s *setupScreen) take(msg tea.Msg) bool {
	if !s.task.running() {
		return s.editor.take(msg)
	}
	if !interrupts(msg) {
		s.ahead = append(s.ahead, msg)
	}
	return !interrupts(msg)
}

func (s *setupScreen) actions() []ui.Action {
	if s.task.running() {
		return []ui.Action{{Key: s.keys.back, Hint: "cancel", Do: func() { s.task.abandon(); s.ahead = nil }}}
	}
	back := ui.Action{Key: s.keys.back, Hint: "back", Rank: rankReview, Unavailable: "This is the first step. " + s.keys.setup.Label() + " goes to the full editor."}
	if g, ok := s.current().Back(); ok {
		back.Unavailable, back.Do = "", func() { s.adopt(g); s.turned() }
	}
	own := []ui.Action{
		back,
		{Key: s.keys.setup, Hint: "full editor", Rank: rankReview, Do: func() { s.pages = nil; s.refreshTab() }},
		{Key: s.keys.pageDown, Do: func() { s.scroll.By(s.scroll.PageSize()) }},
		{Key: s.keys.pageUp, Do: func() { s.scroll.By(-s.scroll.PageSize()) }},
	}
	fields := s.fieldActions()
	if enter, _ := ui.Find(fields, tea.KeyPressMsg{Code: tea.KeyEnter}); enter.Hint == "" || picked(s.form.Focused()) {
		own, fields[0].Hint = append(own, s.enter()), "" // Enter does what Tab's hint would say
	}
	return append(own, fields...)
}

// picked reports whether a row has been answered in a dialog, which Enter should not open again.
// Typing or the arrow keys still change it.
func picked(row model.Row) bool {
	return (holdsCertificates(row) || row.Control == model.ControlReference) && row.Value.Text() != ""
}

// enter moves past rows that add to a list, and from the last question goes on.
func (s *setupScreen) enter() ui.Action {
	rows := s.page.Rows
	i := slices.IndexFunc(rows, func(r model.Row) bool { return slices.Equal(r.Path, s.form.Focused().Path) })
	if n := slices.IndexFunc(rows[i+1:], func(r model.Row) bool { return r.Control != model.ControlList }); i >= 0 && n >= 0 {
		return ui.Action{Key: s.keys.enter, Hint: "next", Do: func() { s.form.Move(n + 1) }}
	}
	return ui.Action{Key: s.keys.enter, Hint: "go on", Do: s.goOn}
}

func (s *setupScreen) view(width, height int) ui.Page {
	above := s.text(ui.Muted, s.page.Why, width)
	if len(s.page.Notes) > 0 {
		above = append(above, "")
	}
	for _, note := range s.page.Notes {
		above = append(above, s.marked(ui.StatusRole(note.Status.String()), note.Text, width)...)
	}
	if len(s.page.Checked) > 0 {
		above = slices.Concat(above, []string{""}, s.checkLines(s.page.Checked, width))
	}
	const leastForm = 6
	page := s.scroll.Window(above, height-1-min(leastForm, len(s.page.Rows)+1))
	gap := ""
	if page.Below {
		gap = "    " + s.theme.Paint(ui.Accent, s.keys.pageDown.Label()+" shows more")
	}
	s.form.Inactive = s.task.running()
	form := s.form.View(width, height-1-len(page.Lines))
	if s.task.running() {
		form.Help = s.theme.Spinner(s.frame) + " " + s.page.Doing
	}
	form.Lines, form.Above = slices.Concat(page.Lines, []string{gap}, form.Lines), page.Above
	return form
}
