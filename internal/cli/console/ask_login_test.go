package console_test

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/sps"
)

func TestTheLoginLineShowsAndChangesTheMethod(t *testing.T) {
	question := workflow.Question{
		Kind:    workflow.AskLogin,
		Prompt:  "Confirm as",
		Login:   workflow.Login{User: "jsmith", Method: "m2"},
		Methods: []sps.LoginMethod{{ID: "local", Title: "Local"}, {ID: "m2", Title: "Directory"}},
	}
	for typed, want := range map[string]string{
		"":                     "jsmith m2",
		"j smith":              "j smith m2",
		"via 1":                "jsmith local",
		"dana via loc":         "dana local",
		"admin":                "admin local",
		"admin via m2":         "admin m2",
		"dana via typo\nvia 1": "dana local",
	} {
		c, shown := open(strings.NewReader(typed + "\n"))
		login := c.Ask(t.Context(), question).Login
		if login.User+" "+login.Method != want || !strings.Contains(shown.String(), "[jsmith via Directory]") {
			t.Errorf("%q gave %s through %s, after:\n%s", typed, login.User, login.Method, shown)
		}
	}
}
