package history

import (
	"fmt"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
)

// revert makes the draft what an entry replaced, and opens the review.
func revert(sh shell.Shell, session *workflow.Session, draft *workspace.Draft, entry store.Entry) {
	flow := session.Revert(draft.Change(), workflow.RevertRequest{Entry: entry})
	widget.Drive(sh, flow, func(change workflow.Change, err error) {
		draft.EditChange(change)
		if widget.Succeeded(sh, err) {
			sh.Nav.Review(fmt.Sprintf("This restores what entry %d replaced.", entry.Number))
		}
	})
}

// OfferUnconfirmed asks about a change whose guard died with its process. It calls kept if the user keeps it.
func OfferUnconfirmed(
	sh shell.Shell, session *workflow.Session, draft *workspace.Draft, entry store.Entry, kept func(),
) {
	widget.Drive(sh, session.OfferUnconfirmed(draft.Current(), entry), func(decision workflow.Decision, err error) {
		if !widget.Succeeded(sh, err) {
			return
		}
		switch decision {
		case workflow.DecideRevert:
			revert(sh, session, draft, entry)
		case workflow.DecideKeep:
			kept()
		}
	})
}
