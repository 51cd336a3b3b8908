package sim

import (
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"
)

type transaction struct {
	writes tree // a nil body is a deletion
	seen   tree // what was live when each path was first read or written

	base *index // of the live tree that view was made from
	view *index // base with the writes
}

func (tx *transaction) observe(p string, live tree) {
	if _, ok := tx.seen[p]; !ok {
		tx.seen[p] = live[p]
	}
}

func (tx *transaction) stage(p string, body any, live tree) {
	tx.observe(p, live)
	tx.writes[p] = body
}

// view is the configuration as one login sees it: live, with its own staged writes.
func (s *Server) view(login *session) tree { return s.indexed(login).tree }

func (s *Server) anyTransaction() bool {
	for _, login := range s.sessions {
		if login.transaction != nil {
			return true
		}
	}
	return false
}

// lockedOutside reports whether something other than a transaction holds the configuration lock.
func (s *Server) lockedOutside() bool { return s.webLocks > 0 || s.late != nil }

func lockHeld() *refusal {
	return conflict("WebGuiOrRpcApiConfigInProgress", "Someone else holds the configuration lock.")
}

func noTransaction() *refusal { return conflict("NoTransaction", "No transaction is open.") }

func (s *Server) begin(login *session) *refusal {
	switch {
	case !login.may("", true):
		return unauthorized()
	case login.transaction != nil:
		return conflict("DoubleTransaction", "This login session has a transaction open already.")
	case s.lockedOutside(), s.anyTransaction() && !s.options.Switches.ConcurrentTransactions:
		return lockHeld()
	}
	login.transaction = &transaction{writes: tree{}, seen: tree{}}
	return nil
}

func (s *Server) requireTransaction(login *session) *refusal {
	switch {
	case login.transaction != nil:
		return nil
	case s.options.Switches.ImplicitTransaction:
		return s.begin(login)
	}
	return noTransaction()
}

func (s *Server) open(c call) (reply, *refusal) {
	body, refused := c.decodeBody()
	if len(c.body) > 0 && (refused != nil || len(body) > 0) {
		return reply{}, badBody("InvalidRequestBody", "body", "must be empty or {}")
	}
	return reply{}, s.begin(c.login)
}

func (s *Server) rollBack(c call) (reply, *refusal) {
	if c.login.transaction == nil {
		return reply{}, noTransaction()
	}
	c.login.transaction = nil
	return reply{}, nil
}

// commit leaves the transaction open when it refuses, so the client has to roll back.
func (s *Server) commit(c call) (reply, *refusal) {
	tx := c.login.transaction
	if tx == nil {
		return reply{}, noTransaction()
	}
	message, refused := commitMessage(c)
	if refused != nil {
		return reply{}, refused
	}
	if s.lockedOutside() {
		return reply{}, lockHeld()
	}
	view := s.indexed(c.login)
	next := view.tree
	for p, body := range tx.writes {
		changedMeanwhile := !reflect.DeepEqual(tx.seen[p], s.live[p])
		deletedButUsed := body == nil && view.uses[p] > 0
		if changedMeanwhile || deletedButUsed || s.checkRelations(view, p) != nil {
			return reply{}, conflict("MidAirCollision", "Someone else changed the configuration meanwhile.")
		}
	}
	if strings.TrimSpace(message) == "" && (wantsMessage(s.live) || wantsMessage(next)) {
		refused = &refusal{http.StatusInternalServerError, "CommitMessageMissing", "A commit message is required."}
		if s.options.Switches.CommitMessage400 {
			refused.status = http.StatusBadRequest
		}
		return reply{}, refused
	}
	c.login.transaction = nil
	if c.late {
		s.late = &lateCommit{message, tx.writes}
		return reply{}, nil
	}
	s.commits = append(s.commits, message)
	s.publish(next)
	return reply{}, nil
}

func commitMessage(c call) (string, *refusal) {
	body, refused := c.decodeBody()
	if refused != nil {
		return "", refused
	}
	commitBody := resource{check: func(n *node) {
		n.field("status").oneOf("commit")
		if n.has("message") && n.field("message").value != "" {
			n.field("message").text()
		}
	}}
	refused, unknown := commitBody.inspect(body, nil)
	if refused == nil && len(unknown) > 0 {
		refused = unknown[0].refusal()
	}
	return lookup[string](body, "message"), refused
}

func wantsMessage(t tree) bool {
	return lookup[bool](t[settingsPath], "require_commitlog") || lookup[bool](t[accountingPath], "require_commitlog")
}

// publish makes next live, with the side effects of a commit.
func (s *Server) publish(next tree) {
	if !s.options.Switches.OrphanPasswordsSurvive {
		uses := s.newIndex(next).uses
		maps.DeleteFunc(next, func(p string, _ any) bool { return s.isSecret(p) && uses[p] == 0 })
	}
	methodChanged := !reflect.DeepEqual(next.loginMethodState(), s.live.loginMethodState())
	if methodChanged && s.options.Switches.MethodChangeEndsSessions {
		clear(s.sessions)
	}
	s.setLive(next)
}

// loginMethodState is the selection of the 6.2 method, and the login methods of later firmware.
func (t tree) loginMethodState() []any {
	state := []any{lookup[string](t[settingsPath], "method", "selection")}
	for _, p := range t.children(methodsPath) {
		state = append(state, t[p])
	}
	return state
}

func (s *Server) transactionStatus(c call) (reply, *refusal) {
	status, field := "closed", "transaction"
	if c.login.transaction != nil {
		status = "open"
	}
	if s.options.Switches.StatusInBody {
		field = "body"
	}
	state := object{"status": status}
	if s.isV8() {
		state["commit_message"] = "optional"
		if wantsMessage(s.live) || wantsMessage(s.view(c.login)) {
			state["commit_message"] = "required"
		}
	}
	return reply{fields: object{"key": "transaction", field: state}}, nil
}

// changes lists the staged writes, one entry for each body that differs from live.
func (s *Server) changes(c call) (reply, *refusal) {
	tx := c.login.transaction
	if tx == nil {
		return reply{}, noTransaction()
	}
	entries := []object{}
	for _, p := range slices.Sorted(maps.Keys(tx.writes)) {
		before, after := s.live[p], tx.writes[p]
		kind := "replace"
		switch {
		case reflect.DeepEqual(before, after):
			continue
		case before == nil:
			kind = "create"
		case after == nil:
			kind = "delete"
		}
		entries = append(entries, object{
			"type":      kind,
			"path":      href(p),
			"old_value": s.readForm(p, before),
			"new_value": s.readForm(p, after),
		})
	}
	return reply{fields: object{"changes": entries}}, nil
}
