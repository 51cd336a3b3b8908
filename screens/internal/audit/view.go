package audit

import (
	"cmp"
	"slices"
	"strings"

	rules "github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// listWidth holds the longest id with its marks.
const listWidth = 31

func (t *tab) View(width, height int) ui.Page {
	if !t.loader.Loaded() {
		return t.loader.View(width)
	}
	var names []string
	for _, baseline := range baselines() {
		names = append(names, cmp.Or(strings.ToUpper(baseline), "Default"))
	}
	draw := t.sh.Draw
	header := slices.Concat(
		[]string{draw.Theme.Views(names, t.baseline)},
		draw.Text(ui.Plain, t.counts(), width),
		t.readingStatus(width),
		[]string{""})
	const leastContent = 4 // A long failure in a small window may push the rest out of view.
	page := shell.Below(header, t.browser.View, width, max(height, len(header)+leastContent))
	page.Help = "The results follow your draft. Nothing changes until you commit."
	if t.baseline > 0 {
		page.Help = "Which rule answers which control is spsauth's reading, not the standard's."
	}
	return page
}

func (t *tab) counts() string {
	return "Rules: " + rules.Counts(t.results, rules.Fail, rules.Unknown, rules.Pass, rules.NotApplicable) + "."
}

func (t *tab) listing() widget.Listing {
	results := t.results
	return widget.Listing{
		Size:      len(results),
		ListWidth: listWidth,
		Search: func(i int) string {
			r := results[i]
			return widget.Searchable(slices.Concat([]string{r.ID, r.Title, string(r.Outcome), r.Cause}, r.Controls)...)
		},
		Title:  func(i int) string { return results[i].ID },
		Line:   func(i int) string { return t.line(results[i]) },
		Detail: func(i, width, _ int) []string { return t.detail(results[i], width) },
	}
}

// look returns the colour of an outcome, and a mark that tells it apart without colour.
func (t *tab) look(outcome rules.Outcome) (role ui.Role, mark string) {
	theme := t.sh.Draw.Theme
	switch outcome {
	case rules.Fail:
		return ui.Bad, theme.Mark(ui.Bad)
	case rules.Pass:
		return ui.Good, theme.Mark(ui.Good)
	case rules.Unknown:
		return ui.Warn, theme.Paint(ui.Warn, "?")
	}
	return ui.Muted, theme.Paint(ui.Muted, "-")
}

// onLiveOnly returns a result's outcome on the appliance, if the draft has changed it.
func (t *tab) onLiveOnly(result rules.Result) (rules.Outcome, bool) {
	outcome, edited := t.onLive[result.ID]
	return outcome, edited && outcome != result.Outcome
}

func (t *tab) line(result rules.Result) string {
	theme := t.sh.Draw.Theme
	role, mark := t.look(result.Outcome)
	if role != ui.Muted {
		role = ui.Plain
	}
	line := mark + " " + theme.Paint(role, result.ID)
	if _, differs := t.onLiveOnly(result); differs {
		line += " " + theme.Mark(ui.Edited)
	}
	return line
}

func (t *tab) detail(result rules.Result, width int) []string {
	draw := t.sh.Draw
	role, _ := t.look(result.Outcome)
	lines := draw.Text(ui.Strong, "Rule: "+result.Title, width)
	lines = append(lines, draw.Text(role, verdict(result.Outcome), width)...)
	add := func(role ui.Role, text string) {
		if text != "" {
			lines = slices.Concat(lines, []string{""}, draw.Text(role, text, width))
		}
	}
	if outcome, differs := t.onLiveOnly(result); differs {
		add(ui.Edited, "That is with your draft. Until you commit, the appliance's result is: "+string(outcome)+".")
	}
	add(ui.Plain, result.Cause)
	add(ui.Plain, t.fix(result))
	if len(result.Controls) > 0 {
		add(ui.Muted, "Controls: "+strings.Join(result.Controls, ", "))
	}
	return lines
}

func verdict(outcome rules.Outcome) string {
	switch outcome {
	case rules.Fail:
		return "This rule fails."
	case rules.Pass:
		return "This rule passes."
	case rules.Unknown:
		return "It is not known whether this rule passes."
	}
	return "This rule does not apply."
}

// fix names the tab's key where the command would name a flag.
func (t *tab) fix(result rules.Result) string {
	if result.NeedsDirectory {
		return "It needs the directory. " + t.howToRead()
	}
	return result.Fix
}
