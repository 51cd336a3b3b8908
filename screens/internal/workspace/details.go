package workspace

import (
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// AddDetails takes in what was read behind the first frame. It is no edit, and keeps all that were made.
func (d *Draft) AddDetails(details workflow.Details) {
	change := d.change
	d.Unlisted[model.TrustedCACollection] = details.Unlisted
	if details.Unlisted == nil {
		change.Draft = change.Draft.Offer(model.TrustedCACollection, details.CALists)
	}
	if len(d.changes) == 0 {
		d.change = change
		return
	}
	d.set(change) // The draft on disk gets the appliance's name.
}
