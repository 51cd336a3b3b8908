package workflow

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// UnconfirmedWarning returns the sentences about a change whose guard died with its process.
func UnconfirmedWarning(entry store.Entry) string {
	return model.Printable(entry.User) + "'s change of " + appliance.When(entry.Time) +
		" was never confirmed by a new login, and spsauth ended before it could be undone."
}

// Decision is what a person wants done with a change that was never confirmed.
type Decision int

// The decisions, in the order in which they are offered.
const (
	DecideLater Decision = iota
	DecideRevert
	DecideKeep
)

// OfferUnconfirmed asks about a change whose guard died with its process, and records a decision to
// keep it. After DecideRevert the front end goes on with [Session.Revert].
func (s *Session) OfferUnconfirmed(draft model.Draft, entry store.Entry) *Flow[Decision] {
	return newFlow(s.Env, func(sc *script) (Decision, error) {
		if s.ReadOnly() {
			sc.tell(Warning, UnconfirmedWarning(entry))
			return DecideLater, nil
		}
		answer, err := sc.ask(Question{
			Kind:    AskChoice,
			Title:   "Unconfirmed change",
			Why:     []string{UnconfirmedWarning(entry)},
			Changes: appliance.Replayed(draft, entry.Writes).Changes(),
			Prompt:  "What do you want to do with this change?",
			Options: []string{"Later", "Revert", "Keep"},
		})
		decision := Decision(answer.Choice)
		if err != nil || decision != DecideKeep {
			return decision, err
		}
		return decision, sc.do("Saving", func(context.Context) error {
			return s.Appliance.Settle(entry.Number, appliance.Kept)
		})
	})
}

// EntryToConfirm returns the newest entry that awaits its confirmation, of the appliance at an
// address or, without one, of any.
func (e *Env) EntryToConfirm(address string) (store.Entry, error) {
	entries, err := e.Entries("")
	if err != nil {
		return store.Entry{}, err
	}
	for entry, err := range entries {
		if err != nil {
			return store.Entry{}, uncertain(err)
		}
		if entry.Confirmation == appliance.Pending && (address == "" || SameOrigin(entry.Origin, address)) {
			return entry, nil
		}
	}
	return store.Entry{}, Problem("no change is waiting for its confirmation",
		"'spsauth history' shows the outcome of each change.")
}

// ConfirmedEntry is a history entry that a new login has settled.
type ConfirmedEntry struct {
	Entry   store.Entry
	Remarks []string // safe to print
}

// ConfirmEntry makes a new login and, if that reaches the AAA settings, lets the entry's change stay.
// A guard that is counting down for it in another process ends at once.
func (e *Env) ConfirmEntry(entry store.Entry, c Connection) *Flow[ConfirmedEntry] {
	return newFlow(e, func(s *script) (ConfirmedEntry, error) {
		c.Profile.URL = cmp.Or(c.Profile.URL, entry.Origin)
		if err := confirmable(entry, c.Profile.URL); err != nil {
			return ConfirmedEntry{}, err
		}
		session, err := s.connect(c)
		if err != nil {
			return ConfirmedEntry{}, err
		}
		defer session.Close()
		return fetch(s, "Confirming", func(ctx context.Context) (ConfirmedEntry, error) {
			return session.confirmEntry(ctx, entry)
		})
	})
}

// confirmable finds what it can before a password is sent.
func confirmable(entry store.Entry, address string) error {
	origin, err := sps.ParseAddress(address)
	if err != nil {
		return err
	}
	if origin != entry.Origin {
		return fmt.Errorf("entry %d is a change to %s, not to %s; connect to that appliance to confirm it",
			entry.Number, entry.Origin, origin)
	}
	return appliance.Confirmable(entry)
}

func (s *Session) confirmEntry(ctx context.Context, entry store.Entry) (ConfirmedEntry, error) {
	if err := s.Appliance.Identify(ctx); err != nil {
		return ConfirmedEntry{}, err
	}
	mismatch := s.Appliance.Mismatch(appliance.RecordOf(entry))
	if mismatch != "" {
		return ConfirmedEntry{}, fmt.Errorf("entry %d was made on %s; connect to that appliance to confirm it",
			entry.Number, mismatch)
	}
	unproven, err := s.Appliance.ExamineLogin(ctx, entry)
	if err != nil {
		return ConfirmedEntry{}, err
	}
	missed, err := s.missesEntry(ctx, entry)
	if err != nil {
		return ConfirmedEntry{}, err
	}
	verdict := appliance.Verdict{Confirmed: true, Unproven: withCaveat(unproven, missed)}
	entry, err = s.Appliance.KeepEntry(entry.Number, verdict)
	return ConfirmedEntry{Entry: entry, Remarks: verdict.Remarks()}, err
}
