package screens

import (
	"github.com/spsauth/spsauth/screens/internal/access"
	"github.com/spsauth/spsauth/screens/internal/audit"
	"github.com/spsauth/spsauth/screens/internal/history"
	"github.com/spsauth/spsauth/screens/internal/login"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/users"
)

// tabs is the tab row, from left to right. Each tab's number key follows from its place.
func tabs(r *rooms) []shell.Tab {
	return []shell.Tab{
		login.New(r.sh, r.row, r.session, r.draft, r.intents, r.hasObjects),
		users.New(r.sh, r.row, r.draft, r.accounts),
		access.New(r.sh, r.row, r.session, r.draft, r.accounts, r.version),
		history.New(r.sh, r.row, r.session, r.draft),
		audit.New(r.sh, r.row, r.session, r.draft, r.intents),
	}
}
