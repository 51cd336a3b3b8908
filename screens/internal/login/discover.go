package login

import (
	"slices"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// discoverActions are the keys that fill the form in from the LDAP server under the cursor.
func (e *editor) discoverActions() []ui.Action {
	row := e.form.Form.Focused()
	server, ok := workflow.DirectoryServerAt(e.draft.Current(), row)
	if !ok {
		return nil
	}
	find := ui.Action{Key: e.sh.Keys.Discover, Hint: "find settings", Unavailable: e.draft.WhyNotEdit()}
	find.Do = func() { e.discover(server) }
	if find.Unavailable != "" {
		return []ui.Action{find}
	}
	if server.Host() == "" {
		// The hint stays, since this is when it saves the most typing.
		find.Do = func() { e.sh.Notices.Say(ui.Warn, "Type your domain or the server's address first.") }
		return []ui.Action{find}
	}
	if e.enterDiscovers(row) {
		return []ui.Action{{Key: e.sh.Keys.Enter, Hint: find.Hint, Do: find.Do}, {Key: find.Key, Do: find.Do}}
	}
	return []ui.Action{find}
}

// enterDiscovers reports whether a row has the fresh address of a directory. After a search that found
// nothing, Enter goes on as it does in any field.
func (e *editor) enterDiscovers(row model.Row) bool {
	if row.Control != model.ControlHost {
		return false
	}
	server, ok := workflow.DirectoryServerAt(e.draft.Current(), row)
	return ok && server.LacksBases() && server.Host() != "" && server.Host() != e.searched
}

// excuseAddress drops the complaints about a URL or host:port under the cursor, since Enter takes those.
func (e *editor) excuseAddress(rows []model.Row, findings []model.Finding) []model.Finding {
	e.excused = nil
	focused := e.form.Form.Focused().Path
	i := slices.IndexFunc(rows, func(row model.Row) bool { return slices.Equal(row.Path, focused) })
	if i < 0 || !e.enterDiscovers(rows[i]) {
		return findings
	}
	if _, splits := e.draft.Current().Split(rows[i]); !splits {
		return findings
	}
	e.excused = focused
	return slices.DeleteFunc(findings, func(f model.Finding) bool { return slices.Equal(f.Path, focused) })
}

// endExcuse brings those complaints back once the cursor has left the row.
func (e *editor) endExcuse() {
	if e.excused != nil && !slices.Equal(e.excused, e.form.Form.Focused().Path) {
		e.form.RefreshAround()
	}
}

func (e *editor) discover(server workflow.DirectoryServer) {
	widget.Drive(e.sh, e.session.Discover(server), func(found workflow.Discovered, err error) {
		if !widget.Succeeded(e.sh, err) {
			return
		}
		if found.Summary == "" {
			e.searched = server.Host()
			e.form.RefreshAround()
			widget.Inform(e.sh, "No directory found", spaced(found.Cautions)...)
			return
		}
		e.waiting = false
		e.form.Replace(found.Fill(e.draft.Current()))
		e.focusFirstError()
		if len(found.Cautions) == 0 {
			e.sh.Notices.Say(ui.Good, found.Summary)
			return
		}
		widget.Inform(e.sh, "Directory found", spaced(slices.Insert(found.Cautions, 0, found.Summary))...)
	})
}

// focusFirstError puts the cursor on the next thing to type, if there is one.
func (e *editor) focusFirstError() {
	i := slices.IndexFunc(e.findings, func(f model.Finding) bool { return f.Severity == model.Error })
	if i >= 0 {
		e.form.Form.Focus(e.findings[i].Path)
	}
}

// spaced puts an empty line between paragraphs.
func spaced(paragraphs []string) []string {
	var texts []string
	for _, paragraph := range paragraphs {
		texts = append(texts, "", paragraph)
	}
	return texts[1:]
}
