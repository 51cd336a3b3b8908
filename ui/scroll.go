package ui

// Scroll is the position of a window onto longer content, which follows a cursor.
type Scroll struct{ top, height int }

// Show returns the window onto lines, moved only as far as needed to show lines first to last.
func (s *Scroll) Show(lines []string, first, last, height int) Page {
	s.top = min(max(s.top, last-height+1), first)
	return s.Window(lines, height)
}

// Leap does what Show does.
//
// Deprecated: use [Scroll.Show].
func (s *Scroll) Leap(lines []string, first, last, height int) Page {
	return s.Show(lines, first, last, height)
}

// Window returns the window onto lines where it is.
func (s *Scroll) Window(lines []string, height int) Page {
	height = max(0, height)
	s.height = height
	s.top = max(0, min(s.top, len(lines)-height))
	end := min(len(lines), s.top+height)
	return Page{Lines: lines[s.top:end:end], Above: s.top > 0, Below: end < len(lines)}
}

// By moves the window by that many lines.
//
// Deprecated: for text without a cursor, use the viewport of Bubbles.
func (s *Scroll) By(lines int) { s.top = max(0, s.top+lines) }

// PageSize is how far Page Up and Page Down go.
func (s *Scroll) PageSize() int { return max(1, s.height-2) }

// List is a cursor in a list of one-line items. Only the visible items are ever drawn, so its cost
// does not grow with the list.
type List struct {
	Scroll
	Cursor int
}

// Move moves the cursor within a list of n items.
func (l *List) Move(by, n int) { l.Cursor = max(0, min(l.Cursor+by, n-1)) }

// Span returns which of n items are in a window of that size, moved as far as the cursor needs.
func (l *List) Span(n, size int) (first, end int) {
	l.Move(0, n)
	l.height = size
	l.top = max(0, min(max(l.top, l.Cursor-size+1), l.Cursor, n-size))
	return l.top, min(n, l.top+size)
}

// Draw returns the window onto n items, each drawn by item.
func (l *List) Draw(n, height int, item func(i int, focused bool) string) Page {
	first, end := l.Span(n, height)
	page := Page{Above: first > 0, Below: end < n}
	for i := first; i < end; i++ {
		page.Lines = append(page.Lines, item(i, i == l.Cursor))
	}
	return page
}
