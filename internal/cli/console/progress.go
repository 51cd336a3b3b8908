package console

import (
	"fmt"

	"github.com/charmbracelet/x/ansi"
)

// Progress shows on a terminal how far some reading has come, in one line that is gone once done
// reaches total. Anything but a terminal gets nothing.
func (c *Console) Progress(what string, done, total int) {
	const fewest, steps = 20, 50 // fewer are read before anyone wonders
	if total < fewest || !c.decorates(c.Err) {
		return
	}
	if done < total && done%max(1, total/steps) != 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearProgress()
	if done < total {
		_, width := c.Canvas(c.Err)
		fmt.Fprint(c.Err, ansi.Truncate(fmt.Sprintf("Reading %d of %d %s", done, total, what), width-1, ""))
		c.showsProgress = true
	}
}

// clearProgress makes way for other text. The caller holds mu.
func (c *Console) clearProgress() {
	if c.showsProgress {
		fmt.Fprint(c.Err, "\r"+ansi.EraseLineRight)
		c.showsProgress = false
	}
}
