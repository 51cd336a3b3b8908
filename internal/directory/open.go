package directory

import (
	"context"
	"errors"
	"time"
)

// Open connects and binds to the first server that answers, as SPS does. The connection lasts as
// long as ctx. A password that one server has refused goes to no other.
func (s Settings) Open(ctx context.Context, n Network) (*Conn, error) {
	var err error = failed("The settings name no LDAP server.", "Add one.")
	for _, named := range s.Servers {
		targets := []Endpoint{named}
		if named.IsSRV() {
			targets, err = s.Targets(ctx, n, named)
		}
		for _, server := range targets {
			var conn *Conn
			conn, err = s.openAt(ctx, n, server)
			problem, ok := errors.AsType[*Problem](err)
			if !ok || !problem.Unanswered && !problem.NotKnown {
				return conn, err
			}
		}
	}
	return nil, err
}

func (s Settings) openAt(ctx context.Context, n Network, server Endpoint) (*Conn, error) {
	addresses, err := n.Resolve(ctx, server.Host)
	if err != nil {
		return nil, err
	}
	conn, err := s.Connect(ctx, n, server, addresses)
	if err != nil {
		return nil, err
	}
	if conn.Encryption() != Unencrypted {
		if _, err := conn.Encrypt(time.Now()); err != nil {
			return nil, err
		}
	}
	_, err = conn.Bind()
	return conn, err
}

// Server returns the server that the connection is to.
func (c *Conn) Server() Endpoint { return c.server }
