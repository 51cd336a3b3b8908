package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/model"
)

var errWentBack = errors.New("back")

// interview puts the guide's questions line by line.
func (env *Environment) interview(ctx context.Context, g setup.Guide) (_ setup.Guide, err error) {
	env.say("Enter keeps the value in brackets. < goes back a step, ? explains a question, and - empties a value or removes an entry.")
	for !g.Done() {
		page := g.Page()
		env.say(fmt.Sprintf("\nStep %d of %d: %s\n%s", page.Number, page.Total, page.Title, page.Why))
		for _, note := range page.Notes {
			env.say(spoken(note.Status) + note.Text)
		}
		for _, s := range page.Checked {
			env.say(strings.Join(strings.Fields(spoken(s.Status)+s.Server+" "+s.Name+": "+s.Detail+" "+s.Fix), " "))
		}
		for _, f := range page.Findings {
			if f.Resource == "" || f.Overall && f.Severity == model.Error {
				env.say("Error: " + f.Label + ": " + f.Cause + " " + f.Fix)
			}
		}
		if g, err = env.askPage(ctx, g); errors.Is(err, errWentBack) {
			g, _ = g.Back()
			continue
		} else if err != nil {
			return g, err
		}
		if page.Doing != "" {
			env.say(page.Doing + "...")
		}
		g, _ = g.Next(ctx)
	}
	return g, ctx.Err()
}

// spoken is a status as a word, which a screen reader can say.
func spoken(s probe.Status) string {
	return map[probe.Status]string{probe.Pass: "OK: ", probe.Warning: "Warning: ", probe.Failure: "Failed: "}[s]
}

// askPage asks each row, which may bring further rows, until its answer has no error.
func (env *Environment) askPage(ctx context.Context, g setup.Guide) (setup.Guide, error) {
	if len(g.Page().Rows) == 0 {
		_, err := env.answerTo(ctx, "Enter goes on: ", false, "")
		return g, err
	}
	for i := 0; i < len(g.Page().Rows); {
		row := g.Page().Rows[i]
		next, err := env.askRow(ctx, g, row)
		if wrong, ok := errors.AsType[hinted](err); ok {
			env.say(strings.TrimSpace("Error: " + wrong.cause + " " + wrong.fix))
			continue
		} else if err != nil {
			return g, err
		}
		// A list that has grown or shrunk has another row in this place.
		grew := row.Control == model.ControlList && len(next.Page().Rows) > len(g.Page().Rows)
		shrank := row.Entry != nil && len(next.Page().Rows) < len(g.Page().Rows)
		if g = next; !grew && !shrank && !env.tellFindings(g.Page(), row) {
			i++
		}
	}
	return g, nil
}

// tellFindings says what is wrong with a row, and reports whether it must be asked again.
func (env *Environment) tellFindings(page setup.Page, row model.Row) (blocked bool) {
	for _, f := range page.Findings {
		if f.Resource != "" && slices.Equal(f.Path, row.Path) && !f.Overall {
			env.say(map[bool]string{true: "Error: ", false: "Warning: "}[f.Severity == model.Error] + f.Cause + " " + f.Fix)
			blocked = blocked || f.Severity == model.Error
		}
	}
	return blocked
}

func (env *Environment) answerTo(ctx context.Context, prompt string, secret bool, help string) (string, error) {
	for {
		typed, err := env.read(ctx, prompt, secret)
		switch {
		case err != nil:
			return "", err
		case strings.TrimSpace(typed) == "<":
			return "", errWentBack
		case strings.TrimSpace(typed) == "?" && help != "":
			env.say(help)
		case secret:
			return typed, nil
		default:
			return strings.TrimSpace(typed), nil
		}
	}
}

func question(row model.Row) string {
	var options []string
	for i, choice := range row.Choices {
		options = append(options, fmt.Sprintf("%d %s", i+1, choice.Label))
	}
	prompt := row.Label
	switch {
	case row.Control == model.ControlList:
		return prompt + "? [y/N] "
	case row.Control == model.ControlCertificates:
		prompt += " (the path of a file)"
	case len(options) > 0:
		prompt += " (" + strings.Join(options, ", ") + ")"
	}
	if row.Shown != "" {
		prompt += " [" + row.Shown + "]"
	}
	return prompt + ": "
}

func (env *Environment) askRow(ctx context.Context, g setup.Guide, row model.Row) (setup.Guide, error) {
	typed, err := env.answerTo(ctx, question(row), row.Control == model.ControlSecret, row.Help)
	switch {
	case err != nil || typed == "":
		return g, err
	case row.Control == model.ControlList:
		if saysYes(typed) {
			g.Draft, _ = g.Draft.Add(row)
		}
		return g, nil
	case typed == "-" && row.Entry != nil && row.Depth == 0:
		g.Draft = g.Draft.Remove(row)
		return g, nil
	case len(row.Choices) > 0:
		choice, err := choose(row.Choices, typed)
		if err != nil {
			return g, err
		}
		return g.Set(row, choice), nil
	case row.Control == model.ControlCertificates:
		certificates, err := certs.CertificatesAt(typed)
		if err != nil {
			return g, problem(explain(err))
		}
		return g.Set(row, certificates), nil
	case typed == "-" && row.Control != model.ControlSecret:
		typed = ""
	}
	return g.Enter(row, typed), nil
}

// choose takes an option's number, its name, or a beginning that only one name has.
func choose(choices []model.Choice, typed string) (model.Value, error) {
	if n, err := strconv.Atoi(typed); err == nil && n >= 1 && n <= len(choices) {
		return choices[n-1].Value, nil
	}
	var begun []model.Value
	for _, c := range choices {
		if strings.EqualFold(c.Label, typed) {
			return c.Value, nil
		} else if strings.HasPrefix(strings.ToLower(c.Label), strings.ToLower(typed)) {
			begun = append(begun, c.Value)
		}
	}
	if len(begun) != 1 {
		return model.Value{}, problem("That is not one of the choices.", fmt.Sprintf("Type a number from 1 to %d.", len(choices)))
	}
	return begun[0], nil
}
