package settings

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// labelledMember returns the key of the object at a path that the form calls by word, or nothing.
// An object goes by the label of its selection or its switch.
func labelledMember(word string, layout model.Layout, at model.Path) string {
	var labels, names []string
	for _, name := range layout.At(at).Members {
		for _, field := range []model.Path{at.Child(name), at.Child(name, "selection"), at.Child(name, "enabled")} {
			label := layout.At(field).Label
			if label != "" {
				labels = append(labels, label)
				names = append(names, name)
			}
		}
	}
	i := slices.Index(labels, closest(word, labels))
	if i < 0 {
		return ""
	}
	return names[i]
}

// meantChoice returns the value that word most likely stands for: by its spelling, its label in the form, or
// a word that only its label has. It is empty if there is none, or if word is a choice itself.
func meantChoice(word string, choices []model.Choice) string {
	var hints, values, byWord []string
	for _, choice := range choices {
		value := choice.Value.Text()
		if value == word {
			return ""
		}
		hints = append(hints, value, choice.Label)
		values = append(values, value, value)
		if closest(word, strings.Fields(choice.Label)) != "" {
			byWord = append(byWord, value)
		}
	}
	i := slices.Index(hints, closest(word, hints))
	switch {
	case i >= 0:
		return values[i]
	case len(byWord) == 1:
		return byWord[0]
	}
	return ""
}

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
