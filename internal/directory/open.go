package directory

import (
	"context"
	"errors"
	"time"
)

// Open connects and binds to the first server that answers, as SPS does. The connection lasts as
// long as ctx. A password that one server has refused, or may have, goes to no other.
func (s Settings) Open(ctx context.Context, n Network) (*Conn, error) {
	return s.OpenWith(ctx, n, func(bind func() error) error { return bind() })
}

// OpenWith is [Settings.Open] with each bind left to guard, which calls it or returns an error of its own.
func (s Settings) OpenWith(ctx context.Context, n Network, guard func(bind func() error) error) (*Conn, error) {
	var err error = failed("The settings name no LDAP server.", "Add one.")
	for _, named := range s.Servers {
		targets := []Endpoint{named}
		if named.IsSRV() {
			targets, err = s.Targets(ctx, n, named)
		}
		for _, server := range targets {
			var conn *Conn
			conn, err = s.reach(ctx, n, server)
			if err == nil {
				err = guard(func() error {
					_, err := conn.Bind()
					return err
				})
			}
			problem, ok := errors.AsType[*Problem](err)
			if !ok || !problem.Unanswered && !problem.NotKnown {
				return conn, err
			}
			if conn != nil && conn.bindInDoubt {
				problem.Detail += " The password was sent to " + server.String() +
					", so it goes to no other server: each wrong try counts towards locking the account."
				return nil, err
			}
		}
	}
	return nil, err
}

// reach returns a connection that is as safe as the settings demand.
func (s Settings) reach(ctx context.Context, n Network, server Endpoint) (*Conn, error) {
	conn, err := s.connectTo(ctx, n, server)
	if err != nil {
		return nil, err
	}
	if conn.Encryption() != Unencrypted {
		if _, err := conn.Encrypt(time.Now()); err != nil {
			return nil, err
		}
	}
	return conn, nil
}

func (s Settings) connectTo(ctx context.Context, n Network, server Endpoint) (*Conn, error) {
	addresses, err := n.Resolve(ctx, server.Host)
	if err != nil {
		return nil, err
	}
	return s.Connect(ctx, n, server, addresses)
}

// Server returns the server that the connection is to.
func (c *Conn) Server() Endpoint { return c.server }
