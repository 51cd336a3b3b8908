package access

import (
	"slices"

	"github.com/spsauth/spsauth/screens/internal/shell"
)

var _ shell.HolderTab = (*tab)(nil)

// ShowHolder implements shell.HolderTab.
func (t *tab) ShowHolder(holder shell.Holder) {
	t.wanted = &holder
	t.Refresh()
}

// showWanted needs the ACLs to have been read.
func (t *tab) showWanted() {
	if t.wanted == nil {
		return
	}
	holder := *t.wanted
	t.wanted = nil
	if holder.People != nil {
		t.roster = newRoster(*holder.People, t.basis(), holder.ReadAt)
	}
	name, view := holder.Group, byGroup
	if holder.Person != "" {
		name, view = holder.Person, byUser
	}
	t.showView(view)
	i := slices.IndexFunc(t.rows, func(r row) bool { return r.Name == name })
	if i >= 0 {
		t.browser.GoTo(i)
	}
}
