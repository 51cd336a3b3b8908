package appliance

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// TryLogin logs in on a new connection, and checks that it reaches the AAA settings and that live
// still has the change. It returns what the login cannot do there, if anything. See [Guard.Keep].
func (g *Guard) TryLogin(ctx context.Context, as Target, password model.Secret) (unproven []string, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-g.decided:
			cancel()
		case <-ctx.Done():
		}
	}()
	writes := slices.Clone(g.applied.written)
	for i, w := range writes {
		writes[i].After = g.applied.Live[w.Resource]
	}

	fresh, err := g.wayBack.appliance.connectAgain(ctx, as, password)
	if err == nil {
		defer fresh.Close()
		unproven, err = fresh.examineLogin(ctx, writes)
	}
	select {
	case <-g.decided:
		return nil, ErrTooLate
	default:
		return unproven, err
	}
}

// ExamineLogin is [Guard.TryLogin] for this login session, which must be new, and a history entry.
func (a *Appliance) ExamineLogin(ctx context.Context, entry store.Entry) (unproven []string, err error) {
	return a.examineLogin(ctx, plainWrites(entry))
}

func (a *Appliance) examineLogin(ctx context.Context, writes []model.Write) ([]string, error) {
	account := model.Printable(a.target.Account())
	settings, err := a.Read(ctx, model.SettingsResource)
	if errors.Is(err, sps.ErrForbidden) {
		return nil, fmt.Errorf("the account %s can log in, but cannot reach the AAA settings: %w",
			account, sps.ErrForbidden)
	}
	if err != nil {
		return nil, err
	}
	for _, w := range writes {
		live := settings
		if w.Resource != model.SettingsResource {
			live, err = a.readIfThere(ctx, w.Resource)
		}
		switch {
		case errors.Is(err, sps.ErrForbidden): // A CA list needs a privilege that an administrator of AAA may lack.
		case err != nil:
			return nil, err
		case !hasChange(w, live):
			return nil, errors.New("live does not have the change any more, so this login says nothing about it")
		}
		err = nil
	}

	err = a.checkWritesAAA(ctx, settings)
	switch {
	case err == nil:
		return nil, nil
	case errors.Is(err, sps.ErrForbidden):
		return []string{account + " can only read the AAA settings, and could not change them back."}, nil
	}
	cause, _ := Explain(err)
	return []string{"It is not known whether " + account + " can change the AAA settings. " + cause}, ctx.Err()
}

// checkWritesAAA writes the settings as they are, in a transaction that is rolled back. The
// appliance has no other way to say whether a directory's user may change them.
func (a *Appliance) checkWritesAAA(ctx context.Context, settings model.Value) error {
	if a.target.Account() == model.Admin {
		return nil
	}
	same := model.Write{Resource: model.SettingsResource, Before: settings, After: settings}
	r := a.Commit(ctx, model.Plan{Writes: []model.Write{same}}, CommitOptions{DryRun: true})
	if err := a.finishRollback(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("the configuration may stay locked until this login session expires: %w", err)
	}
	if errors.Is(r.Err, sps.ErrRefused) {
		return nil // It got as far as the body.
	}
	return r.Err
}

// Confirmable returns why an entry takes no confirmation, or nil if it does.
func Confirmable(entry store.Entry) error {
	if !slices.Contains([]string{Pending, Kept, Unproven}, entry.Confirmation) {
		return fmt.Errorf("entry %d is not waiting for a confirmation: it is %s", entry.Number, EntryStatus(entry))
	}
	return nil
}

// KeepEntry records that a new login lets an entry's change stay, and returns the entry as it is then.
// That holds against a guard in another process, unless its undoing has begun.
func (a *Appliance) KeepEntry(number int, v Verdict) (store.Entry, error) {
	release, err := a.target.Store.Claim(number)
	defer release()
	if errors.Is(err, store.ErrClaimed) {
		return store.Entry{}, ErrTooLate
	}
	if err != nil {
		return store.Entry{}, err
	}
	entry, err := a.target.Store.Entry(number)
	if err == nil {
		err = Confirmable(entry)
	}
	if err != nil {
		return entry, err
	}
	entry.Outcome = string(Applied)
	entry.Confirmation = v.confirmation()
	return entry, a.target.Store.Amend(number, func(e *store.Entry) { *e = entry })
}

// Settle records what became of an entry's confirmation.
func (a *Appliance) Settle(entry int, confirmation string) error {
	if entry == 0 {
		return nil
	}
	return a.target.Store.Amend(entry, func(e *store.Entry) { e.Confirmation = confirmation })
}

// NoteReverted records that an entry which still awaited its confirmation has been reverted by hand.
func (a *Appliance) NoteReverted(number int) {
	entry, err := a.target.Store.Entry(number)
	if err == nil && entry.Confirmation == Pending {
		_ = a.Settle(number, Reverted) // At worst it goes on being listed as unconfirmed.
	}
}
