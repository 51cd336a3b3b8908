package console

import (
	"io"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Review prints findings and changes as the editor's review shows them.
func (c *Console) Review(w io.Writer, findings []model.Finding, changes []model.Change) {
	theme, width := c.Canvas(w)
	c.Print(w, theme.Review(findings, changes, width, ui.NoCursor).Lines...)
}

// Table prints rows in columns. The first row is the heading.
func (c *Console) Table(w io.Writer, rows [][]string) {
	theme, _ := c.Canvas(w)
	c.Print(w, theme.Table(rows)...)
}

// CommitStep prints a step of a commit, once it has ended.
func (c *Console) CommitStep(p appliance.Progress) {
	theme, _ := c.Canvas(c.Err)
	switch {
	case p.Failed:
		c.Print(c.Err, "  "+theme.Mark(ui.Bad)+" "+string(p.Step))
	case p.Done:
		c.Print(c.Err, "  "+theme.Mark(ui.Good)+" "+string(p.Step))
	}
}

// LoginTest prints the steps and the verdict of a login test.
func (c *Console) LoginTest(r probe.Report) {
	theme, width := c.Canvas(c.Out)
	role := ui.StatusRole(r.Status.String())
	c.Print(c.Out, c.testSteps(c.Out, r.Steps)...)
	c.Print(c.Out, theme.Paragraph(role, theme.Mark(role)+" ", r.Verdict, width-1)...)
	c.Print(c.Out, theme.Paragraph(ui.Muted, "  ", r.Caveat, width-1)...)
}

// testSteps draws the steps of a login test, with an empty line after them.
func (c *Console) testSteps(w io.Writer, steps []probe.Step) []string {
	if len(steps) == 0 {
		return nil
	}
	theme, width := c.Canvas(w)
	return append(theme.Check(report.Steps(steps), width, 0), "")
}
