package widget

import (
	"strings"

	"charm.land/bubbles/v2/viewport"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Pager is a window onto text that has no cursor. Its zero value is at the top.
type Pager struct{ window viewport.Model }

// Scroll moves the window by that many lines, which may overshoot.
func (p *Pager) Scroll(lines int) { p.window.SetYOffset(p.window.YOffset() + lines) }

// PageSize is how far Page Up and Page Down go.
func (p *Pager) PageSize() int { return max(1, p.window.Height()-2) }

// Actions returns the keys that scroll.
func (p *Pager) Actions(keys *shell.Keys) []ui.Action { return keys.Moving(p.Scroll, p.PageSize()) }

// View returns the visible part of lines. The page is no taller than they need.
func (p *Pager) View(lines []string, width, height int) ui.Page {
	p.window.SetContentLines(lines)
	return p.redraw(width, height)
}

// redraw is View for the lines that the pager has already.
func (p *Pager) redraw(width, height int) ui.Page {
	height = min(height, p.window.TotalLineCount())
	if height <= 0 {
		return ui.Page{}
	}
	p.window.SetWidth(width)
	p.window.SetHeight(height)
	p.Scroll(0) // back into range, if the window has grown
	return ui.Page{Lines: strings.Split(p.window.View(), "\n"), Above: !p.window.AtTop(), Below: !p.window.AtBottom()}
}
