package screens

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// textScreen is a page of plain lines to read.
type textScreen struct {
	*app
	lines  []string
	help   string
	scroll ui.Scroll
}

func openText(a *app, title, help string, lines []string) {
	a.open(title, &textScreen{app: a, lines: lines, help: help})
}

func (s *textScreen) take(tea.Msg) bool { return false }

func (s *textScreen) actions() []ui.Action {
	actions := s.keys.moving(s.scroll.By, s.scroll.PageSize())
	actions[0].Key.Shown, actions[0].Hint = "up/down", "scroll"
	return append(actions, ui.Action{Key: s.keys.back, Hint: "back", Do: s.back})
}

func (s *textScreen) view(width, height int) ui.Page {
	var lines []string
	for _, line := range s.lines {
		text := strings.TrimLeft(line, " ")
		indent := strings.Repeat(" ", min(2+len(line)-len(text), width/2))
		lines = append(lines, s.theme.Paragraph(ui.Plain, indent, model.Printable(text), width-1)...)
	}
	page := s.scroll.Window(lines, height)
	page.Help = s.help
	return page
}
