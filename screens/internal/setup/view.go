package setup

import (
	"slices"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

func (p *page) View(width, height int) ui.Page {
	const leastForm = 6
	draw := p.sh.Draw
	textHeight := height - 1 - min(leastForm, len(p.step.Rows)+1)
	text := p.pager.View(p.explanation(width, textHeight), width, textHeight)
	gap := ""
	if text.Below {
		gap = "    " + draw.Theme.Paint(ui.Accent, p.sh.Keys.PageDown.Label()+" shows more")
	}
	p.form.Form.Inactive = p.task.Running()
	view := shell.Below(append(text.Lines, gap), p.form.Form.View, width, height)
	view.Above = text.Above
	if p.task.Running() {
		view.Help = draw.Spinner() + " " + p.step.Doing
	}
	return view
}

// explanation is why the step is there, and what the guide has found out.
func (p *page) explanation(width, height int) []string {
	draw := p.sh.Draw
	lines := draw.Text(ui.Muted, p.step.Why, width)
	if len(p.step.Notes) > 0 {
		lines = append(lines, "")
	}
	for _, note := range p.step.Notes {
		lines = append(lines, draw.Marked(ui.StatusRole(note.Status.String()), note.Text, width)...)
	}
	if len(p.step.Checked) > 0 {
		lines = append(lines, p.testResult(width, height-len(lines))...)
	}
	return lines
}

// testResult lists every step of the login test. If they do not fit, a summary comes first.
func (p *page) testResult(width, height int) []string {
	draw := p.sh.Draw
	gap := []string{""}
	var caveat []string
	if p.step.Caveat != "" {
		caveat = slices.Concat(gap, draw.Text(ui.Muted, p.step.Caveat, width))
	}
	every := draw.TestSteps(p.step.Checked, width)
	whole := slices.Concat(gap, every, caveat)
	if len(whole) <= height {
		return whole
	}
	heading := draw.Text(ui.Strong, "Every step of the test", width)
	return slices.Concat(gap, draw.TestSteps(p.step.Summary(), width), caveat, gap, heading, gap, every)
}
