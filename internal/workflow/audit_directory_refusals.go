package workflow

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/store"
)

const retryBindFix = "Fix the password or the account, then run the audit once with --retry-bind."

// bindGuard keeps an audit from locking the account that it binds as.
type bindGuard struct {
	lookup   *AuditLookup
	settings directory.Settings
	refused  map[bindAccount]bool // in this run of the lookup
}

type bindAccount struct{ directory, key string }

// bind calls try, unless the account's bind has been refused before.
func (g bindGuard) bind(ctx context.Context, try func() error) error {
	account := bindAccount{g.settings.Name(), g.settings.Account.Key()}
	switch {
	case g.settings.Account.Anonymous:
		return try()
	case g.refused[account]:
		return g.refusedInThisRun()
	}
	var err error
	if g.lookup.request.RecordRefusals {
		err = g.bindOnRecord(ctx, g.lookup.env.Store.BindRecord(account.directory, account.key), try)
	} else {
		err = try()
	}
	g.refused[account] = isRefusal(err)
	return err
}

func (g bindGuard) bindOnRecord(ctx context.Context, record store.RefusalRecord, try func() error) error {
	unlock, err := g.awaitTurn(ctx, record)
	if err != nil {
		return err
	}
	defer unlock()
	earlier, recorded, err := record.Read()
	switch {
	case err != nil:
		return fmt.Errorf("the bind was not tried, because it is not known whether an earlier one was refused: %w", err)
	case recorded && (!g.lookup.request.RetryBind || earlier.Time.After(g.lookup.prepared)):
		return Problem(fmt.Sprintf("the directory refused the bind as %s on %s; "+
			"it is not tried again, so that the account is not locked",
			earlier.BindName, refusalTime(earlier)), retryBindFix)
	case g.lookup.env.memory.refusedBind(g.settings.Account.Name):
		return g.refusedInThisRun()
	}
	err = try()
	switch {
	case isRefusal(err):
		return g.record(record, err)
	case err == nil && recorded:
		if err := record.Clear(); err != nil {
			return fmt.Errorf("the bind works again, but the record of its refusal could not be removed: %w", err)
		}
	}
	return err
}

// awaitTurn has everyone who binds as the account do so one after the other, so that each learns of a refusal.
func (g bindGuard) awaitTurn(ctx context.Context, record store.RefusalRecord) (done func(), err error) {
	done, err = lockRecord(ctx, record,
		"the bind was not tried, because another spsauth has been binding as "+g.settings.Account.Name+" for too long")
	if done != nil || err != nil {
		return done, err
	}
	// A state folder that cannot be written stops no audit. The appliances of this process still take turns.
	g.lookup.env.binding.Lock()
	return g.lookup.env.binding.Unlock, nil
}

// record returns the refusal's error, with what later runs will do.
func (g bindGuard) record(record store.RefusalRecord, refusal error) error {
	problem, _ := errors.AsType[*directory.Problem](refusal)
	told := *problem
	err := record.Write(store.Refusal{
		Directory: g.settings.Name(),
		BindName:  g.settings.Account.Name,
		Time:      time.Now().UTC(),
	})
	if err != nil {
		told.Detail += " The refusal could not be recorded, " +
			"so the next audit will try again and may lock the account. " + Sentences(err)
	} else {
		told.Fix += " Later audits do not try this bind again, until you pass --retry-bind."
	}
	return &told
}

func (g bindGuard) refusedInThisRun() error {
	cause := "the bind as " + g.settings.Account.Name +
		" has just been refused; it is not tried again, so that the account is not locked"
	if g.lookup.request.RecordRefusals {
		return Problem(cause, retryBindFix)
	}
	return Problem(cause, "Fix the password or the account, then read the directory again.")
}

func isRefusal(err error) bool {
	problem, ok := errors.AsType[*directory.Problem](err)
	return ok && problem.Refused
}

// refusedBind reports whether any server has refused a bind under that name while this process has run.
func (m *secretMemory) refusedBind(name string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.ContainsFunc(m.refused, func(g grant) bool {
		return g.to.purpose == forBind && strings.EqualFold(g.to.name, name)
	})
}
