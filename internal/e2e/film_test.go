//go:build unix

package e2e

import (
	"fmt"
	"html"
	"strings"
	"time"
)

// film is screens that are shown one after another, in a loop, each with a caption below it.
type film struct {
	shots  []shot
	length time.Duration
}

type shot struct {
	rows       []string // as SVG
	start, end time.Duration
}

const filmColumns, filmRows = 80, 24

func (f *film) add(term *terminal, caption string, lasts time.Duration) {
	line := fmt.Sprintf(`<text x="%d" y="%d" fill="#e5c07b">%s</text>`,
		margin+2*cellWidth, margin+(filmRows+1)*cellHeight+10, html.EscapeString(caption))
	f.shots = append(f.shots, shot{rows: append(term.drawRows(false), line), start: f.length, end: f.length + lasts})
	f.length += lasts
}

// svg draws a row once for as long as it stays the same, which keeps the file small.
// A viewer that does not animate shows the first screen.
func (f *film) svg() string {
	var content strings.Builder
	for first, s := range f.shots {
		for y, row := range s.rows {
			if row == "" || first > 0 && f.shots[first-1].rows[y] == row {
				continue
			}
			last := first
			for last+1 < len(f.shots) && f.shots[last+1].rows[y] == row {
				last++
			}
			content.WriteString(f.showing(row, s.start, f.shots[last].end))
		}
	}
	return sheet(filmColumns, filmRows+2, false, content.String())
}

func (f *film) showing(row string, start, end time.Duration) string {
	atRest := "hidden"
	if start == 0 {
		atRest = "visible"
	}
	share := func(at time.Duration) float64 { return at.Seconds() / f.length.Seconds() }
	return fmt.Sprintf(`<g visibility="%s"><animate attributeName="visibility" values="%s;visible;hidden" `+
		`keyTimes="0;%.4f;%.4f" dur="%.1fs" calcMode="discrete" repeatCount="indefinite"/>%s</g>`+"\n",
		atRest, atRest, share(start), share(end), f.length.Seconds(), row)
}
