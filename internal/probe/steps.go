package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

const (
	notTriedPrefix = "Not tried: "
	notKnownPrefix = "Not known from this machine: "
)

// outcome is how one step ended.
type outcome struct {
	status      Status
	detail, fix string
	field       Field // if it is not the step's usual one

	notTried   bool // something that the step needs is not at hand
	notKnown   bool // this machine cannot tell what the appliance would do
	unanswered bool // the server gave no answer, so SPS would go on to the next
	refused    bool // the server turned a password or a shared secret down
}

func passed(format string, args ...any) outcome {
	return outcome{status: Pass, detail: fmt.Sprintf(format, args...)}
}

func warned(detail, fix string) outcome { return outcome{status: Warning, detail: detail, fix: fix} }

func failed(detail, fix string) outcome { return outcome{status: Failure, detail: detail, fix: fix} }

func notTried(why, fix string) outcome {
	return outcome{status: Warning, detail: notTriedPrefix + why, fix: fix, notTried: true}
}

// notKnown stops a check as a failure does. fix has the command that settles it.
func notKnown(why, fix string) outcome {
	return outcome{status: Failure, detail: notKnownPrefix + why, fix: fix, notKnown: true}
}

func unanswered(detail, fix string) outcome {
	return outcome{status: Failure, detail: detail, fix: fix, unanswered: true}
}

// stoppedBy is the outcome of a step that ended with an error of package directory.
func stoppedBy(err error) outcome {
	problem, ok := errors.AsType[*directory.Problem](err)
	if !ok {
		return failed(err.Error(), "")
	}
	if problem.NotTried {
		return notTried(problem.Detail, problem.Fix)
	}
	o := failed(problem.Detail, problem.Fix)
	if problem.NotKnown {
		o = notKnown(problem.Detail, problem.Fix)
	}
	o.field = problem.Field
	o.unanswered = problem.Unanswered
	o.refused = problem.Refused
	return o
}

// stops reports whether the steps that build on this one cannot be taken.
func (o outcome) stops() bool { return o.status == Failure || o.notTried }

// with adds warnings to an outcome.
func (o outcome) with(warnings []directory.Warning) outcome {
	for _, warning := range warnings {
		o.status = max(o.status, Warning)
		o.detail += " " + warning.Detail
		o.fix = strings.TrimSpace(o.fix + " " + warning.Fix)
	}
	return o
}

// stepLog collects the steps of servers that are tried in parallel.
type stepLog struct {
	mu       sync.Mutex
	root     *serverSteps
	user     string
	progress func(Report) // may be nil
}

func newStepLog(user string, progress func(Report)) *stepLog {
	log := &stepLog{user: model.Printable(user), progress: progress}
	log.root = &serverSteps{log: log}
	return log
}

func (l *stepLog) report() Report { return Report{Steps: l.root.appendTo(nil), User: l.user} }

// serverSteps is a section of a stepLog: the steps of one server, followed by the sections below it
// in the order in which they were added.
type serverSteps struct {
	log      *stepLog
	server   string // empty for steps of no one server
	entry    int    // the position of the server in the settings' list
	steps    []Step
	sections []*serverSteps
}

func (s *serverSteps) addSection(server string) *serverSteps {
	s.log.mu.Lock()
	defer s.log.mu.Unlock()
	section := &serverSteps{log: s.log, server: model.Printable(server), entry: s.entry}
	s.sections = append(s.sections, section)
	return section
}

func (s *serverSteps) appendTo(steps []Step) []Step {
	steps = append(steps, s.steps...)
	for _, section := range s.sections {
		steps = section.appendTo(steps)
	}
	return steps
}

// record adds a step, or replaces the one of that name.
func (s *serverSteps) record(name string, o outcome) outcome {
	s.log.mu.Lock()
	defer s.log.mu.Unlock()
	step := Step{
		Server: s.server,
		Name:   name,
		Status: o.status,
		Detail: model.Printable(o.detail),
		Fix:    model.Printable(o.fix),

		Field:   fieldOfStep(name, o),
		Entry:   s.entry,
		Command: model.Printable(commandIn(o)),
		Refused: o.refused,

		ProvesSecret: name == stepSecret && o.status != Running && !o.stops(),
	}
	i := slices.IndexFunc(s.steps, func(earlier Step) bool { return earlier.Name == name })
	if i >= 0 {
		s.steps[i] = step
	} else {
		s.steps = append(s.steps, step)
	}
	if s.log.progress != nil {
		s.log.progress(s.log.report())
	}
	return o
}

// run shows a step as running while try works on it. Once ctx has ended, no step is begun.
func (s *serverSteps) run(ctx context.Context, name, whileRunning string, try func() outcome) outcome {
	cancelled := notTried("the test was cancelled.", "")
	if ctx.Err() != nil {
		return cancelled
	}
	s.record(name, outcome{status: Running, detail: whileRunning})
	o := try()
	if ctx.Err() != nil && o.status == Failure && !o.refused {
		o = cancelled
	}
	return s.record(name, o)
}
