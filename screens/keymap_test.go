package screens

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// bindings returns the keys in a group of the keymap.
func bindings(group reflect.Value) (keys []ui.Key) {
	for _, field := range group.Fields() {
		keys = append(keys, field.Interface().(ui.Key))
	}
	return keys
}

func TestTheKeyTableIsCurrent(t *testing.T) {
	var doc strings.Builder
	doc.WriteString(`# Keys

<!-- Made from the bindings by: go test ./screens -run KeyTable -update -->

The README explains [live and draft](../README.md#words).

F1 or Ctrl+G lists the keys that work on the screen at hand, and the fields of the login settings. Type to narrow the
list; Enter runs the key or goes to the field. That is also the way round a terminal that swallows a key, as some do with
Ctrl+S or Alt. A text field takes letters and its own editing keys first: the arrows, Home, End, Ctrl+A, E, U and W.

Alt and a tab's number go to that tab from anywhere but a running commit. Like Esc, they cancel a dialog or a test
that is under way. Outside a form the number alone does.

Ctrl+Z takes back one edit of the draft, of the last 200: what you typed into a field, a choice, a load, a reset, or a
change on the Users tab. It never touches the appliance. A commit, or a change to live by someone else, ends the list.

Copying sends OSC 52 to the terminal, so it works over SSH; see [terminals.md](terminals.md). A secret is never copied.

A field is checked as you type, except that an empty one is not called wrong before you have been in it. From 130
columns, where the review is beside the form, the review and new findings wait until you leave the field. Tab and
Shift+Tab go round at the ends of a form.
`)
	row := edit(t, "fresh").row
	for group, v := range reflect.ValueOf(*shell.NewKeys()).Fields() {
		title := group.Tag.Get("title")
		fmt.Fprintf(&doc, "\n## %s\n\n| Keys | Action |\n|---|---|\n", title)
		keys := bindings(v)
		if title == "On the tab row" {
			for _, number := range row.numbers() {
				keys = append(keys, number.Key)
			}
		}
		for _, k := range keys {
			fmt.Fprintf(&doc, "| `%s` | %s |\n", strings.Join(k.Names, "` `"), k.Help)
		}
	}
	matches(t, "../docs/keys.md", doc.String())
}

func TestEveryActionHasAKeyThatEveryTerminalSends(t *testing.T) {
	survives := regexp.MustCompile(`^(.|space|enter|esc|tab|up|down|left|right|f[1-4]|ctrl\+[c-prt-z])$`)
	for _, group := range reflect.ValueOf(*shell.NewKeys()).Fields() {
		for _, k := range bindings(group) {
			if !slices.ContainsFunc(k.Names, survives.MatchString) {
				t.Errorf("%q has only %q", k.Help, k.Names)
			}
		}
	}
}
