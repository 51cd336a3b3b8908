package workflow_test

import (
	"context"
	"strings"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// person answers honestly: a secret is always one of the server that the question names.
type person struct {
	*machine
	t      *rapid.T
	logins []workflow.Answer // for the confirmation
}

func (p *person) Tell(workflow.Notice) {}

func (p *person) Ask(_ context.Context, q workflow.Question) workflow.Answer {
	p.t.Logf("asked: %s: %s %v", q.Title, q.Prompt, q.Facts)
	switch {
	case q.Kind == workflow.AskLogin && len(p.logins) > 0:
		answer := p.logins[0]
		p.logins = p.logins[1:]
		return answer
	case q.Kind == workflow.AskLogin, q.Problem != nil:
		return workflow.Answer{Err: workflow.ErrCancelled}
	case strings.HasPrefix(q.Title, "Conflict"):
		p.count("merge: conflict")
		return workflow.Answer{Choice: rapid.IntRange(0, len(q.Options)-1).Draw(p.t, "choice")}
	case q.YesOrNo():
		return workflow.Answer{Choice: workflow.Yes}
	case q.Kind != workflow.AskSecret:
		p.t.Fatalf("an unexpected question: %+v", q)
	case q.Optional && !pick(p.t, "knows it", true, true, true, true, false):
		return workflow.Answer{}
	}
	return workflow.Answer{Secret: model.NewSecret(p.secretAskedFor(q))}
}

func (p *person) secretAskedFor(q workflow.Question) string {
	live := p.oracle.look()
	address := serverNamedIn(q.Title)
	old := strings.Fields(live[secretOf+address])
	switch {
	case q.Title == "Password of admin":
		return live[passwordOf+model.Admin]
	case address == "":
		return p.newPassword()
	case q.Optional && len(old) > 1:
		return "" // The server is listed twice, and nobody remembers which secret is where.
	case q.Optional && len(old) == 1:
		return old[0]
	}
	return p.secretFor(address)
}

func serverNamedIn(title string) string {
	for _, address := range addresses() {
		if strings.Contains(title, address) {
			return address
		}
	}
	return ""
}
