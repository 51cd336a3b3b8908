package widget

import (
	"errors"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Host is a screen that shows some of a flow's steps itself.
type Host interface {
	// Work does the work, and calls done with its error.
	Work(work workflow.Work, done func(error))
	// Ask reports whether the host puts this question. If so, it calls reply when it has the answer.
	Ask(question workflow.Question, reply func(workflow.Answer)) bool
}

// Drive takes a flow to its end, with a dialog for each question and for each piece of work.
// Leaving a dialog answers its step with workflow.ErrCancelled.
func Drive[T any](sh shell.Shell, flow *workflow.Flow[T], done func(T, error)) {
	DriveIn(sh, dialogHost{sh}, flow, done)
}

// DriveIn is Drive for a screen that shows the work, and perhaps some questions, itself.
func DriveIn[T any](sh shell.Shell, host Host, flow *workflow.Flow[T], done func(T, error)) {
	var told []string // a later notice must not wipe an earlier one
	var next func(workflow.Answer)
	next = func(answer workflow.Answer) {
		switch step := flow.Next(answer).(type) {
		case workflow.Question:
			if !host.Ask(step, next) {
				showQuestion(sh, step, next)
			}
		case workflow.Work:
			host.Work(step, func(err error) { next(workflow.Answer{Err: err}) })
		case workflow.Notice:
			told = append(told, appliance.Sentence(step.Text))
			sh.Notices.Say(roleOf(step.Level), strings.Join(told, " "))
			next(workflow.Answer{})
		default:
			done(flow.Result())
		}
	}
	next(workflow.Answer{})
}

func roleOf(level workflow.Level) ui.Role {
	if level == workflow.Warning {
		return ui.Warn
	}
	return ui.Plain
}

// Succeeded reports whether there is no error. It complains of one, unless the user cancelled or said no.
func Succeeded(sh shell.Shell, err error) bool {
	if err != nil && !errors.Is(err, workflow.ErrCancelled) && !errors.Is(err, workflow.ErrDeclined) {
		sh.Notices.Complain(err)
	}
	return err == nil
}

type dialogHost struct{ sh shell.Shell }

func (h dialogHost) Work(work workflow.Work, done func(error)) { showWork(h.sh, work, done) }

func (dialogHost) Ask(workflow.Question, func(workflow.Answer)) bool { return false }
