package model

import (
	"strings"
	"unicode/utf8"
)

const (
	maxSecretLength = 150
	maxExpiryDays   = 365
	maxHistory      = 32
)

func secretRule(c *check) {
	v := c.row.Value
	if v.kind != KindSecret {
		if v.kind != KindReference {
			c.refuse("This is not a secret.", emptyFix(c.row.field))
		}
		return
	}
	plain := v.secret.Reveal()
	switch {
	case utf8.RuneCountInString(plain) > maxSecretLength:
		c.refuse("SPS takes secrets of at most 150 characters.", "Set a shorter one on the server and here.")
	case strings.ContainsFunc(plain, func(r rune) bool { return r <= ' ' || r >= '~' || r == '_' }):
		c.warn("SPS 6.2 lists ASCII letters, digits and punctuation for secrets, without space, _ and ~.",
			"It is sent exactly as typed; if it is refused, choose another.")
	}
}

func radiusSecretRule(c *check) {
	if !c.row.Value.Stored() || !c.row.was.Exists() {
		return
	}
	server := c.view.Get(c.row.Entry...)
	if server.child("address").Equal(counterpart(c.live, c.view, c.row.Entry).child("address")) && c.row.Value.Equal(c.row.was) {
		return
	}
	c.warn("The stored secret will be used with another server.", "Make sure that this is meant, or enter a new one.")
}

func chapRule(c *check) {
	if c.row.Value.text == "chap" {
		c.warn("CHAP works only if the RADIUS server keeps passwords in reversible form.", "If it does not, choose PAP.")
	}
}

func expiryRule(c *check) {
	days, ok := c.row.Value.integer()
	if !ok || days < 0 || days > maxExpiryDays {
		c.refuse("Expiry is a number of days from 0 to 365.", "Use 0 for passwords that never expire.")
	} else if days > 0 && c.row.Changed && c.live.Exists() {
		c.warn("Every local user will have to choose a new password when theirs expires.", "Tell them, or use 0 for no expiry.")
	}
}

func historyRule(c *check) {
	n, ok := c.row.Value.integer()
	if !ok || n < 0 {
		c.refuse("Password history is a whole number, 0 or more.", "Use 0 to allow reuse.")
	} else if n > maxHistory {
		c.warn("SPS 6.9 remembers at most 32 passwords, so this may be refused.", "Use 32 or fewer.")
	}
}
