package commit

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// usualTitle is that of every review but the guided set-up's.
const usualTitle = "Review"

// reviewPage shows the plan and takes the decision to commit it.
type reviewPage struct {
	sh     shell.Shell
	room   *Room
	title  string
	banner string

	prepared workflow.Review
	dryRun   *workflow.Outcome
	affected widget.Affected

	density density
	opened  map[string]bool // the folds that are open, by resource

	cursor       int
	scroll       ui.Scroll
	message      *ui.Input // while it has the keys
	lacksMessage bool      // a commit was asked for without the message that it needs
}

func newReviewPage(room *Room, review workflow.Review, title, banner string) *reviewPage {
	return &reviewPage{
		sh:       room.Shell,
		room:     room,
		title:    title,
		banner:   banner,
		prepared: review,
		opened:   map[string]bool{},
	}
}

// review returns the plan that is on screen, with the latest message, test and choice to confirm.
func (p *reviewPage) review() workflow.Review { return p.prepared.Again(p.room.Draft.Change()) }

// findings are not kept, since a login test or the choice to confirm changes them while the page is open.
func (p *reviewPage) findings() []model.Finding { return p.review().Findings() }

func (p *reviewPage) Title() string { return p.title }

func (p *reviewPage) Take(msg tea.Msg) bool {
	if p.message == nil || !p.message.Update(msg) {
		return false
	}
	change := p.room.Draft.Change()
	change.Message = p.message.Text()
	p.room.Draft.KeepChange(change)
	p.lacksMessage = false
	return true
}

func (p *reviewPage) whyNotCommit() string {
	if p.prepared.Plan.Has(model.Error) {
		return "Errors block the commit. Press Enter on an error to go to its field."
	}
	return ""
}

func (p *reviewPage) Actions() []ui.Action {
	keys := p.sh.Keys
	back := ui.Action{Key: keys.Back, Hint: "back", Do: p.sh.Nav.Back}
	if p.message != nil {
		toChanges := func() { p.message = nil }
		return []ui.Action{
			{Key: keys.Enter, Hint: "commit", Do: p.commit, Unavailable: p.whyNotCommit()},
			{Key: keys.Commit, Do: p.commit, Unavailable: p.whyNotCommit()},
			{Key: keys.Message, Hint: "changes", Do: toChanges},
			{Key: keys.Up, Do: toChanges},
			back,
		}
	}
	at := p.move(0)
	actions := append(p.commitActions(), p.openAction(at))
	actions = append(actions, p.checkActions()...)
	actions = append(actions,
		ui.Action{Key: keys.Message, Hint: "message", Do: p.editMessage},
		ui.Action{Key: keys.JSON, Hint: "JSON", Do: func() { p.sh.Nav.Open(requestsPage(p.sh, p.prepared.Plan)) }},
		back,
		p.copyAction(at))
	return append(actions, keys.Moving(func(by int) { p.move(by) }, p.scroll.PageSize()/2)...)
}

// enterCommits reports whether this is the last step of the guided set-up, where Enter goes on as on every
// other step. While errors block the commit, Enter leads to them as in any review.
func (p *reviewPage) enterCommits() bool { return p.title != usualTitle && p.whyNotCommit() == "" }

func (p *reviewPage) commitActions() []ui.Action {
	commit := ui.Action{Key: p.sh.Keys.Commit, Hint: "commit", Do: p.commit, Unavailable: p.whyNotCommit()}
	if !p.enterCommits() {
		return []ui.Action{commit}
	}
	commit.Hint = ""
	return []ui.Action{{Key: p.sh.Keys.Enter, Hint: "commit", Do: p.commit}, commit}
}

func (p *reviewPage) editMessage() { p.message = ui.NewInput(p.sh.Draw.Theme, p.review().Message) }

func (p *reviewPage) commit() {
	review := p.review()
	if review.LacksMessage() {
		p.lacksMessage = true
		p.editMessage()
		return
	}
	widget.Drive(p.sh, p.room.Session.Approve(review, p.room.ConfirmWithin), func(commit *workflow.Commit, err error) {
		if widget.Succeeded(p.sh, err) {
			p.room.start(commit)
		}
	})
}

func (p *reviewPage) View(width, height int) ui.Page {
	var above []string
	if p.banner != "" {
		above = append(p.sh.Draw.Marked(ui.Warn, p.banner, width), "")
	}
	below := slices.Concat([]string{""}, p.checkLines(width), p.messageLines(width))
	// In a small window the banner goes first, then the checks from the top.
	const leastRoom = 3
	above = above[:max(0, min(len(above), height-leastRoom-len(below)))]
	below = below[max(0, len(below)-(height-leastRoom)):]

	room := height - len(above) - len(below)
	p.fitTo(width, room)
	p.move(0)
	cursor := p.cursor
	if p.message != nil {
		cursor = shell.Far
	}
	shown := p.contents(p.isOpen)
	laidOut := p.layOut(shown, width, cursor)
	stop := laidOut.Stops[p.cursor]
	row := shown.items()[p.cursor].row
	if row != nil && row.Fold != nil && row.Fold.Open {
		// What the fold holds comes into view, as far as the cursor stays there too.
		stop.Last = min(laidOut.Stops[p.cursor+len(row.Fold.Changes)].Last, max(stop.Last, stop.First+room-1))
	}
	page := p.scroll.Show(laidOut.Lines, stop.First, stop.Last, room)
	page.Lines = slices.Concat(above, page.Lines, make([]string, room-len(page.Lines)), below)
	page.Help = p.summary()
	return page
}

func (p *reviewPage) messageLines(width int) []string {
	theme := p.sh.Draw.Theme
	label := "Message"
	value := model.Printable(p.review().Message)
	switch {
	case p.message != nil:
		label = theme.Paint(ui.Accent, label)
		value = p.message.View(width - 18)
	case value == "" && p.prepared.Plan.NeedsMessage:
		value = theme.Paint(ui.Muted, "required by this appliance")
	case value == "":
		value = theme.Paint(ui.Muted, "optional")
	}
	lines := []string{theme.Gutter(p.message != nil) + "  " + label + "     " + value}
	if p.lacksMessage {
		lead := strings.Repeat(" ", 14) + theme.Mark(ui.Bad) + " "
		const text = "A message is required. Say why the change is made."
		lines = append(lines, theme.Paragraph(ui.Bad, lead, text, width)...)
	}
	return lines
}

func (p *reviewPage) summary() string {
	counts := map[model.Severity]int{}
	for _, finding := range p.findings() {
		counts[finding.Severity]++
	}
	parts := []string{ui.Count(p.prepared.Count(), "change")}
	for _, severity := range []model.Severity{model.Error, model.Risk, model.Warning} {
		if counts[severity] > 0 {
			parts = append(parts, ui.Count(counts[severity], severity.String()))
		}
	}
	return strings.Join(parts, ", ") + ". Nothing has been sent yet."
}
