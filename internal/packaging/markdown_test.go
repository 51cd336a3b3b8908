package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"
)

// checkout is the top of the source tree.
const checkout = "../.."

var (
	headingLine = regexp.MustCompile(`(?m)^#{1,6} +(.+)$`)
	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	inlineLink  = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)`)
	definedLink = regexp.MustCompile(`(?m)^\[[^\]]+\]: +(\S+)`)
)

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// prose returns a page without its fenced blocks, in which nothing is a link or a heading.
func prose(page string) string {
	var kept strings.Builder
	fenced := false
	for line := range strings.Lines(page) {
		if strings.HasPrefix(strings.TrimSpace(line), "```") {
			fenced = !fenced
		} else if !fenced {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

// links returns the targets of a page's links and pictures.
func links(page string) []string {
	text := codeSpan.ReplaceAllString(prose(page), "")
	var targets []string
	for _, pattern := range []*regexp.Regexp{inlineLink, definedLink} {
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			targets = append(targets, match[1])
		}
	}
	return targets
}

// anchors returns those of a page's headings. One that occurs again gets a number, as on GitHub.
func anchors(page string) []string {
	var all []string
	seen := map[string]int{}
	for _, match := range headingLine.FindAllStringSubmatch(prose(page), -1) {
		name := anchor(match[1])
		if seen[name] > 0 {
			all = append(all, fmt.Sprintf("%s-%d", name, seen[name]))
		} else {
			all = append(all, name)
		}
		seen[name]++
	}
	return all
}

// anchor spells a heading as GitHub does in a link.
func anchor(heading string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-', r == '_', unicode.IsLetter(r), unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimSpace(heading))
}

func TestReadingMarkdown(t *testing.T) {
	const page = "# The history's `index`\n" +
		"[a long\nname](a.md#b), ![picture](c.svg \"title\") and `[code](d.md)`\n" +
		"  ```sh\n# comment [e](f.md)\n  ```\n" +
		"## Keys\n## Keys\n[g]: h.md\n"
	if got := links(page); !slices.Equal(got, []string{"a.md#b", "c.svg", "h.md"}) {
		t.Errorf("the links are %q", got)
	}
	if got := anchors(page); !slices.Equal(got, []string{"the-historys-index", "keys", "keys-1"}) {
		t.Errorf("the anchors are %q", got)
	}
}
