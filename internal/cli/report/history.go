package report

import (
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// History is the report of history without a number.
type History struct {
	Entries []Entry `json:"entries"`
}

// Entry is one commit in the history. It is also the report of confirm.
type Entry struct {
	Number       int       `json:"number"`
	Time         time.Time `json:"time"`
	User         string    `json:"user"`
	URL          string    `json:"url"`
	Name         string    `json:"name"`
	Message      string    `json:"message"`
	Outcome      string    `json:"outcome"`
	Confirmation string    `json:"confirmation,omitempty"`
	Proven       *bool     `json:"proven,omitempty"` // of a commit that a new login let stay
	Reverts      int       `json:"reverts,omitempty"`
	Changes      []Change  `json:"changes"`
}

// EntryOf converts an entry.
func EntryOf(e store.Entry) Entry {
	var proven *bool
	if e.Confirmation == appliance.Confirmed || e.Confirmation == appliance.Unproven {
		proven = new(e.Confirmation == appliance.Confirmed)
	}
	return Entry{
		Number:       e.Number,
		Time:         e.Time,
		User:         e.User,
		URL:          e.Origin,
		Name:         e.Appliance,
		Message:      e.Message,
		Outcome:      e.Outcome,
		Confirmation: e.Confirmation,
		Proven:       proven,
		Reverts:      e.Reverts,
		Changes:      Changes(appliance.Replayed(model.Draft{}, e.Writes).Changes()),
	}
}
