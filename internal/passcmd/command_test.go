package passcmd

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestWords(t *testing.T) {
	for line, want := range map[string][]string{
		` pass  show sps/admin `:                     {"pass", "show", "sps/admin"},
		`op read "op://My Vault/it's" ''`:            {"op", "read", "op://My Vault/it's", ""},
		`C:\tools\new\op.exe CORP\tom`:               {`C:\tools\new\op.exe`, `CORP\tom`},
		`"C:\Program Files (x86)\op.exe" "\\nas\a\"`: {`C:\Program Files (x86)\op.exe`, `\\nas\a\`},
		"echo $HOME * `id` $(id) %PATH% #1":          {"echo", "$HOME", "*", "`id`", "$(id)", "%PATH%", "#1"},
		`sh -c 'pass show "a b" | head -n 1'`:        {"sh", "-c", `pass show "a b" | head -n 1`},
	} {
		c, err := Parse(line)
		if err != nil || !slices.Equal(c.words, want) {
			t.Errorf("%s gives %q, %v; want %q", line, c, err, want)
		}
	}
}

func TestMistakesAreNamedWithoutTheArguments(t *testing.T) {
	for line, want := range map[string]string{
		`pass "hunter2`:       "never closed",
		`pass hunter2's`:      "never closed",
		`pass hunter2 | head`: "sh -c",
		`pass hunter2|head`:   "sh -c",
		`pass hunter2; id`:    "sh -c",
		`pass hunter2 && id`:  "sh -c",
		`pass hunter2 2>log`:  "sh -c",
		`| hunter2`:           "sh -c",
		`TOKEN=hunter2 vault`: "put env in front",
		`"" hunter2`:          "names no program",
		" ":                   "names no program",
		"pass hunter2\x00":    "NUL",
	} {
		_, err := Parse(line)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q gives %v, want %q", line, err, want)
		}
	}
}

func TestPortableKeepsEveryArgument(t *testing.T) {
	program, err := filepath.Abs("my pass")
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		arguments := rapid.SliceOfN(rapid.StringMatching("[a '\"\\\\|$()`é\n]{0,5}"), 0, 4).Draw(t, "arguments")
		line := "'./my pass'"
		for _, argument := range arguments {
			line += " " + quote(argument)
		}
		portable, err := Portable(line)
		if err != nil {
			t.Fatal(err)
		}
		c, err := Parse(portable)
		if err != nil || !slices.Equal(c.words, append([]string{program}, arguments...)) {
			t.Fatalf("%s became %s: %q, %v", line, portable, c, err)
		}
	})
}
