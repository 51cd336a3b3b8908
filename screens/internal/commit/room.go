// Package commit has the pages from the review to the outcome: the review, the commit as it runs, and
// the confirmation with its countdown.
package commit

import (
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// Intents are what the pages ask of the navigator, beyond what every screen may.
type Intents interface {
	// Home closes every page.
	Home()
	// ReturnTo closes whatever is over a page, and IsOpen reports whether that page is open at all.
	ReturnTo(page shell.Page)
	IsOpen(page shell.Page) bool
	TestLogin(resource string)
	// ForgetTabs says that live may have changed.
	ForgetTabs()
	// Committed says that a commit stays, with nothing more to read about it.
	Committed(plan model.Plan, entry int)
}

// Room is handed what it uses.
type Room struct {
	Shell         shell.Shell
	Go            Intents
	Session       *workflow.Session
	Draft         *workspace.Draft
	ConfirmWithin time.Duration

	last      *commitPage
	unsettled error // the last commit's outcome, while it still needs attention
	stays     bool  // the last commit that was sent is live, and meant to be
}

// Review opens the review under a title. A banner says why, if the user did not ask for it.
func (r *Room) Review(title, banner string) {
	r.Go.Home()
	if len(r.Draft.Changes()) == 0 {
		r.Shell.Notices.Say(ui.Good, "The appliance already has all of your changes. There is nothing to commit.")
		return
	}
	widget.Drive(r.Shell, r.Session.Prepare(r.Draft.Change()), func(review workflow.Review, err error) {
		if widget.Succeeded(r.Shell, err) {
			r.Draft.KeepChange(review.Change)
			r.Shell.Nav.Open(newReviewPage(r, review, title, banner))
		}
	})
}

// mergeIfMoved reviews the draft again if someone else's change kept it from being applied.
func (r *Room) mergeIfMoved(outcome workflow.Outcome) {
	const banner = "Someone else changed live meanwhile, so nothing was applied. " +
		"Your draft is now on top of their change: review it again."
	live, ok := outcome.Moved()
	if !ok {
		return
	}
	widget.Drive(r.Shell, r.Session.Merge(r.Draft.Current(), live), func(draft model.Draft, err error) {
		if widget.Succeeded(r.Shell, err) {
			r.Draft.Edit(draft)
			r.Shell.Nav.Review(banner)
		}
	})
}

// compareWithLive settles an unknown outcome by reading live again.
func (r *Room) compareWithLive() {
	widget.Drive(r.Shell, r.Session.Reload(r.Draft.Current()), func(draft model.Draft, err error) {
		if widget.Succeeded(r.Shell, err) {
			r.unsettled = nil
			r.Draft.Edit(draft)
			r.Shell.Nav.Review("Live has been read again. This is what still differs from your draft.")
		}
	})
}

func (r *Room) start(commit *workflow.Commit) {
	r.last = &commitPage{sh: r.Shell, room: r, plan: commit.Review().Plan}
	r.Shell.Nav.Open(r.last)
	r.last.run(commit)
}

// settle records whether an outcome needs attention. A commit that applied nothing leaves that as it was.
func (r *Room) settle(outcome workflow.Outcome) {
	if outcome.Status != workflow.NotApplied {
		r.unsettled = outcome.Unsettled()
		r.stays = outcome.Stays()
	}
}

// AwaitsConfirmation reports whether ending the editor now would undo a commit.
func (r *Room) AwaitsConfirmation() bool {
	return r.last != nil && r.last.confirmation != nil && r.last.final.Load() == nil
}

// Ending is what is left of the commits once the screens are gone.
type Ending struct {
	Change    workflow.Change // to save as the draft
	Outcome   string          // to print, if the commit's page was open
	Stays     bool            // the last commit is live, and meant to be
	Unsettled error
}

// End must come after all tasks have ended. A commit may have gone on for longer than its page.
func (r *Room) End() Ending {
	ending := Ending{Change: r.Draft.Change(), Stays: r.stays, Unsettled: r.unsettled}
	if r.last == nil || !r.Go.IsOpen(r.last) || r.last.final.Load() == nil {
		return ending
	}
	outcome := *r.last.final.Load()
	if r.last.task.Running() { // Its result never reached the update loop.
		r.settle(outcome)
		ending.Change = outcome.Change
		ending.Unsettled = r.unsettled
	}
	_, sentences := r.last.describe(outcome)
	if outcome.Guarded() && outcome.Rescue != nil {
		sentences = append(sentences, "  "+outcome.Rescue.String())
	}
	ending.Outcome = strings.Join(sentences, "\n")
	ending.Stays = r.stays
	return ending
}
