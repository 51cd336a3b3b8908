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
			check(term.t, os.WriteFile(filepath.Join(*picturesIn, screen+".svg"), []byte(term.picture(*onLight)), 0o644))
		}
		term.waitFor("spsauth")
	})
}

// picture draws the emulator's cells as SVG. Each run of text is given its width, so that the columns
// line up in any monospaced font.
func (term *terminal) picture(light bool) string {
	term.mu.Lock()
	defer term.mu.Unlock()
	const cellWidth, cellHeight, margin = 9, 19, 10
	ink, paper := "#d0d0d0", "#171717"
	if light {
		ink, paper = "#24292f", "#ffffff"
	}
	e := term.emulator
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15" xml:space="preserve">`+
		"\n"+`<rect width="100%%" height="100%%" rx="6" fill="%s"/>`+"\n", e.Width()*cellWidth+2*margin, e.Height()*cellHeight+2*margin, paper)
	for y := range e.Height() {
		for x, end := 0, 0; x < e.Width(); x = end {
			style, text := e.CellAt(x, y).Style, ""
			for end = x; end < e.Width() && e.CellAt(end, y).Style.Equal(&style) && (end == x || joins(text, e.CellAt(end, y).Content)); end++ {
				text += e.CellAt(end, y).Content
			}
			front, back := cmp.Or(hex(style.Fg), ink), hex(style.Bg)
			if style.Attrs&uv.AttrReverse != 0 {
				front, back = cmp.Or(back, paper), front
			}
			left, top, width := margin+x*cellWidth, margin+y*cellHeight, (end-x)*cellWidth
			if back != "" {
				fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, left, top, width, cellHeight, back)
			}
			if weight := map[bool]string{true: ` font-weight="bold"`}[style.Attrs&uv.AttrBold != 0]; strings.TrimSpace(text) != "" {
				fmt.Fprintf(&svg, `<text x="%d" y="%d" textLength="%d" fill="%s"%s>%s</text>`, left, top+14, width, front, weight, html.EscapeString(text))
			}
		}
		svg.WriteString("\n")
	}
	return svg.String() + "</svg>\n"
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
