package cmdline

import "testing"

func TestQuotingForWindows(t *testing.T) {
	for text, want := range map[string]string{
		`C:\ca.pem`:    `C:\ca.pem`,
		`CORP\j smith`: `"CORP\j smith"`,
		`east,west`:    `"east,west"`,
		`o'brien$`:     `'o''brien$'`,
		``:             `""`,
	} {
		if got := quoteForWindows(text); got != want {
			t.Errorf("%s is quoted as %s, want %s", text, got, want)
		}
	}
}
