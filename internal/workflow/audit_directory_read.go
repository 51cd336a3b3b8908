package workflow

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// Run returns what was seen, for [audit.Facts.Directories]. It does so even with an error, which means
// that a directory could not be read, and is the first such. progress is as for [Lookup.Run].
func (l *AuditLookup) Run(ctx context.Context, progress func(accounts int)) (map[string]audit.Directory, error) {
	seen := map[string]audit.Directory{}
	refused := map[bindAccount]bool{}
	var first error
	for _, d := range l.directories {
		found, err := d.read(ctx, bindGuard{lookup: l, settings: *d.directory, refused: refused}, progress)
		if !l.knowsACLs {
			found.People = nil
			found.Account.GroupsKnown = false
		}
		seen[d.resource] = found
		first = cmp.Or(first, err)
	}
	return seen, cmp.Or(ctx.Err(), first)
}

func (d auditedDirectory) read(ctx context.Context, guard bindGuard, progress func(int)) (audit.Directory, error) {
	var servers []directory.Presented
	var surveying sync.WaitGroup
	surveying.Go(func() { servers = d.directory.Survey(ctx, d.network) })
	found, err := d.readAccounts(ctx, guard, progress)
	surveying.Wait()

	if problem, ok := errors.AsType[*directory.Problem](err); ok {
		err = directoryError{problem}
	}
	switch {
	case ctx.Err() != nil:
		return audit.Directory{ReadUnder: d.document, Failure: "The lookup was cancelled.", SRVUnknown: true}, ctx.Err()
	case err != nil:
		found.Failure = Sentences(err)
	}
	found.ReadUnder = d.document
	for _, p := range servers {
		server := audit.Server{Address: model.Printable(p.Server.String()), Certificates: p.Chain}
		if p.Err != nil {
			server.Failure = Sentences(p.Err)
		}
		found.SRVUnknown = found.SRVUnknown || p.Server.IsSRV()
		found.Servers = append(found.Servers, server)
	}
	return found, err
}

// readAccounts reads all that takes a bind: the people and the service account.
func (d auditedDirectory) readAccounts(
	ctx context.Context, guard bindGuard, progress func(int),
) (audit.Directory, error) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	conn, err := d.directory.OpenWith(ctx, d.network, func(try func() error) error { return guard.bind(ctx, try) })
	if err != nil {
		return audit.Directory{}, err
	}
	roster, err := conn.Members(d.local.ACLGroups(), time.Now(), progress)
	if err != nil {
		return audit.Directory{}, err
	}
	origin := d.origin
	origin.Server = conn.Server().String()
	found := audit.Directory{People: new(d.local.With(roster, origin))}
	if d.service.Anonymous {
		found.Account.GroupsKnown = true
		return found, nil
	}
	service, err := conn.Service(d.service.Name, time.Now())
	if err != nil {
		return audit.Directory{}, err
	}
	found.Account = audit.ServiceAccount{
		Found:        service.DN != "",
		PasswordEnds: audit.End(service.PasswordEnds),
		AccountEnds:  audit.End(service.AccountEnds),
	}
	found.Account.ACLGroups, found.Account.GroupsKnown = service.GroupsIn(roster)
	return found, nil
}
