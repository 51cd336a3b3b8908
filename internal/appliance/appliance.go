// Package appliance loads live documents and commits plans. It is the only code that writes through
// package sps, so the editor and every command share one commit path.
package appliance

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Appliance is a login session on one appliance. It is safe for concurrent use.
type Appliance struct {
	client *sps.Client
	target Target

	// A login session has one transaction, so overlapping commits would apply parts of each other.
	committing sync.Mutex
	// rollbackPending is set while a transaction may be open whose rollback did not get through.
	rollbackPending atomic.Bool
	// commitMayLand is set from a commit request until the appliance has answered it, or has
	// acknowledged the rollback of its transaction.
	commitMayLand atomic.Bool
	// commitRolledBack is set once it has acknowledged that rollback, so the commit was never applied.
	commitRolledBack atomic.Bool
	// identityOwed is set from IdentifyLater until the appliance has been identified.
	identityOwed atomic.Bool

	mu       sync.Mutex
	info     sps.Info
	acls     []model.ACL
	password model.Secret
	reading  ReadingReport
}

// New returns an appliance that nothing has been sent to yet.
func New(target Target) (*Appliance, error) {
	client, err := target.client()
	if err != nil {
		return nil, err
	}
	return &Appliance{client: client, target: target}, nil
}

// Connect logs in, with the target's client certificate if it has one and otherwise with the password.
func Connect(ctx context.Context, target Target, password model.Secret) (*Appliance, error) {
	a, err := New(target)
	if err != nil {
		return nil, err
	}
	if err := a.Login(ctx, password); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

// Login starts a login session for the target's account: the first, or a new one after the last has ended.
func (a *Appliance) Login(ctx context.Context, password model.Secret) error {
	if a.target.Certificate != nil {
		return a.client.LoginWithCertificate(ctx)
	}
	if err := a.client.Login(ctx, a.target.User, password.Reveal()); err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.password = password
	return nil
}

// Close forgets the login session.
func (a *Appliance) Close() { a.client.Close() }

// Target returns what the appliance was connected with.
func (a *Appliance) Target() Target { return a.target }

// Password returns the password that the login session began with, if any.
func (a *Appliance) Password() model.Secret {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.password
}

// notePassword follows a change of admin's own password, which later logins need.
func (a *Appliance) notePassword(writes []model.Write) {
	changed := NewPassword(writes, model.Admin)
	if a.target.User == model.Admin && !changed.Empty() {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.password = changed
	}
}

// Origin returns the appliance's address as https://host[:port].
func (a *Appliance) Origin() string { return a.client.Origin() }

// Warnings lists the flaws that were tolerated in the appliance's certificate.
func (a *Appliance) Warnings() []string { return a.client.Warnings() }

// Identify asks the appliance for its name, firmware and roles. Call it before planning a change,
// as some findings depend on them.
func (a *Appliance) Identify(ctx context.Context) error {
	info, err := a.client.Info(ctx)
	if err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.info = info
	a.identityOwed.Store(false)
	return nil
}

// IdentifyLater lets editing begin before [Appliance.Identify]. Until that has succeeded, no draft is
// complete enough for a review and no entry can be reverted.
func (a *Appliance) IdentifyLater() { a.identityOwed.Store(true) }

// IdentifyIfOwed does what [Appliance.IdentifyLater] has put off, unless that has been done.
func (a *Appliance) IdentifyIfOwed(ctx context.Context) error {
	if !a.identityOwed.Load() {
		return nil
	}
	return a.Identify(ctx)
}

func (a *Appliance) identity() sps.Info {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.info
}

// Name returns the appliance's own host name, or its address until it has been identified. It is
// safe to print.
func (a *Appliance) Name() string {
	info := a.identity()
	switch {
	case info.Hostname == "":
		return strings.TrimPrefix(a.Origin(), "https://")
	case info.Domainname == "" || strings.Contains(info.Hostname, "."):
		return model.Printable(info.Hostname)
	}
	return model.Printable(info.Hostname + "." + info.Domainname)
}

// Firmware returns the firmware version, if known. It is safe to print.
func (a *Appliance) Firmware() string { return model.Printable(a.identity().FirmwareVersion) }

// Situation returns what a plan's findings depend on.
func (a *Appliance) Situation() model.Situation {
	a.mu.Lock()
	defer a.mu.Unlock()
	return model.Situation{User: a.target.Account(), Roles: a.info.Roles, ACLs: a.acls, Now: time.Now()}
}

// Named reports whether typed is the appliance's name, with or without its domain. Typing it is the
// consent to a lock-out risk.
func (a *Appliance) Named(typed string) bool {
	typed = strings.TrimSpace(typed)
	return typed != "" && (strings.EqualFold(typed, a.Name()) || strings.EqualFold(typed, a.identity().Hostname))
}

// PeerFingerprint returns the fingerprint of the certificate that the appliance was trusted with.
func (a *Appliance) PeerFingerprint() string { return a.client.PeerFingerprint() }
