package probe

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/sourcegraph/conc"

	"github.com/spsauth/spsauth/model"
)

const untriedPrefix = "Not tried: "

// outcome is how one step ended.
type outcome struct {
	status      Status
	detail, fix string

	untried    bool // something that the step needs is not at hand
	unanswered bool // the server gave no answer, so SPS would go on to the next
	refused    bool // the server turned a password or a shared secret down
}

func passed(format string, args ...any) outcome {
	return outcome{status: Pass, detail: fmt.Sprintf(format, args...)}
}

func warned(detail, fix string) outcome { return outcome{status: Warning, detail: detail, fix: fix} }

func failed(detail, fix string) outcome { return outcome{status: Failure, detail: detail, fix: fix} }

func untried(why, fix string) outcome {
	return outcome{status: Warning, detail: untriedPrefix + why, fix: fix, untried: true}
}

func unanswered(detail, fix string) outcome {
	return outcome{status: Failure, detail: detail, fix: fix, unanswered: true}
}

// stops reports whether the steps that build on this one cannot be taken.
func (o outcome) stops() bool { return o.status == Failure || o.untried }

// and adds a warning to an outcome that does not stop.
func (o outcome) and(detail, fix string) outcome {
	return warned(o.detail+" "+detail, strings.TrimSpace(o.fix+" "+fix))
}

// quoted sets a server's own words in brackets, unless they repeat the secret that it was sent.
func quoted(words string, secret model.Secret) string {
	words = strings.Trim(words, " \r\n\x00")
	if words == "" || !secret.Empty() && strings.Contains(words, secret.Reveal()) {
		return ""
	}
	return " (" + words + ")"
}

// Listed joins names for a sentence, and cuts a long list short.
func Listed(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// journal collects the steps of servers that are tried side by side.
type journal struct {
	mu       sync.Mutex
	root     lane
	user     string
	progress func(Report)
}

func newJournal(user string, progress func(Report)) *journal {
	j := &journal{user: model.Printable(user), progress: progress}
	j.root.journal = j
	return j
}

func (j *journal) report() Report { return Report{Steps: j.root.all(nil), User: j.user} }

// lane is the steps of one server, followed by those of its branches in the order of their making.
type lane struct {
	journal  *journal
	server   string
	steps    []Step
	branches []*lane
}

func (l *lane) branch(server string) *lane {
	l.journal.mu.Lock()
	defer l.journal.mu.Unlock()
	b := &lane{journal: l.journal, server: model.Printable(server)}
	l.branches = append(l.branches, b)
	return b
}

func (l *lane) all(steps []Step) []Step {
	steps = append(steps, l.steps...)
	for _, b := range l.branches {
		steps = b.all(steps)
	}
	return steps
}

// record adds a step, or replaces the one of that name.
func (l *lane) record(name string, o outcome) outcome {
	j := l.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	step := Step{l.server, name, o.status, model.Printable(o.detail), model.Printable(o.fix)}
	if i := slices.IndexFunc(l.steps, func(s Step) bool { return s.Name == name }); i >= 0 {
		l.steps[i] = step
	} else {
		l.steps = append(l.steps, step)
	}
	if j.progress != nil {
		j.progress(j.report())
	}
	return o
}

// run shows a step as running while try works on it. Once ctx has ended, no step is begun.
func (l *lane) run(ctx context.Context, name, meanwhile string, try func() outcome) outcome {
	cancelled := untried("the check was cancelled.", "")
	if ctx.Err() != nil {
		return cancelled
	}
	l.record(name, outcome{status: Running, detail: meanwhile})
	o := try()
	if ctx.Err() != nil && o.status == Failure && !o.refused {
		o = cancelled
	}
	return l.record(name, o)
}

// sideBySide passes a panic on to its caller, as all of this package's goroutines do, so that the
// editor can restore the terminal.
func sideBySide[T any](items []T, do func(T)) {
	var wg conc.WaitGroup
	for _, item := range items {
		wg.Go(func() { do(item) })
	}
	wg.Wait()
}
