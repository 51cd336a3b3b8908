package widget

import (
	"context"
	"fmt"
	"io"

	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
)

// RunPasswordCommand answers workflow.AskCommand. The screens make way until the command has ended.
func RunPasswordCommand(sh shell.Shell, command *passcmd.Command, reply func(workflow.Answer)) {
	var password model.Secret
	run := func(ctx context.Context, input io.Reader, messages io.Writer) (err error) {
		fmt.Fprintf(messages, "Running %s for the password. Ctrl+C stops it.\n", command.Program())
		password, err = command.Run(ctx, input, messages)
		return err
	}
	sh.Tasks.Lend(run, func(err error) { reply(workflow.Answer{Secret: password, Err: err}) })
}
