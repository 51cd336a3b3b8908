package console

import (
	"context"

	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/internal/workflow"
)

// runCommand gives the terminal to a password command, and holds back all other questions meanwhile.
// Profiles that have the same command share one run of it, even one that failed, unless it must be fresh.
func (c *Console) runCommand(ctx context.Context, command *passcmd.Command, fresh bool) workflow.Answer {
	c.mu.Lock()
	defer c.mu.Unlock()
	if answer, ok := c.commands[command.Key()]; ok && !fresh {
		return answer
	}
	c.clearProgress()
	password, err := command.Run(ctx, c.In, c.Err)
	if c.commands == nil {
		c.commands = map[string]workflow.Answer{}
	}
	answer := workflow.Answer{Secret: password, Err: err}
	c.commands[command.Key()] = answer
	return answer
}
