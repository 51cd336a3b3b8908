package screens

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/ui"
)

// bindings returns the keys in a group of the keymap.
func bindings(v reflect.Value) (keys []ui.Key) {
	switch {
	case v.Type() == reflect.TypeFor[ui.Key]():
		k := ui.Key{Help: v.FieldByName("Help").String()}
		for _, name := range v.FieldByName("Names").Seq2() {
			k.Names = append(k.Names, name.String())
		}
		return []ui.Key{k}
	case v.Kind() == reflect.Array:
		for _, item := range v.Seq2() {
			keys = append(keys, bindings(item)...)
		}
	default:
		for _, field := range v.Fields() {
			keys = append(keys, bindings(field)...)
		}
	}
	return keys
}

func TestTheKeyTableIsCurrent(t *testing.T) {
	var doc strings.Builder
	doc.WriteString(`# Keys

<!-- Made from the bindings by: go test ./screens -run KeyTable -update -->

F1 or Ctrl+G lists the keys that work on the screen at hand, and runs the one that you pick. That is the way round a
terminal that swallows a key, as some do with Ctrl+S. A text field takes letters and its own editing keys first: the
arrows, Home, End, Ctrl+A, E, K, U and W.

A field is checked when you leave it, paste into it or press a key that is not for it. Its change mark, the hints and the
review beside the form follow then too; Ctrl+S works at any time. Tab goes round a form of up to 15 rows. In a longer one
it stops at the end, and Shift+Tab goes back.
`)
	for group, v := range reflect.ValueOf(newKeymap()).Fields() {
		fmt.Fprintf(&doc, "\n## %s\n\n| Keys | Action |\n|---|---|\n", group.Tag.Get("title"))
		for _, k := range bindings(v) {
			fmt.Fprintf(&doc, "| `%s` | %s |\n", strings.Join(k.Names, "` `"), k.Help)
		}
	}
	matches(t, "../docs/keys.md", doc.String())
}

func TestEveryActionHasAKeyThatEveryTerminalSends(t *testing.T) {
	survives := regexp.MustCompile(`^(.|space|enter|esc|tab|up|down|left|right|f[1-4]|ctrl\+[c-prt-z])$`)
	// Where Shift+Tab is not sent, going forward comes round to the same view.
	circular := newKeymap().previousView.Help
	for _, k := range bindings(reflect.ValueOf(newKeymap())) {
		if !slices.ContainsFunc(k.Names, survives.MatchString) && k.Help != circular {
			t.Errorf("%q has only %q", k.Help, k.Names)
		}
	}
}
