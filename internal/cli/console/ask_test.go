package console_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spsauth/spsauth/internal/cli/console"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func open(in io.Reader) (*console.Console, *strings.Builder) {
	var output strings.Builder
	return &console.Console{In: in, Out: &output, Err: &output, Getenv: func(string) string { return "" }}, &output
}

func TestAsk(t *testing.T) {
	type answer = workflow.Answer
	text := workflow.Question{Kind: workflow.AskText, Prompt: "User"}
	secret := workflow.Question{Kind: workflow.AskSecret, Prompt: "Secret", Optional: true}
	secret.Problem = errors.New("refused")
	yesNo := workflow.Question{Kind: workflow.AskChoice, Options: []string{"No", "Yes"}, Why: []string{"Because."}}
	choice := workflow.Question{Kind: workflow.AskChoice, Options: []string{"Later", "Revert", "Retry"}}
	method := workflow.Question{
		Kind:    workflow.AskLoginMethod,
		Methods: []sps.LoginMethod{{ID: "local", Title: "Local"}, {ID: "m2", Title: "Directory"}},
	}
	login := workflow.Question{Kind: workflow.AskLogin, Login: workflow.Login{User: "dana", Method: "m2"}}

	for _, c := range []struct {
		question workflow.Question
		typed    string
		want     answer
		shows    string
	}{
		{text, "dana\r\n", answer{Text: "dana"}, "User: "},
		{text, "dana", answer{Err: console.ErrInputEnded}, "User: "},
		{secret, " s \n", answer{Secret: model.NewSecret(" s ")}, "Refused.\nSecret (Enter goes on without): "},
		{yesNo, " YES\n", answer{Choice: workflow.Yes}, "Because.\n"},
		{yesNo, "yellow\n", answer{Choice: workflow.No}, "[y/N]"},
		{choice, "\n", answer{}, "(1 Later, 2 Revert, 3 Retry) [Later]"},
		{choice, "3\n", answer{Choice: 2}, "[Later]"},
		{choice, "4\nre\nrev\n", answer{Choice: 1}, "a number from 1 to 3"},
		{method, "dir\n", answer{Text: "m2"}, "2 Directory"},
		{login, "\n", answer{Login: login.Login}, "[dana]"},
		{login, `CORP\jsmith` + "\n", answer{Login: workflow.Login{User: `CORP\jsmith`, Method: "m2"}}, "[dana]"},
		{login, "./me.pem\n", answer{Login: workflow.Login{Certificate: "./me.pem", Method: "m2"}}, "[dana]"},
		{login, "No\n", answer{Undo: true}, "'no' to undo"},
		{login, "", answer{Undo: true}, "'no' to undo"},
	} {
		terminal, output := open(strings.NewReader(c.typed))
		got := terminal.Ask(t.Context(), c.question)
		diff := cmp.Diff(c.want, got, cmpopts.EquateErrors(), cmp.Transformer("reveal", model.Secret.Reveal))
		if diff != "" || !strings.Contains(output.String(), c.shows) {
			t.Errorf("after %q it shows %q, want %q; the answer (-want +got):\n%s", c.typed, output, c.shows, diff)
		}
	}
}

// cancelling ends a context as soon as it is written to.
type cancelling context.CancelFunc

func (cancel cancelling) Write(text []byte) (int, error) {
	cancel()
	return len(text), nil
}

func TestALineTypedAfterACancelledQuestionAnswersTheNext(t *testing.T) {
	in, keyboard := io.Pipe()
	terminal, _ := open(in)
	ctx, cancel := context.WithCancel(t.Context())
	terminal.Err = cancelling(cancel)
	if _, err := terminal.ReadLine(ctx, "First: "); !errors.Is(err, context.Canceled) {
		t.Fatalf("the first question ended with %v", err)
	}
	_, _ = io.WriteString(keyboard, "late\n")
	if got, err := terminal.ReadLine(t.Context(), "Second: "); got != "late" || err != nil {
		t.Errorf("the second question got %q, %v", got, err)
	}
}
