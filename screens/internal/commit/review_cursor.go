package commit

import (
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// move also brings the cursor back into range, as there may be fewer findings than when it was placed.
// It returns what the cursor is on.
func (p *reviewPage) move(by int) item {
	items := p.contents(p.isOpen).items()
	p.cursor = max(0, min(p.cursor+by, len(items)-1))
	return items[p.cursor]
}

// openKey is the key that opens what is under the cursor.
func (p *reviewPage) openKey() ui.Key {
	key := p.sh.Keys.Fold
	if p.enterCommits() {
		key.Names = key.Names[1:]
	}
	return key
}

// openAction lists the people, opens or closes a fold, or goes to a field.
func (p *reviewPage) openAction(at item) ui.Action {
	action := ui.Action{Key: p.openKey(), Hint: "go to field"}
	switch {
	case at.access != nil:
		action.Hint = "list people"
		action.Unavailable = at.access.Unknown
		action.Do = func() { p.sh.Nav.Open(widget.AffectedPage(p.sh, at.access.Effect, action.Key)) }
	case at.finding != nil && at.finding.Resource == "":
		action.Unavailable = "This is about the whole change, so there is no field to go to."
	case at.finding != nil:
		action.Do = func() { p.sh.Nav.GoToField(at.finding.Resource, at.finding.Path) }
	case at.row.Fold != nil:
		fold := at.row.Fold
		action.Hint = "open"
		if fold.Open {
			action.Hint = "close"
		}
		action.Do = func() { p.opened[fold.Resource] = !fold.Open }
	default:
		action.Do = func() { p.sh.Nav.GoToField(at.row.Change.Resource, at.row.Change.Path) }
	}
	return action
}

func (p *reviewPage) copyAction(at item) ui.Action {
	switch {
	case at.finding != nil:
		f := at.finding
		return p.sh.CopyAction("the "+f.Severity.String(), strings.TrimSpace(f.Label+": "+f.Cause+" "+f.Fix))
	case at.row == nil || at.row.Fold != nil:
		return p.sh.CopyAction("the value", "")
	}
	change := at.row.Change
	if change.Action == model.Removed {
		return p.sh.CopyAction("the old value", change.Old)
	}
	action := p.sh.CopyAction("the new value", change.New)
	value := p.prepared.Draft.Document(change.Resource).Get(change.Path...)
	if value.Kind() == model.KindSecret || value.Stored() {
		action.Unavailable = "A secret is never copied."
	}
	return action
}
