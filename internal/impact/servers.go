package impact

import (
	"slices"

	"github.com/spsauth/spsauth/model"
)

// Standby returns why no login proves the change, if that adds or changes a server behind one that stays
// as it is. The sentence is safe to print.
func (i Impact) Standby() string {
	lists := []model.Path{{"method", "servers"}, {"backend", "servers"}, {"servers"}}
	for _, d := range i.altered {
		if len(d.after) == 0 && !d.assumed() {
			continue // No login uses it any more.
		}
		for _, list := range lists {
			before := i.draft.Live(d.resource).Get(list...).Items()
			after := i.draft.Document(d.resource).Get(list...).Items()
			if changesStandby(before, after) {
				return "A login proves nothing about a new or changed server while an unchanged one is first " +
					"in the list. The login test tries every server."
			}
		}
	}
	return ""
}

func changesStandby(before, after []model.Value) bool {
	isNew := func(server model.Value) bool { return !slices.ContainsFunc(before, server.Equal) }
	return len(after) > 1 && !isNew(after[0]) && slices.ContainsFunc(after[1:], isNew)
}
