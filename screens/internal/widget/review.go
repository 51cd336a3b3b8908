package widget

import (
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// ReviewAction returns the key that opens the review.
func ReviewAction(sh shell.Shell, draft *workspace.Draft) ui.Action {
	return ui.Action{
		Key:         sh.Keys.Review,
		Hint:        "review",
		Rank:        shell.RankReview,
		Do:          func() { sh.Nav.Review("") },
		Unavailable: draft.WhyNotReview(),
	}
}
