package screens

import (
	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/ui"
)

// textScreen is a page to read.
type textScreen struct {
	*app
	draw   func(width int) []string
	help   string
	scroll ui.Scroll

	lines   []string // as drawn for drawnAt columns
	drawnAt int
}

func openLines(a *app, title, help string, draw func(width int) []string) {
	a.open(title, &textScreen{app: a, draw: draw, help: help})
}

func (s *textScreen) take(tea.Msg) bool { return false }

func (s *textScreen) actions() []ui.Action {
	actions := s.keys.moving(s.scroll.By, s.scroll.PageSize())
	actions[0].Key.Shown, actions[0].Hint = "up/down", "scroll"
	return append(actions, ui.Action{Key: s.keys.back, Hint: "back", Do: s.back})
}

func (s *textScreen) view(width, height int) ui.Page {
	if width != s.drawnAt {
		s.lines, s.drawnAt = s.draw(width), width
	}
	page := s.scroll.Window(s.lines, height)
	page.Help = s.help
	return page
}
