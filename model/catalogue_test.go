package model

import (
	"testing"
	"unicode/utf8"
)

func TestLabelsAndHelpFitEightyColumns(t *testing.T) {
	for _, f := range settingsFields() {
		if n := utf8.RuneCountInString(f.label); n == 0 || n > min(18, 20-2*f.depth) {
			t.Errorf("the label of %s has %d characters", f.path, n)
		}
		if n := utf8.RuneCountInString(f.help); n == 0 || n > 76 {
			t.Errorf("the help of %s has %d characters", f.path, n)
		}
	}
}
