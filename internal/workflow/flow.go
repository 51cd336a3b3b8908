package workflow

import (
	"context"
	"iter"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// ErrCancelled is the answer to a step that the person has left.
var ErrCancelled = context.Canceled

// Step is what a flow needs next: a [Question], [Work] or a [Notice].
type Step interface{ isStep() }

func (Question) isStep() {}
func (Work) isStep()     {}
func (Notice) isStep()   {}

// Work is something slow, such as a request. Its answer is the error of Run.
// Run touches nothing that a front end has, so it may run on any goroutine.
type Work struct {
	Doing string
	Run   func(context.Context) error
}

// Notice is something to tell the person. It needs no answer.
type Notice struct {
	Level Level
	Text  string       // safe to print
	Steps []probe.Step // of a login test that Text is about, if any
}

// Level is how much a notice matters.
type Level uint8

// The levels of a notice.
const (
	Info Level = iota
	Hint
	Warning
)

// Flow is a sequence of steps that ends in a result. Its methods never block, so an update loop may
// call them. It is not safe for concurrent use.
type Flow[T any] struct {
	script *script
	next   func() (Step, bool)
	stop   func()
	result T
	err    error
}

// None is the result of a flow that has only an error to give.
type None struct{}

// newFlow makes a flow of a function that is written from top to bottom. The function is suspended
// at each of its steps.
func newFlow[T any](env *Env, body func(*script) (T, error)) *Flow[T] {
	f := &Flow[T]{script: &script{Env: env}, err: ErrCancelled} // If it is stopped before it starts, body never runs.
	f.next, f.stop = iter.Pull(func(yield func(Step) bool) {
		f.script.yield = yield
		f.result, f.err = body(f.script)
	})
	return f
}

// Next takes the answer to the last step and returns the following one, or nil at the end.
// The first call takes an empty answer.
func (f *Flow[T]) Next(answer Answer) Step {
	f.script.answer = answer
	step, _ := f.next()
	return step
}

// Stop cancels the step that is open and every later one. It does nothing to a flow that has ended.
func (f *Flow[T]) Stop() { f.stop() }

// Result returns what the flow came to, once it has ended or been stopped.
func (f *Flow[T]) Result() (T, error) { return f.result, f.err }

// Asker is a front end that can block while it asks.
type Asker interface {
	Ask(context.Context, Question) Answer
	Tell(Notice)
}

// Run takes a flow to its end, doing its work on the calling goroutine.
func Run[T any](ctx context.Context, flow *Flow[T], asker Asker) (T, error) {
	defer flow.Stop()
	var answer Answer
	for {
		switch step := flow.Next(answer).(type) {
		case Question:
			answer = asker.Ask(ctx, step)
		case Work:
			answer = Answer{Err: step.Run(ctx)}
		case Notice:
			asker.Tell(step)
			answer = Answer{}
		default:
			return flow.Result()
		}
	}
}

// script is a flow as its own function sees it.
type script struct {
	*Env
	yield  func(Step) bool
	answer Answer
}

func (s *script) step(step Step) Answer {
	if !s.yield(step) {
		return Answer{Err: ErrCancelled}
	}
	return s.answer
}

// ask puts a question. With nobody to ask, an optional one is left empty and any other is an error
// that names its flag.
func (s *script) ask(q Question) (Answer, error) {
	if !s.Attended {
		if q.Optional {
			return Answer{}, nil
		}
		return Answer{}, Problem(q.Prompt+": needed, and there is no terminal to ask on", q.Flag)
	}
	answer := s.step(q)
	if answer.Err == nil && !q.Optional && q.leftEmpty(answer) {
		return answer, Problem(q.Prompt+": nothing was entered", q.Flag)
	}
	return answer, answer.Err
}

func (s *script) tell(level Level, text string) {
	s.step(Notice{Level: level, Text: model.Printable(text)})
}

func (s *script) do(doing string, run func(context.Context) error) error {
	return s.step(Work{Doing: doing, Run: run}).Err
}

// fetch is [script.do] for work with a result. Work that was cancelled may still be running, so its
// result is read only if it succeeded.
func fetch[T any](s *script, doing string, run func(context.Context) (T, error)) (T, error) {
	var result T
	err := s.do(doing, func(ctx context.Context) (err error) {
		result, err = run(ctx)
		return err
	})
	if err != nil {
		var zero T
		return zero, err
	}
	return result, nil
}

// fetchFile is fetch for reading files that a person named. One may be a pipe that never ends.
func fetchFile[T any](s *script, read func() (T, error)) (T, error) {
	return fetch(s, "Reading", func(ctx context.Context) (T, error) { return userfile.Await(ctx, read) })
}
