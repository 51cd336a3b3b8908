package widget

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
)

// directoryHints adds to a form what the servers have shown so far.
type directoryHints struct {
	form    *DraftForm
	session *workflow.Session
	outline *workflow.Outline // nil until the directory has been reached

	ownContents    func() ([]model.Row, []model.Finding)
	ownCompletions func(model.Row, string) []string // may be nil

	// What the owner gave last. It is not asked again when a read ends, as it may have moved on by then.
	rows     []model.Row
	findings []model.Finding
	reuse    bool
}

// AddDirectoryHints makes a form show the last login test's failures under their fields. Once the directory
// has been reached, it also completes the base DNs and says which ACL groups lie under the group base.
// Call it after setting any other completions, and before the first refresh.
func AddDirectoryHints(form *DraftForm, session *workflow.Session) {
	h := &directoryHints{
		form:           form,
		session:        session,
		ownContents:    form.contents,
		ownCompletions: form.Form.Completions,
	}
	form.contents = h.contents
	form.Form.Completions = h.complete
}

func isField(row model.Row, name string) bool {
	return row.Control == model.ControlText && len(row.Path) > 0 && row.Path[len(row.Path)-1] == name
}

func isGroupBase(row model.Row) bool { return isField(row, "group_base_dn") }

func isBase(row model.Row) bool { return isField(row, "user_base_dn") || isGroupBase(row) }

func (h *directoryHints) contents() ([]model.Row, []model.Finding) {
	if !h.reuse {
		h.rows, h.findings = h.ownContents()
	}
	findings := slices.Concat(h.findings, h.form.draft.Change().TestFindings(h.rows))
	base := slices.IndexFunc(h.rows, isBase)
	if base < 0 {
		return h.rows, findings
	}
	doc := h.form.draft.Current().Document(h.rows[base].Resource)
	h.follow(h.session.OutlineOf(doc))
	return h.withGroupNote(doc), findings
}

// follow takes another outline, and has it read in the background if it is new.
func (h *directoryHints) follow(outline *workflow.Outline) {
	if outline == h.outline {
		return
	}
	h.outline = outline
	if outline == nil || outline.Read() {
		return
	}
	h.form.sh.Tasks.Start(func(ctx context.Context, _ func(shell.Event)) shell.Event {
		h.session.ReadOutline(ctx, outline)
		return h.redraw
	})
}

func (h *directoryHints) redraw() {
	h.reuse = true
	h.form.RefreshAround()
	h.reuse = false
}

func (h *directoryHints) withGroupNote(doc model.Value) []model.Row {
	at := slices.IndexFunc(h.rows, isGroupBase)
	if at < 0 || h.outline == nil {
		return h.rows
	}
	note := model.Row{Control: model.ControlNote, Label: h.outline.GroupsUnder(doc), Depth: h.rows[at].Depth + 1}
	if note.Label == "" {
		return h.rows
	}
	return slices.Insert(slices.Clone(h.rows), at+1, note)
}

func (h *directoryHints) complete(row model.Row, typed string) []string {
	switch {
	case isBase(row) && h.outline != nil:
		return h.outline.Complete(typed)
	case h.ownCompletions != nil:
		return h.ownCompletions(row, typed)
	}
	return nil
}
