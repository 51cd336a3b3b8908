// Package accounts is what the Users and Access tabs have in common: the reading of ACLs, users and
// groups, and the drawing of what a user or group may do.
package accounts

import (
	"context"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// Source reads the ACLs, users and groups once for the tabs that show them.
type Source struct {
	Loader *widget.Loader

	sh        shell.Shell
	appliance *appliance.Appliance
	draft     *workspace.Draft
	gaps      []string
	reads     int
}

// NewSource returns a source that has read nothing yet.
func NewSource(sh shell.Shell, row shell.TabRow, session *workflow.Session, draft *workspace.Draft) *Source {
	loader := widget.NewLoader(sh, row, "Reading ACLs, users and groups")
	return &Source{Loader: loader, sh: sh, appliance: session.Appliance, draft: draft}
}

// Load reports whether the accounts are in the draft, and otherwise starts to read them.
func (s *Source) Load() bool {
	s.Loader.Load(func(ctx context.Context, advance func(int, int)) (shell.Event, error) {
		listing, err := s.appliance.ReadAccess(ctx, advance)
		return func() {
			s.gaps = listing.Gaps
			s.reads++
			s.draft.Edit(listing.Into(s.draft.Current()))
		}, err
	})
	return s.Loader.Loaded()
}

// Reads counts how often the accounts have arrived, so that a tab knows when to rebuild.
func (s *Source) Reads() int { return s.reads }

// Gaps say what could not be read.
func (s *Source) Gaps() []string { return s.gaps }

// Live returns who may do what on live.
func (s *Source) Live() model.Access { return s.appliance.Access(s.draft.Current()) }

// Header draws a tab's views, and any gaps.
func (s *Source) Header(views []string, current, width int) []string {
	lines := []string{s.sh.Draw.Theme.Views(views, current)}
	for _, gap := range s.gaps {
		lines = append(lines, s.sh.Draw.Marked(ui.Warn, gap, width)...)
	}
	return append(lines, "")
}
