package ui

import (
	"runtime"
	"strings"
)

// Terminal is a family of terminals.
type Terminal uint8

// The families that need telling apart.
const (
	Xterm   Terminal = iota // and whatever is not known to be less
	Console                 // of Linux
	VT                      // the VT100 and its successors, which have no colours
)

// TerminalOf goes by TERM alone, so the terminal is never asked.
func TerminalOf(getenv func(string) string) Terminal {
	name := getenv("TERM")
	switch {
	case name == "linux" || strings.HasPrefix(name, "linux-"):
		return Console
	case strings.HasPrefix(name, "vt") && !strings.HasPrefix(name, "vte"):
		return VT
	}
	return Xterm
}

// NeedsASCII reports whether the terminal cannot be trusted with more. It reads the locale
// variables in the order that POSIX does.
func NeedsASCII(getenv func(string) string) bool {
	if TerminalOf(getenv) != Xterm {
		return true // their fonts lack the symbols whatever the locale says
	}
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		locale := strings.ToLower(getenv(name))
		if locale != "" {
			return !strings.Contains(locale, "utf-8") && !strings.Contains(locale, "utf8")
		}
	}
	return runtime.GOOS != "windows"
}
