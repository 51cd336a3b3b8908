package screens

import (
	"cmp"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/commit"
	"github.com/spsauth/spsauth/screens/internal/connect"
	"github.com/spsauth/spsauth/screens/internal/drafts"
	"github.com/spsauth/spsauth/screens/internal/logintest"
	"github.com/spsauth/spsauth/screens/internal/setup"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/workspace"
)

// rooms is what exists once the editor is connected. Each screen is handed its part.
type rooms struct {
	sh      shell.Shell
	row     shell.TabRow
	intents intents
	version string

	session    *workflow.Session
	hasObjects bool
	draft      *workspace.Draft
	autosave   *workspace.Autosave
	accounts   *accounts.Source

	drafts    *drafts.Room
	loginTest *logintest.Room
	commit    *commit.Room
	setup     *setup.Room
}

func (a *app) newRooms(connected connect.Result) *rooms {
	session := connected.Session
	draft := workspace.NewDraft(session, connected.Opened, connected.Autosave, a.row.refresh)
	return &rooms{
		sh:      a.sh,
		row:     a.row,
		intents: a.intents(),
		version: cmp.Or(a.options.Version, "(version not known)"),

		session:    session,
		hasObjects: connected.Opened.HasObjects,
		draft:      draft,
		autosave:   connected.Autosave,
		accounts:   accounts.NewSource(a.sh, a.row, session, draft),

		drafts: &drafts.Room{
			Shell:      a.sh,
			Session:    session,
			Draft:      draft,
			Autosave:   connected.Autosave,
			ForgetTabs: a.intents().onLiveRead,
			Demo:       a.options.Demo != nil,
		},
		loginTest: &logintest.Room{Shell: a.sh, Session: session, Draft: draft},
		commit: &commit.Room{
			Shell:         a.sh,
			Go:            a.intents(),
			Session:       session,
			Draft:         draft,
			ConfirmWithin: workflow.DefaultConfirmWithin,
		},
		setup: &setup.Room{Shell: a.sh, Go: a.intents(), Session: session, Draft: draft, Hints: a.options.SetupHints},
	}
}
