package model

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// weakPasswordRule warns of a new password that the appliance is likely to refuse. The guide says only that
// variety counts as well as length, and gives no limits. These are spsauth's own guess, so they never block.
func weakPasswordRule(c *check) {
	password := c.row.Value.secret.Reveal()
	if password == "" {
		return
	}
	const fix = "Make it longer, and mix small letters, capitals, digits and special characters."
	strength := c.settings.Get(passwordStrength...).text
	switch {
	case strength == "good" && looksWeak(password, 8, 2):
		c.warn("This password looks weak. Password strength is Good, so the appliance may refuse it.", fix)
	case strength == "strong" && looksWeak(password, 10, 3):
		c.warn("This password looks weak. Password strength is Strong, so the appliance may refuse it.", fix)
	}
}

// looksWeak reports whether a password is short, repeats a few characters, or has too few kinds of them.
// A long phrase needs no mix of kinds.
func looksWeak(password string, leastLength, leastKinds int) bool {
	const (
		leastDistinct = 5
		phraseLength  = 20
	)
	distinct := map[rune]bool{}
	for _, r := range password {
		distinct[r] = true
	}
	length := utf8.RuneCountInString(password)
	if length < leastLength || len(distinct) < leastDistinct {
		return true
	}
	return length < phraseLength && characterKinds(password) < leastKinds
}

func characterKinds(password string) int {
	special := func(r rune) bool { return !unicode.IsLower(r) && !unicode.IsUpper(r) && !unicode.IsDigit(r) }
	kinds := 0
	for _, isOfKind := range []func(rune) bool{unicode.IsLower, unicode.IsUpper, unicode.IsDigit, special} {
		if strings.ContainsFunc(password, isOfKind) {
			kinds++
		}
	}
	return kinds
}
