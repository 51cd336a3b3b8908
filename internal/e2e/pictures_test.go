//go:build unix

package e2e

import (
	"cmp"
	"flag"
	"fmt"
	"html"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
)

var (
	picturesIn    = flag.String("pictures", "", "save a picture of each screen in this folder")
	pictureWidth  = flag.Uint("columns", 80, "the width of the pictures' terminal")
	pictureHeight = flag.Uint("rows", 24, "the height of the pictures' terminal")
	onLight       = flag.Bool("light", false, "draw the pictures on a light background")
)

// TestPictures reaches every screen and draws it. docs/pictures/make.sh keeps the drawings.
func TestPictures(t *testing.T) {
	t.Parallel()
	tour(t, func(t *testing.T, args ...string) *terminal {
		term := startTerminal(t, command(t, "spsauth", args...))
		term.resize(uint16(*pictureWidth), uint16(*pictureHeight))
		return term
	}, func(screen string, term *terminal) {
		if *picturesIn != "" {
			time.Sleep(200 * time.Millisecond) // The text that was awaited may be only the start of a frame.
			path := filepath.Join(*picturesIn, screen+".svg")
			check(term.t, os.WriteFile(path, []byte(term.picture(*onLight)), 0o644))
		}
		term.waitFor("spsauth")
	})
}

const (
	cellWidth  = 9
	cellHeight = 19
	margin     = 10
)

func inkAndPaper(light bool) (ink, paper string) {
	if light {
		return "#24292f", "#ffffff"
	}
	return "#d0d0d0", "#171717"
}

// sheet returns an SVG file with room for that many cells.
func sheet(columns, rows int, light bool, content string) string {
	_, paper := inkAndPaper(light)
	start := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" `+
		`font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15" xml:space="preserve">`+"\n",
		columns*cellWidth+2*margin, rows*cellHeight+2*margin)
	background := fmt.Sprintf(`<rect width="100%%" height="100%%" rx="6" fill="%s"/>`+"\n", paper)
	return start + background + content + "</svg>\n"
}

func (term *terminal) picture(light bool) string {
	return sheet(int(*pictureWidth), int(*pictureHeight), light, strings.Join(term.drawRows(light), "\n")+"\n")
}

// drawRows draws each row of the emulator's cells as SVG. Each run of text is given its width, so that
// the columns line up in any monospaced font.
func (term *terminal) drawRows(light bool) []string {
	term.mu.Lock()
	defer term.mu.Unlock()
	ink, paper := inkAndPaper(light)
	e := term.emulator
	var rows []string
	for y := range e.Height() {
		var svg strings.Builder
		for x, end := 0, 0; x < e.Width(); x = end {
			style, text := e.CellAt(x, y).Style, ""
			for end = x; end < e.Width(); end++ {
				cell := e.CellAt(end, y)
				if !cell.Style.Equal(&style) || end > x && !joins(text, cell.Content) {
					break
				}
				text += cell.Content
			}
			front, back := cmp.Or(hex(style.Fg), ink), hex(style.Bg)
			if style.Attrs&uv.AttrReverse != 0 {
				front, back = cmp.Or(back, paper), front
			}
			left := margin + x*cellWidth
			top := margin + y*cellHeight
			width := (end - x) * cellWidth
			if back != "" {
				fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`,
					left, top, width, cellHeight, back)
			}
			weight := ""
			if style.Attrs&uv.AttrBold != 0 {
				weight = ` font-weight="bold"`
			}
			if strings.TrimSpace(text) != "" {
				fmt.Fprintf(&svg, `<text x="%d" y="%d" textLength="%d" fill="%s"%s>%s</text>`,
					left, top+14, width, front, weight, html.EscapeString(text))
			}
		}
		rows = append(rows, svg.String())
	}
	return rows
}

// joins keeps words and spaces apart, since viewers collapse spaces.
func joins(run, cell string) bool { return strings.HasPrefix(run, " ") == (cell == " ") }

func hex(c color.Color) string {
	if c == nil {
		return ""
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}
