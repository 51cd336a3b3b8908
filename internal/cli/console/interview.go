package console

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

var errWentBack = errors.New("back")

// wrongAnswer is an error after which the same question is asked again.
type wrongAnswer struct{ error }

// Interview puts the questions of the guided set-up line by line, from where the guide stands.
func (c *Console) Interview(ctx context.Context, g setup.Guide) (setup.Guide, error) {
	c.Say("Press Enter to keep the value in brackets. Type < to go back a step, ? to have a question explained, " +
		"or - to empty a value or remove an entry.")
	for !g.Done() {
		page := g.Page()
		c.introduce(page)
		var err error
		g, err = c.askPage(ctx, g)
		if errors.Is(err, errWentBack) {
			g, _ = g.Back()
			continue
		}
		if err != nil {
			return g, err
		}
		answered := g.Page()
		if answered.Total != page.Total {
			c.Say(answered.Outline)
		}
		if page.Doing != "" {
			c.Say(page.Doing + "...")
		}
		g, _ = g.Next(ctx)
	}
	return g, ctx.Err()
}

func (c *Console) introduce(page setup.Page) {
	c.Say(fmt.Sprintf("\nStep %d of %d: %s\n%s", page.Number, page.Total, page.Title, page.Why))
	for _, note := range page.Notes {
		c.Say(spoken(note.Status) + note.Text)
	}
	for _, s := range page.Checked {
		words := strings.Fields(spoken(s.Status) + s.Server + " " + s.Name + ": " + s.Detail + " " + s.Fix)
		c.Say(strings.Join(words, " "))
	}
	if page.Caveat != "" {
		c.Say(page.Caveat)
	}
	for _, f := range page.Findings {
		if toldBeforeRows(f) {
			c.Say("Error: " + f.Label + ": " + f.Cause + " " + f.Fix)
		}
	}
}

// toldBeforeRows reports whether a finding is an error that only going on brings up, or that is about no one row.
func toldBeforeRows(f model.Finding) bool {
	return f.Severity == model.Error && (f.Resource == "" || f.Overall)
}

// spoken is a status as a word, which a screen reader can say.
func spoken(s probe.Status) string {
	switch s {
	case probe.Pass:
		return "OK: "
	case probe.Warning:
		return "Warning: "
	case probe.Failure:
		return "Failed: "
	}
	return ""
}

// askPage asks each row, which may bring further rows, until its answer has no error.
func (c *Console) askPage(ctx context.Context, g setup.Guide) (setup.Guide, error) {
	if len(g.Page().Rows) == 0 {
		_, err := c.answerTo(ctx, "Press Enter to go on: ", model.Row{})
		return g, err
	}
	for i := 0; i < len(g.Page().Rows); {
		rows := g.Page().Rows
		row := rows[i]
		next, err := c.askRow(ctx, g, row)
		if wrong, ok := errors.AsType[wrongAnswer](err); ok {
			c.Say("Error: " + workflow.Sentences(wrong.error))
			continue
		}
		if err != nil {
			return g, err
		}
		g = next

		// A list that has grown or shrunk has another row in this place.
		page := g.Page()
		grew := row.Control == model.ControlList && len(page.Rows) > len(rows)
		shrank := row.Entry != nil && len(page.Rows) < len(rows)
		if !grew && !shrank && !c.tellFindings(page, row) {
			i++
		}
	}
	return g, nil
}

// tellFindings says what is wrong with a row, and reports whether it must be asked again.
func (c *Console) tellFindings(page setup.Page, row model.Row) (blocked bool) {
	for _, f := range page.Findings {
		if toldBeforeRows(f) || f.Overall || !slices.Equal(f.Path, row.Path) {
			continue
		}
		if f.Severity == model.Error {
			blocked = true
			c.Say("Error: " + f.Cause + " " + f.Fix)
		} else {
			c.Say("Warning: " + f.Cause + " " + f.Fix)
		}
	}
	return blocked
}

// answerTo reads an answer, and deals with < and ?.
func (c *Console) answerTo(ctx context.Context, prompt string, row model.Row) (string, error) {
	secret := row.Control == model.ControlSecret
	for {
		typed, err := c.read(ctx, prompt, secret)
		trimmed := strings.TrimSpace(typed)
		switch {
		case err != nil:
			return "", err
		case trimmed == "<":
			return "", errWentBack
		case trimmed == "?" && row.Help != "":
			c.Say(row.Help)
		case secret:
			return typed, nil
		default:
			return trimmed, nil
		}
	}
}

func choiceLabels(row model.Row) []string {
	labels := make([]string, len(row.Choices))
	for i, choice := range row.Choices {
		labels[i] = choice.Label
	}
	return labels
}

func rowPrompt(row model.Row) string {
	prompt := row.Label
	switch {
	case row.Control == model.ControlList:
		return prompt + "? [y/N] "
	case row.Control == model.ControlCertificates:
		prompt += " (the path of a file)"
	case len(row.Choices) > 0:
		prompt += numbered(choiceLabels(row))
	}
	if row.Shown != "" {
		prompt += " [" + row.Shown + "]"
	}
	return prompt + ": "
}

func (c *Console) askRow(ctx context.Context, g setup.Guide, row model.Row) (setup.Guide, error) {
	if setup.PicksGroups(row) {
		return c.askGroups(ctx, g, row)
	}
	typed, err := c.answerTo(ctx, rowPrompt(row), row)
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
		choice, err := pick(choiceLabels(row), typed)
		if err != nil {
			return g, wrongAnswer{err}
		}
		return g.Set(row, row.Choices[choice].Value), nil
	case row.Control == model.ControlCertificates:
		certificates, err := userfile.Await(ctx, func() (model.Value, error) { return certs.CertificatesAt(typed) })
		if err != nil {
			return g, wrongAnswer{err}
		}
		return g.Set(row, certificates), nil
	case typed == "-" && row.Control != model.ControlSecret:
		typed = ""
	}
	return g.Enter(row, typed), nil
}
