package workflow

import (
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// secretRefusal is what was seen when a server refused an old secret.
type secretRefusal struct {
	steps    []probe.Step
	refusing []string // the servers, as host:port

	// others are the RADIUS servers that could still answer a login. Each has a secret of its own, where
	// a directory's servers share one. They did not fail, but most have not been tried.
	others []string
}

// refusalIn reads the report on an old document.
func refusalIn(report probe.Report, old model.Value) secretRefusal {
	r := secretRefusal{steps: report.Steps}
	var failing []string
	bindRefused := false
	for _, step := range report.Steps {
		if step.Status == probe.Failure {
			failing = append(failing, step.Server)
		}
		if step.Refused {
			r.refusing = append(r.refusing, step.Server)
			bindRefused = bindRefused || step.Field != probe.FieldSharedSecret
		}
	}
	servers, _ := probe.RADIUSServers(old)
	for _, server := range servers {
		name := model.Printable(server.String())
		if !bindRefused && !slices.Contains(failing, name) {
			r.others = append(r.others, name)
		}
	}
	return r
}

// consequence says what going back with the secret would do to logins. It is safe to print.
func (r secretRefusal) consequence() string {
	if len(r.others) > 0 {
		return "After going back, logins would depend on " + probe.Listed(r.others) + "."
	}
	return "After going back, the logins that need it would fail."
}

// afterwards is the sentence that follows the way back. It is safe to print.
func (r secretRefusal) afterwards() string {
	seen := "Before the commit, " + probe.Listed(r.refusing) + " refused the old secret"
	if len(r.others) > 0 {
		return seen + ", so logins may now depend on " + probe.Listed(r.others) + "."
	}
	return seen + ", so logins may still fail."
}
