package settings

import (
	"regexp"
	"strings"
	"unicode"
)

// The functions here fix what editors, web pages and curl do to a file. They keep every line where it
// was, and all but expandTabs keep every column too.

var (
	statusLine = regexp.MustCompile(`^HTTP/[0-9.]+ [0-9]{3}[ \n]`)
	// versionLine matches up to a %YAML 1.x, before which only comments and other directives may stand.
	versionLine = regexp.MustCompile(`^((?:[ \t]*(?:#.*|%TAG.*)?\n)*)%(YAML[ \t]+1\.[0-9]+\s)`)
)

func unifyLines(text string) string {
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a")
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}

// withoutHeaders empties the lines that curl -i prints before the body, once for each reply.
func withoutHeaders(text string) string {
	body := text
	for statusLine.MatchString(body) {
		_, body, _ = strings.Cut(body, "\n\n")
	}
	return strings.Repeat("\n", strings.Count(text[:len(text)-len(body)], "\n")) + body
}

// withoutVersion makes a comment of a %YAML directive, of which the parser takes only 1.1. The version
// changes nothing here, since a value's field decides what it means.
func withoutVersion(text string) string { return versionLine.ReplaceAllString(text, "${1}#${2}") }

// withoutFence empties the ``` lines around text that was copied from Markdown.
func withoutFence(text string) string {
	body, closed := strings.CutSuffix(strings.TrimRightFunc(text, isBlank), "\n```")
	end := strings.IndexByte(body, '\n')
	if closed && end >= 0 && strings.HasPrefix(body, "```") {
		return body[end:] + "\n"
	}
	return text
}

func looksLikeJSON(text string) bool {
	text = strings.TrimLeftFunc(text, isBlank)
	starts := func(prefix string) bool { return strings.HasPrefix(text, prefix) }
	return starts("{") || starts("[") || starts("//") || starts("/*")
}

// fixPunctuation turns no-break spaces between values into spaces. In JSON it also straightens
// curly quotes around text, and blanks comments and trailing commas. Quoted text is left alone.
func fixPunctuation(text string, json bool) string {
	runes := []rune(text)
	previous, previousAt := '\n', 0 // the last character that is no space
	for i := 0; i < len(runes); i++ {
		r := runes[i]
		beforeValue := strings.ContainsRune("\n:,-[{", previous)
		afterSpace := i == 0 || unicode.IsSpace(runes[i-1])
		// After a colon, a slash may be part of a URL.
		slashMayOpenComment := afterSpace || beforeValue && previous != ':' || strings.ContainsRune(`"}]`, previous)
		switch {
		case r == ' ' || r == '\t' || r == '\n' && json:
			continue
		case r > unicode.MaxASCII && isBlank(r):
			beforeComment := i+1 < len(runes) && runes[i+1] == '#'
			if beforeValue || afterSpace || strings.ContainsRune(`"'}]`, previous) || beforeComment {
				runes[i] = ' '
			}
			continue
		case r == '#' && afterSpace && !json:
			i = endOfComment(runes, i) - 1
			continue
		case json && (r == '#' && afterSpace || opensComment(runes[i:]) && slashMayOpenComment):
			end := endOfComment(runes, i)
			blank(runes[i:end])
			i = end - 1
			continue
		case beforeValue && (r == '"' || r == '\''):
			i = endOfQuote(runes, i, string(r), json)
		case beforeValue && json && strings.ContainsRune("“”„", r):
			end := endOfQuote(runes, i, `“”"`, false)
			r = '"'
			if end < len(runes) && runes[end] != '\n' {
				runes[i], runes[end] = r, r
			}
			i = end
		case json && previous == ',' && (r == '}' || r == ']'):
			runes[previousAt] = ' '
		}
		previous, previousAt = r, i
		if i < len(runes) && runes[i] == '\n' {
			previous = '\n'
		}
	}
	return string(runes)
}

func opensComment(runes []rune) bool {
	return len(runes) > 1 && runes[0] == '/' && (runes[1] == '/' || runes[1] == '*')
}

// endOfComment returns the position after the comment that opens at start.
func endOfComment(runes []rune, start int) int {
	block := opensComment(runes[start:]) && runes[start+1] == '*'
	for i := start; i < len(runes); i++ {
		if !block && runes[i] == '\n' {
			return i
		} else if block && i > start+2 && runes[i-1] == '*' && runes[i] == '/' {
			return i + 1
		}
	}
	return len(runes)
}

// endOfQuote returns the position of the closing quote, or of the end of the search for one.
func endOfQuote(runes []rune, start int, closers string, manyLines bool) int {
	for i := start + 1; i < len(runes); i++ {
		r := runes[i]
		switch {
		case r == '\\' && closers != "'", r == '\'' && closers == "'" && i+1 < len(runes) && runes[i+1] == r:
			i++
		case strings.ContainsRune(closers, r), r == '\n' && !manyLines:
			return i
		}
	}
	return len(runes)
}

func blank(runes []rune) {
	for i, r := range runes {
		if r != '\n' {
			runes[i] = ' '
		}
	}
}

// expandTabs indents with spaces, and returns how many columns each line has grown by.
func expandTabs(lines []string, width int) (text string, growth []int) {
	var out strings.Builder
	for _, line := range lines {
		indent, columns := indentOf(line), 0
		for _, r := range indent {
			columns++
			if r == '\t' {
				columns += (width - columns%width) % width
			}
		}
		out.WriteString(strings.Repeat(" ", columns) + line[len(indent):] + "\n")
		growth = append(growth, columns-len(indent))
	}
	return out.String(), growth
}

func indentOf(line string) string { return line[:len(line)-len(strings.TrimLeft(line, " \t"))] }
