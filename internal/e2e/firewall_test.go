//go:build servers && unix

package e2e

import (
	"io"
	"net"
	"testing"
)

// The simulator shares this machine's network, so a relay that closes after the check stands for a
// firewall that lets the administrator through and not the appliance.
func TestServerThatOnlyThisMachineReachesIsUndone(t *testing.T) {
	t.Parallel()
	o, s := started(t, startOpenLDAP), started(t, startSamba)
	for name, c := range map[string]struct {
		directory
		settings settings
	}{"OpenLDAP": {o.directory, o.posixSettings()}, "Samba": {s.directory, s.adSettings()}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			port, block := relay(t, hostPort(c.Host, c.TLSPort))
			a := attempt{settings: c.settings.at(loopback, port), user: c.Writer, says: loginRefused}
			a.wantStoppedBy(t, confirmation, startSimulator(t), block)
		})
	}
}

// relay forwards connections from a new loopback port until block is called.
func relay(t *testing.T, target string) (port int, block func()) {
	t.Helper()
	listener, err := net.Listen("tcp", hostPort(loopback, 0))
	check(t, err)
	block = func() { listener.Close() }
	t.Cleanup(block)
	pipe := func(to, from net.Conn) {
		defer to.Close()
		_, _ = io.Copy(to, from) // Either end may hang up.
	}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", target)
			if err != nil {
				client.Close()
				continue
			}
			go pipe(client, server)
			go pipe(server, client)
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port, block
}
