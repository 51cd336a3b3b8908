// Package setup is the guided set-up on screen, and the page that ends it.
package setup

import (
	"errors"
	"fmt"

	tea "charm.land/bubbletea/v2"

	guided "github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// Intents are what the set-up asks of the navigator, beyond what every screen may.
type Intents interface {
	// Cover shows a page in place of the tabs, until ShowTabs.
	Cover(page shell.Page)
	ShowTabs()
	ReviewAs(title string)
	// Replay delivers keys that were held back.
	Replay(keys []tea.Msg)
}

// Room is handed what it uses.
type Room struct {
	Shell   shell.Shell
	Go      Intents
	Session *workflow.Session
	Draft   *workspace.Draft
	Hints   map[string]string // a demo's values

	guide *guided.Guide // nil unless a set-up is under way
}

// Started reports whether a set-up is under way, even if the full editor is showing.
func (r *Room) Started() bool { return r.guide != nil }

// Open starts the guide, or returns to where it was left.
func (r *Room) Open() {
	switch {
	case r.Draft.ReadOnly():
		r.Shell.Notices.Say(ui.Warn, r.Draft.WhyNotEdit())
	case r.Started():
		r.show()
	default:
		widget.Drive(r.Shell, r.Session.StartSetup(r.Draft.Current(), r.Hints), r.onStarted)
	}
}

func (r *Room) onStarted(guide guided.Guide, err error) {
	if errors.Is(err, workflow.ErrNoSetup) {
		widget.Inform(r.Shell, "Guided set-up", guided.Unavailable)
	} else if widget.Succeeded(r.Shell, err) {
		r.keep(guide)
		r.show()
	}
}

func (r *Room) show() {
	p := &page{sh: r.Shell, room: r, draft: r.Draft}
	p.showEarlierStep()
	r.Go.Cover(p)
}

// current returns the guide with whatever has been done to the draft since it last looked.
func (r *Room) current() guided.Guide {
	*r.guide = r.guide.Resume(r.Draft.Current())
	return *r.guide
}

func (r *Room) keep(guide guided.Guide) {
	r.guide = &guide
	r.Draft.Keep(guide.Draft)
}

// review is the last of that many steps. Leaving it leads back to the one before.
func (r *Room) review(steps int) {
	done := r.current()
	r.Draft.KeepChange(r.Draft.Change().FromSetup(done))
	*r.guide, _ = done.Back()
	r.Go.ReviewAs(fmt.Sprintf("Step %d of %d: %s", steps, steps, guided.ReviewTitle))
}
