package workflow

import (
	"cmp"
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

	// Whole says that the change comes from a file of all of AAA. To leave admin as the only administrator
	// is then a risk even where [Env.ShowsPeople] is not set.
	Whole bool

	// Test is the last login test that ran to its end, of this draft or an earlier one.
	Test TestResult
	// People is the last comparison of who has access, likewise. It may be nil.
	People *AccessResult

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
		c.Whole = false
	}
	return c
}

// StoredDraft returns a change as it is kept on disk between edits, without its secrets.
// It has no writes if the draft is the same as live.
func (s *Session) StoredDraft(c Change) store.Draft {
	stored := store.Draft{
		Time:    time.Now(),
		Origin:  s.Appliance.Origin(),
		User:    s.Appliance.Target().Account(),
		Message: c.Message,
		Writes:  appliance.Stored(c.Draft.Writes()),
		Reverts: c.Reverts,
		Foreign: c.Foreign,
	}
	// An appliance whose name is not known goes by its address, which the origin has already.
	if "https://"+s.Appliance.Name() != stored.Origin {
		stored.Appliance = s.Appliance.Name()
	}
	return stored
}

func recordOf(d store.Draft) appliance.Record {
	return appliance.Record{Origin: d.Origin, Name: d.Appliance}
}

// LeftDraft is [store.Store.AbandonedDraft] for this address. The appliance's own drafts come first.
func (s *Session) LeftDraft() (*store.DraftFile, store.Draft, []error) {
	return s.Store.AbandonedDraft(s.Appliance.Origin(), func(d store.Draft) bool {
		return s.Appliance.Match(recordOf(d)) == appliance.SameAppliance
	})
}

// ForeignDraft says why a stored draft may be meant for another appliance. It is empty if nothing suggests that.
func (s *Session) ForeignDraft(stored store.Draft) string {
	mismatch := s.Appliance.Mismatch(recordOf(stored))
	if mismatch != "" {
		return "The draft was made on " + mismatch + "."
	}
	return model.Printable(stored.Foreign)
}

// RestoreDraft puts a stored draft on top of today's live, and asks for its secrets again.
// Even after an error its result holds the stored edits, so that nothing is lost.
func (s *Session) RestoreDraft(c Change, stored store.Draft) *Flow[Change] {
	return newFlow(s.Env, func(sc *script) (Change, error) {
		c.Draft = withStoredEdits(c.Draft, stored.Writes)
		c.Message = stored.Message
		c.Reverts = stored.Reverts
		c.Foreign = cmp.Or(s.ForeignDraft(stored), c.Foreign)

		merged, err := s.reload(sc, c.Draft)
		if err != nil {
			return c, err
		}
		const why = "Secrets are never saved with a draft. Enter this one again."
		merged, err = sc.supplySecrets(merged, nil, "", why)
		return c.With(merged), err
	})
}

// withStoredEdits returns the draft with stored writes as its edits, each on top of the live that it was made on.
func withStoredEdits(draft model.Draft, stored []store.Write) model.Draft {
	writes := make([]model.Write, len(stored))
	for i, w := range stored {
		for _, at := range w.Retype {
			w.Before = w.Before.With(at, model.Null()) // so that the merge does not take it for unedited
		}
		writes[i] = model.Write{Resource: w.Resource, Before: w.Before, After: w.After}
	}
	// Replay conceals what an earlier release did not take for a secret.
	edits := model.Draft{}.Replay(writes)
	live := make(map[string]model.Value, len(writes))
	resources := make([]string, len(writes))
	docs := make([]model.Value, len(writes))
	for i, w := range writes {
		live[w.Resource] = edits.Live(w.Resource)
		resources[i] = w.Resource
		docs[i] = edits.Document(w.Resource)
	}
	return draft.TrackEach(live).ReplaceAll(resources, docs)
}
