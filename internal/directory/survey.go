package directory

import (
	"context"
	"crypto/x509"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// Presented is the certificates that one server shows.
type Presented struct {
	Server Endpoint
	Chain  []*x509.Certificate // its own first; none without encryption
	Err    error               // why they could not be seen
}

// Survey returns the certificates of every server, trusted or not. It sends nothing but a handshake, and
// without encryption contacts no server. An SRV name stands for its targets, or for itself with an error.
func (s Settings) Survey(ctx context.Context, n Network) []Presented {
	var servers []Presented
	for _, named := range s.Servers {
		targets := []Endpoint{named}
		if named.IsSRV() {
			var err error
			if targets, err = s.Targets(ctx, n, named); err != nil {
				servers = append(servers, Presented{Server: named, Err: err})
			}
		}
		for _, target := range targets {
			same := func(p Presented) bool { return strings.EqualFold(p.Server.String(), target.String()) }
			if !slices.ContainsFunc(servers, same) {
				servers = append(servers, Presented{Server: target})
			}
		}
	}
	if s.Security.Encryption == Unencrypted {
		return servers
	}
	const atOnce = 16
	var working errgroup.Group
	working.SetLimit(atOnce)
	for i := range servers {
		p := &servers[i]
		if p.Err == nil {
			working.Go(func() error {
				p.Chain, p.Err = s.chainOf(ctx, n, p.Server)
				return nil
			})
		}
	}
	_ = working.Wait() // Each server has its own error.
	return servers
}

func (s Settings) chainOf(ctx context.Context, n Network, server Endpoint) ([]*x509.Certificate, error) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	// Nothing is verified here, so these settings have no account and no key.
	bare := Settings{Security: Security{Encryption: s.Security.Encryption}}
	conn, err := bare.connectTo(ctx, n, server)
	if err != nil {
		return nil, err
	}
	_, err = conn.Encrypt(time.Now())
	if len(conn.presented) > 0 {
		return conn.presented, nil // even if the server went on to demand a client certificate
	}
	return nil, err
}
