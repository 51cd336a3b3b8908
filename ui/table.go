package ui

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// Table lines cells up in columns, under the heading that is its first row. Unlike the rest of this
// package it takes any text, and makes it safe to print.
func (t *Theme) Table(rows [][]string) []string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], ansi.StringWidth(model.Printable(cell)))
		}
	}
	lines := make([]string, len(rows))
	for n, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = t.Fit(model.Printable(cell), widths[i])
		}
		lines[n] = strings.TrimRight(strings.Join(cells, "  "), " ")
	}
	lines[0] = t.Paint(Strong, lines[0])
	return lines
}

// Count returns a number with its noun, such as "2 changes".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
