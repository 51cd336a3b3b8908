package workflow

import (
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// Change is a draft with all that belongs to its commit.
type Change struct {
	Draft   model.Draft
	Message string
	Reverts int   // the history entry that the draft began by undoing, if any
	Guard   *bool // whether a new login must confirm the commit; nil until the person says

	// Foreign says that the change comes from a history entry or a draft of what may be another appliance.
	// It is a sentence, and a lock-out risk.
	Foreign string

	// Test is the last login test that ran to its end, of this draft or an earlier one.
	Test TestResult

	// messageRequired is set once the appliance has said so, by a setting that this account cannot read.
	messageRequired bool
}

// With returns the change with another draft. A draft that is the same as live starts afresh.
func (c Change) With(draft model.Draft) Change {
	c.Draft = draft
	if len(draft.Writes()) == 0 {
		c.Message = ""
		c.Reverts = 0
		c.Guard = nil
		c.Foreign = ""
	}
	return c
}

// StoredDraft returns a change as it is kept on disk between edits, without its secrets.
// It has no writes if the draft is the same as live.
func (s *Session) StoredDraft(c Change) store.Draft {
	return store.Draft{
		Time:    time.Now(),
		Origin:  s.Appliance.Origin(),
		User:    s.Appliance.Target().Account(),
		Message: c.Message,
		Writes:  appliance.Stored(c.Draft.Writes()),
	}
}

// RestoreDraft puts a stored draft on top of today's live, and asks for its secrets again.
// Even after an error its result holds the stored edits, so that nothing is lost.
func (s *Session) RestoreDraft(c Change, stored store.Draft) *Flow[Change] {
	return newFlow(s.Env, func(sc *script) (Change, error) {
		for _, w := range stored.Writes {
			for _, at := range w.Retype {
				w.Before = w.Before.With(at, model.Null()) // so that the merge does not take it for unedited
			}
			c.Draft = c.Draft.Track(w.Resource, w.Before).Replace(w.Resource, w.After)
		}
		c.Message = stored.Message

		merged, err := s.reload(sc, c.Draft)
		if err != nil {
			return c, err
		}
		const why = "Secrets are never saved with a draft. Enter this one again."
		merged, err = sc.supplySecrets(merged, nil, "", why)
		return c.With(merged), err
	})
}
