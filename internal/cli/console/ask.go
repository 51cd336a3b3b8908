package console

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// Tell prints a notice of a workflow.
func (c *Console) Tell(n workflow.Notice) {
	c.Print(c.Err, c.testSteps(c.Err, n.Steps)...)
	switch n.Level {
	case workflow.Warning:
		c.Say("warning: " + n.Text)
	case workflow.Hint:
		c.Say("hint: " + n.Text)
	default:
		c.Say(n.Text)
	}
}

// Ask puts a question of a workflow.
func (c *Console) Ask(ctx context.Context, q workflow.Question) workflow.Answer {
	if q.Problem != nil {
		c.Complain("spsauth", q.Problem)
	}
	var a workflow.Answer
	switch q.Kind {
	case workflow.AskText:
		a.Text, a.Err = c.ReadLine(ctx, prompt(q, ""))
	case workflow.AskSecret:
		typed, err := c.read(ctx, prompt(q, ""), true)
		a = workflow.Answer{Secret: model.NewSecret(typed), Err: err}
	case workflow.AskIdentity:
		a.Identity, a.Err = c.askIdentity(ctx, q)
	case workflow.AskChoice:
		a.Choice, a.Err = c.askChoice(ctx, q)
	case workflow.AskLoginMethod:
		a.Text, a.Err = c.askMethod(ctx, q)
	case workflow.AskLogin:
		a = c.askLogin(ctx, q)
	case workflow.AskCommand:
		a = c.runCommand(ctx, q.Login.Command, q.Login.Fresh)
	}
	return a
}

func prompt(q workflow.Question, note string) string {
	if q.Optional {
		note += " (Enter goes on without)"
	}
	return q.Prompt + note + ": "
}

func (c *Console) askIdentity(ctx context.Context, q workflow.Question) (model.Value, error) {
	file, err := c.ReadLine(ctx, prompt(q, " (a file with certificate and key)"))
	if err != nil || strings.TrimSpace(file) == "" {
		return model.Value{}, err
	}
	passphrase := model.NewSecret(c.Getenv(certs.PassphraseVariable))
	return userfile.Await(ctx, func() (model.Value, error) { return certs.IdentityAt(file, "", passphrase) })
}

// askChoice makes the details part of the prompt, so that no other line comes between them.
func (c *Console) askChoice(ctx context.Context, q workflow.Question) (int, error) {
	lines := slices.Clone(q.Why)
	for _, fact := range q.Facts {
		lines = append(lines, fmt.Sprintf("  %-9s%s", fact.Name, fact.Value))
	}
	lines = append(lines, c.testSteps(c.Err, q.Steps)...)
	var details strings.Builder
	c.Print(&details, lines...)

	if q.YesOrNo() {
		typed, err := c.ReadLine(ctx, details.String()+q.Prompt+" [y/N] ")
		if saysYes(typed) {
			return workflow.Yes, err
		}
		return workflow.No, err
	}
	for {
		typed, err := c.ReadLine(ctx, details.String()+q.Prompt+numbered(q.Options)+" ["+q.Options[0]+"]: ")
		typed = strings.TrimSpace(typed)
		if err != nil || typed == "" {
			return 0, err
		}
		choice, err := pick(q.Options, typed)
		if err == nil {
			return choice, nil
		}
		c.Complain("spsauth", err)
		details.Reset()
	}
}

func (c *Console) askMethod(ctx context.Context, q workflow.Question) (string, error) {
	q.Options = methodTitles(q.Methods)
	choice, err := c.askChoice(ctx, q)
	return q.Methods[choice].ID, err
}
