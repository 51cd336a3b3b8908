package logintest

import (
	"slices"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// stepList is a cursor over the steps of a test. Past the last step it scrolls through the text below them.
type stepList struct {
	cursor int
	top    int  // the first line in view
	height int  // of the last view
	free   bool // the window has been scrolled past the cursor
}

// goToFailure puts the cursor on the first step that failed, or else on the first step.
func (l *stepList) goToFailure(steps []probe.Step) {
	failed := slices.IndexFunc(steps, func(step probe.Step) bool { return step.Status == probe.Failure })
	*l = stepList{cursor: max(0, failed), height: l.height}
}

func (l *stepList) actions(keys *shell.Keys, steps int) []ui.Action {
	return keys.Moving(func(by int) { l.move(by, steps) }, max(1, l.height-2))
}

func (l *stepList) move(by, steps int) {
	target := l.cursor + by
	l.cursor = max(0, min(target, steps-1))
	l.free = target >= steps
	if l.free || target < 0 {
		l.top += by
	}
}

// view draws the steps between two texts. Without showCursor the list only scrolls.
func (l *stepList) view(draw *shell.Painter, text testText, showCursor bool, width, height int) ui.Page {
	lines := slices.Clone(text.above)
	first, end := 0, 0
	for i, step := range text.steps {
		if i == 0 || step.Server != text.steps[i-1].Server {
			lines = append(lines, "")
			if step.Server != "" {
				lines = append(lines, "   "+draw.Theme.Paint(ui.Strong, step.Server))
			}
		}
		focused := showCursor && i == l.cursor
		if focused && i > 0 {
			first = len(lines)
		}
		lines = append(lines, stepLines(draw, step, focused, width)...)
		if focused {
			end = len(lines)
		}
	}
	lines = append(lines, text.below...)

	l.height = height
	l.top = max(l.top, end-height)
	if showCursor && !l.free {
		l.top = min(l.top, first)
	}
	l.top = max(0, min(l.top, len(lines)-height))
	bottom := min(len(lines), l.top+max(0, height))
	return ui.Page{Lines: lines[l.top:bottom], Above: l.top > 0, Below: bottom < len(lines)}
}

// testText is all that the page shows.
type testText struct {
	above, below []string
	steps        []probe.Step
}

// stepLines draws one step, with the cursor in place of its margin.
func stepLines(draw *shell.Painter, step probe.Step, focused bool, width int) []string {
	const margin = 2
	step.Server = ""
	lines := draw.TestSteps([]probe.Step{step}, width-1)
	for i, line := range lines {
		lines[i] = draw.Theme.Gutter(focused) + " " + ansi.TruncateLeft(line, margin, "")
	}
	return lines
}
