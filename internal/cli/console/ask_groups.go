package console

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// askGroups lists the groups by number, each with what it grants, and asks until the answer names only those.
func (c *Console) askGroups(ctx context.Context, g setup.Guide, row model.Row) (setup.Guide, error) {
	choices := g.Groups(row)
	c.Say("These are the groups, and what each grants:")
	for i, choice := range choices {
		c.Say(fmt.Sprintf("  %d %s: %s", i+1, choice.Name, choice.Grants))
	}
	prompt := row.Label + " (numbers or names, with commas between) [" + row.Shown + "]: "
	for {
		typed, err := c.answerTo(ctx, prompt, row)
		if err != nil || typed == "" {
			return g, err
		}
		ticked, err := tickGroups(choices, typed)
		if err == nil {
			return g.SetGroups(row, ticked), nil
		}
		c.Say("Error: " + workflow.Sentences(err))
	}
}

// tickGroups returns the choices with exactly those ticked that an answer names. A dash names none.
func tickGroups(choices []setup.GroupChoice, typed string) ([]setup.GroupChoice, error) {
	choices = slices.Clone(choices)
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = choice.Name
		choices[i].Ticked = false
	}
	items := strings.Split(typed, ",")
	if strings.Trim(typed, "0123456789, ") == "" {
		items = strings.Fields(strings.ReplaceAll(typed, ",", " "))
	}
	for _, item := range items {
		item = strings.TrimSpace(item)
		if item == "" || item == "-" {
			continue
		}
		i, err := pick(names, item)
		if err != nil {
			fix := fmt.Sprintf("Type numbers from 1 to %d, with commas between.", len(names))
			return nil, workflow.Problem("the list has no group "+model.Printable(item), fix)
		}
		choices[i].Ticked = true
	}
	return choices, nil
}
