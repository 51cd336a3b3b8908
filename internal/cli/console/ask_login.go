package console

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// via stands between a name and its login method.
const via = " via "

// askLogin takes the end of the input for a no, since nobody is left to confirm.
func (c *Console) askLogin(ctx context.Context, q workflow.Question) workflow.Answer {
	if len(q.Why) > 0 {
		c.Say(strings.Join(q.Why, " ") + " Enter reuses it; type the user's name to be asked for it.")
	}
	for {
		typed, err := c.ReadLine(ctx, loginPrompt(q))
		typed = strings.TrimSpace(typed)
		switch {
		case errors.Is(err, ErrInputEnded), strings.EqualFold(typed, "no"), strings.EqualFold(typed, "n"):
			return workflow.Answer{Undo: true}
		case err != nil:
			return workflow.Answer{Err: err}
		case typed == "+":
			return workflow.Answer{Extend: true}
		}
		q.Login, err = readLogin(q, typed)
		if err == nil {
			return workflow.Answer{Login: q.Login}
		}
		c.Complain("spsauth", err)
	}
}

func loginPrompt(q workflow.Question) string {
	const forms = " (a user, the path of a certificate with its key, '+' for more time, or 'no' to undo)"
	suggested := model.Printable(cmp.Or(q.Login.Certificate, q.Login.User))
	legend := ""
	if len(q.Methods) > 1 {
		titles := methodTitles(q.Methods)
		legend = "For another login method, add 'via' and its name or number" + numbered(titles) + ".\n"
		id := cmp.Or(q.Login.Method, impact.LocalMethod)
		title := model.Printable(id)
		at := methodAt(q.Methods, id)
		if at >= 0 {
			title = titles[at]
		}
		suggested = strings.TrimSpace(suggested + via + title)
	}
	if suggested == "" {
		return legend + q.Prompt + forms + ": "
	}
	return legend + q.Prompt + forms + " [" + suggested + "]: "
}

// readLogin takes "NAME", "NAME via METHOD" or "via METHOD". What is left out stays as it was offered,
// except that admin's password goes to another method than the local one only if that is asked for.
// After an error the login has as much as could be read.
func readLogin(q workflow.Question, typed string) (workflow.Login, error) {
	name, method := typed, ""
	padded := " " + typed
	cut := strings.LastIndex(padded, via)
	if cut >= 0 && len(q.Methods) > 1 {
		name = strings.TrimSpace(padded[:cut])
		method = strings.TrimSpace(padded[cut+len(via):])
	}
	login := q.Login
	if name != "" {
		login = workflow.ParseLogin(name)
		login.Method = q.Login.Method
	}
	if name == model.Admin && methodAt(q.Methods, impact.LocalMethod) >= 0 {
		login.Method = impact.LocalMethod
	}
	if method != "" {
		at := methodAt(q.Methods, method)
		if at < 0 {
			var err error
			if at, err = pick(methodTitles(q.Methods), method); err != nil {
				return login, workflow.Problem("that is not one of the login methods", "Type its number after 'via'.")
			}
		}
		login.Method = q.Methods[at].ID
	}
	if login.User == "" && login.Certificate == "" {
		return login, workflow.Problem("nobody was named", "Type a user's name, or the path of a certificate.")
	}
	return login, nil
}

func methodAt(methods []sps.LoginMethod, id string) int {
	return slices.IndexFunc(methods, func(m sps.LoginMethod) bool { return m.ID == id })
}

func methodTitles(methods []sps.LoginMethod) []string {
	titles := make([]string, len(methods))
	for i, method := range methods {
		titles[i] = model.Printable(method.Title)
	}
	return titles
}
