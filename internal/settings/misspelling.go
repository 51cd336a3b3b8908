package settings

import "strings"

// closest returns the name that word is most likely a misspelling of, or nothing.
func closest(word string, names []string) string {
	letters := func(s string) []rune {
		return []rune(strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(s)))
	}
	typed := letters(word)
	best, least := "", 3
	for _, name := range names {
		meant := letters(name)
		allowed := min(len(meant)/4, least-1)
		if max(len(typed)-len(meant), len(meant)-len(typed)) > allowed {
			continue
		}
		d := editDistance(typed, meant, allowed)
		if d <= allowed {
			best, least = name, d
		}
	}
	return best
}

// editDistance counts the letters that are wrong, missing, extra or swapped, giving up past limit.
func editDistance(a, b []rune, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	switch {
	case len(a) == 0 || len(b) == 0:
		return len(a) + len(b)
	case limit == 0:
		return 1
	}
	rest := min(editDistance(a[1:], b[1:], limit-1), editDistance(a[1:], b, limit-1), editDistance(a, b[1:], limit-1))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		rest = min(rest, editDistance(a[2:], b[2:], limit-1))
	}
	return 1 + rest
}
