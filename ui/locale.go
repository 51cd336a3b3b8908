package ui

import (
	"runtime"
	"strings"
)

// NeedsASCII reports whether the terminal cannot be trusted with more. It reads the locale
// variables in the order that POSIX does.
func NeedsASCII(getenv func(string) string) bool {
	if strings.HasPrefix(getenv("TERM"), "vt") || getenv("TERM") == "linux" {
		return true // their fonts lack the symbols whatever the locale says
	}
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(getenv(name)); locale != "" {
			return !strings.Contains(locale, "utf-8") && !strings.Contains(locale, "utf8")
		}
	}
	return runtime.GOOS != "windows"
}
