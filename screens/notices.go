package screens

import (
	"time"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

const noticeFades = 4 * time.Second

// notices implements shell.Notices.
type notices struct {
	tasks   shell.Tasks
	current notice
}

type notice struct {
	role ui.Role
	text string
}

func (n *notices) Say(role ui.Role, text string) {
	said := notice{role, text}
	n.current = said
	if role != ui.Good {
		return
	}
	n.tasks.After(noticeFades, func() {
		if n.current == said {
			n.clear()
		}
	})
}

func (n *notices) Complain(err error) { n.Say(ui.Bad, workflow.Sentences(err)) }

func (n *notices) clear() { n.current = notice{} }
