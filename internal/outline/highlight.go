package outline

import (
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"
	"github.com/charmbracelet/x/ansi"
)

// Character is what a reader sees as one: a letter with its accents, or a whole emoji.
type Character struct {
	Text    string
	Width   int // in columns
	Differs bool
}

// Highlight splits two values into characters, and marks those that differ. ok is false if the values are so
// unlike, or so short, that a reader needs no help.
func Highlight(before, after string) (was, is []Character, ok bool) {
	const (
		shortest = 4
		longest  = 2000 // Beyond that the comparison would be felt on each key.
	)
	if max(len(before), len(after)) > longest {
		return nil, nil, false
	}
	was = characters(before)
	is = characters(after)
	same := len(was)
	for _, d := range joined(lcs.DiffLines(texts(was), texts(is))) {
		mark(was[d.Start:d.End])
		mark(is[d.ReplStart:d.ReplEnd])
		same -= d.End - d.Start
	}
	longer := max(len(was), len(is))
	if before == after || longer < shortest || 2*same < longer || isRemark(before) || isRemark(after) {
		return nil, nil, false
	}
	return was, is, true
}

// isRemark reports whether a text stands in for a value, as "(stored secret)" does.
func isRemark(text string) bool { return strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") }

// joined makes one of differences that have only a letter or two between them, which match by chance.
func joined(diffs []lcs.Diff) []lcs.Diff {
	const byChance = 2
	var all []lcs.Diff
	for _, d := range diffs {
		last := len(all) - 1
		if last < 0 || d.Start-all[last].End > byChance {
			all = append(all, d)
			continue
		}
		all[last].End = d.End
		all[last].ReplEnd = d.ReplEnd
	}
	return all
}

func characters(text string) []Character {
	var all []Character
	for text != "" {
		cluster, width := ansi.FirstGraphemeCluster(text, ansi.GraphemeWidth)
		all = append(all, Character{Text: cluster, Width: width})
		text = text[len(cluster):]
	}
	return all
}

func texts(characters []Character) []string {
	all := make([]string, len(characters))
	for i, c := range characters {
		all[i] = c.Text
	}
	return all
}

func mark(characters []Character) {
	for i := range characters {
		characters[i].Differs = true
	}
}
