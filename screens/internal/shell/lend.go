package shell

import (
	"context"
	"io"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/signals"
)

// Borrower is work that has the terminal to itself. It reads from input and writes to messages.
type Borrower func(ctx context.Context, input io.Reader, messages io.Writer) error

// Lender can put the screens aside for a while.
type Lender interface {
	// Lend gives the terminal, and Ctrl+C with it, to work that is cancelled if the editor ends.
	// done is given its error.
	Lend(work Borrower, done func(error))
}

// Lend implements Lender.
func (r *Runner) Lend(work Borrower, done func(error)) {
	takeBack := signals.Lend()
	r.Emit(tea.Exec(&loan{ctx: r.ctx, work: work}, func(err error) tea.Msg {
		takeBack()
		return Event(func() { done(err) })
	}))
}

// loan is a Borrower as Bubble Tea runs it.
type loan struct {
	ctx      context.Context
	work     Borrower
	input    io.Reader
	messages io.Writer
}

func (l *loan) SetStdin(r io.Reader)  { l.input = r }
func (l *loan) SetStdout(io.Writer)   {}
func (l *loan) SetStderr(w io.Writer) { l.messages = w }
func (l *loan) Run() error            { return l.work(l.ctx, l.input, l.messages) }
