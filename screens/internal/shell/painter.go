package shell

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"charm.land/bubbles/v2/progress"
	"charm.land/bubbles/v2/spinner"

	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Painter draws text within the margins of a page or dialog. Text must be safe to print already,
// except where a method says otherwise.
type Painter struct {
	Theme *ui.Theme

	spinner  spinner.Model
	spinning bool
	bar      progress.Model
	signs    signs
}

// signs are the symbols of a list of changes.
type signs struct{ arrow, closed, open string }

// NewPainter returns a painter. With ascii it draws nothing beyond that character set.
func NewPainter(ascii bool) *Painter {
	frames := spinner.Spinner{Frames: []string{"◐", "◓", "◑", "◒"}}
	fill := progress.WithFillCharacters('█', '░')
	symbols := signs{arrow: "→", closed: "▸", open: "▾"}
	if ascii {
		symbols = signs{arrow: "->", closed: "[+]", open: "[-]"}
		frames = spinner.Line
		fill = progress.WithFillCharacters('#', '-')
	}
	bar := progress.New(fill, progress.WithoutPercentage())
	bar.FullColor, bar.EmptyColor = nil, nil // The theme knows which colours the terminal has.
	return &Painter{
		Theme:   ui.NewTheme(ascii),
		spinner: spinner.New(spinner.WithSpinner(frames)),
		bar:     bar,
		signs:   symbols,
	}
}

// Spin turns the spinner by one frame, a moment from now. It is called only while there is work, so
// that nothing is redrawn while idle.
func (p *Painter) Spin(tasks Tasks) {
	if p.spinning {
		return
	}
	p.spinning = true
	tasks.After(150*time.Millisecond, func() {
		p.spinning = false
		p.spinner, _ = p.spinner.Update(p.spinner.Tick())
	})
}

// Spinner returns the sign for work in progress.
func (p *Painter) Spinner() string { return p.Theme.Paint(ui.Accent, p.spinner.View()) }

// Busy returns the line for work in progress.
func (p *Painter) Busy(what string) string { return "  " + p.Spinner() + " " + what }

// Progress returns the lines for work that knows its total.
func (p *Painter) Progress(what string, done, total, width int) []string {
	bar := p.Bar(ui.Accent, float64(done)/float64(total), width)
	return []string{p.Busy(fmt.Sprintf("%s: %d of %d", what, done, total)), bar}
}

// Bar returns a line with a bar that is filled to a share between 0 and 1.
func (p *Painter) Bar(role ui.Role, share float64, width int) string {
	p.bar.SetWidth(min(40, width-6))
	return "    " + p.Theme.Paint(role, p.bar.ViewAs(share))
}

// Text wraps a paragraph.
func (p *Painter) Text(role ui.Role, text string, width int) []string {
	return p.Theme.Paragraph(role, "  ", text, width-2)
}

// Command draws a command so that it can be pasted. It is nil if the window is too narrow for that.
func (p *Painter) Command(command cmdline.Command, width int) []string {
	lines := command.Lines(width - 6)
	for i, line := range lines {
		lines[i] = "    " + p.Theme.Paint(ui.Strong, line)
	}
	return lines
}

// Indented wraps a paragraph that belongs to the marked one above it.
func (p *Painter) Indented(role ui.Role, text string, width int) []string {
	return p.Theme.Paragraph(role, "    ", text, width-2)
}

// Marked wraps a paragraph after the symbol of its role.
func (p *Painter) Marked(role ui.Role, text string, width int) []string {
	return p.Theme.Paragraph(role, "  "+p.Theme.Mark(role)+" ", text, width-2)
}

// Paragraphs makes any texts safe to print, and wraps each under its own indentation.
func (p *Painter) Paragraphs(texts []string, width int) []string {
	var lines []string
	for _, line := range texts {
		text := strings.TrimLeft(line, " ")
		indent := strings.Repeat(" ", min(2+len(line)-len(text), width/2))
		lines = append(lines, p.Theme.Paragraph(ui.Plain, indent, model.Printable(text), width-2)...)
	}
	return lines
}

// TestSteps lists the steps of a login test.
func (p *Painter) TestSteps(steps []probe.Step, width int) []string {
	drawn := make([]ui.CheckStep, len(steps))
	for i, s := range steps {
		drawn[i] = ui.CheckStep{Server: s.Server, Name: s.Name, Status: s.Status.String(), Detail: s.Detail, Fix: s.Fix}
	}
	return p.Theme.CheckWith(drawn, width, p.Spinner())
}

// Below draws content under some lines, in the height that they leave.
func Below(lines []string, content func(width, height int) ui.Page, width, height int) ui.Page {
	page := content(width, height-len(lines))
	page.Lines = slices.Concat(lines, page.Lines)
	return page
}
