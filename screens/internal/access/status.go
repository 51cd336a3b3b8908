package access

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const cutShort = "The read was cut short, so there may be more people."

// status draws the lines above every view that say whether people are in it, and how they were read.
func (t *tab) status(width, height int) []string {
	const roomy = 28 // rows, from which the whole origin is worth its lines
	draw := t.sh.Draw
	var lines []string
	switch {
	case t.lookup.task.Running():
		doing := "Reading the directory"
		if t.lookup.accounts > 0 {
			doing += ": " + ui.Count(t.lookup.accounts, "account") + " so far"
		}
		lines = []string{draw.Busy(doing)}
	case t.lookup.failed:
		lines = draw.Marked(ui.Bad, t.lookup.setback, width)
	case t.lookup.setback != "":
		lines = draw.Marked(ui.Warn, t.lookup.setback, width)
	}
	if t.roster == nil {
		if t.offersPeople && !t.lookup.task.Running() {
			const offer = "The directory's people are not listed. Press p to look them up."
			lines = append(lines, draw.Text(ui.Muted, offer, width)...)
		}
		return lines
	}
	origin := t.roster.briefOrigin()
	if height >= roomy {
		origin = t.roster.fullOrigin()
	}
	lines = append(lines, draw.Text(ui.Muted, t.roster.count()+origin, width)...)
	if t.roster.cutShort() {
		lines = append(lines, draw.Marked(ui.Warn, cutShort+" Press i to see why.", width)...)
	}
	return lines
}

// count says how many accounts are in the list, and when they were read.
func (r *roster) count() string {
	n := len(r.People) - len(r.withoutAccount)
	text := fmt.Sprintf("%d people", n)
	if n == 1 {
		text = "1 person"
	}
	if r.cutShort() {
		text = "At least " + text
	}
	return text + " at " + r.readAt.Format("15:04")
}

func (r *roster) briefOrigin() string {
	if r.Origin == nil {
		return "."
	}
	text := ", from " + r.Origin.Server + " as " + cmp.Or(r.Origin.BindName, "anonymous") + "."
	if r.Origin.Resource != "" {
		text += " Login methods: " + cmp.Or(strings.Join(r.Origin.Methods, ", "), "none") + "."
	}
	return model.Printable(text)
}

func (r *roster) fullOrigin() string {
	if r.Origin == nil {
		return "."
	}
	return ". " + r.Origin.Sentence()
}

// showSummary opens a page with what was read, what was not, and all that is marked.
func (t *tab) showSummary() {
	r := t.roster
	draw := t.sh.Draw
	lines := func(width int) []string {
		lines := draw.Text(ui.Plain, r.count()+r.fullOrigin(), width)
		section := func(heading string, texts ...string) {
			if len(texts) == 0 || texts[0] == "" {
				return
			}
			lines = slices.Concat(lines, []string{""}, draw.Marked(ui.Warn, heading, width))
			for _, text := range texts {
				lines = append(lines, draw.Indented(ui.Plain, model.Printable(text), width)...)
			}
		}
		section(cutShort, r.Gaps...)
		section("ACL groups that were not found. Whoever creates one gets its privileges.",
			strings.Join(r.Missing, ", "))
		section("ACL groups that the directory has more than once.", strings.Join(r.Twice, ", "))
		section("Members with no account that SPS could use.", strings.Join(r.withoutAccount, ", "))
		return lines
	}
	t.sh.Nav.Open(widget.NewClosingPage(t.sh, t.sh.Keys.Summary, "What was read", lines))
}

// lookupActions come before the browser's, so that Esc cancels a reading before it does anything else.
func (t *tab) lookupActions() []ui.Action {
	keys := t.sh.Keys
	var actions []ui.Action
	switch {
	case t.lookup.task.Running():
		actions = append(actions, ui.Action{Key: keys.Back, Hint: "cancel", Do: t.cancelLookup})
	case t.roster != nil:
		again := ui.Action{Key: keys.People, Hint: "read again", Do: t.lookUp}
		actions = append(actions, shell.Ranked(shell.RankRest, again))
	case t.offersPeople:
		actions = append(actions, ui.Action{Key: keys.People, Hint: "people", Do: t.lookUp})
	}
	if t.roster != nil {
		summary := ui.Action{Key: keys.Summary, Hint: "summary", Do: t.showSummary}
		actions = append(actions, shell.Ranked(shell.RankReset, summary))
	}
	return actions
}
