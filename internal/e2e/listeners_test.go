//go:build servers && unix

package e2e

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
)

func TestServersListenOnLoopbackOnly(t *testing.T) {
	t.Parallel()
	posix := started(t, startOpenLDAP)
	servers := map[string]int{
		"OpenLDAP":                 posix.pid,
		"OpenLDAP with mutual TLS": posix.Mutual.pid,
		"FreeRADIUS":               started(t, startFreeRADIUS).pid,
		"Samba":                    started(t, startSamba).pid,
		"stock Samba":              started(t, startStockSamba).pid,
	}
	list := command(t, "ss", "--no-header", "--listening", "--numeric", "--tcp", "--udp", "--processes")
	sockets, err := list.Output()
	check(t, err)
	for name, pid := range servers {
		var addresses []string
		for line := range strings.Lines(string(sockets)) {
			if strings.Contains(line, fmt.Sprintf("pid=%d,", pid)) {
				addresses = append(addresses, strings.Fields(line)[4])
			}
		}
		if len(addresses) == 0 {
			t.Errorf("%s has no socket among:\n%s", name, sockets)
		}
		for _, address := range addresses {
			if parsed, err := netip.ParseAddrPort(address); err != nil || !parsed.Addr().IsLoopback() {
				t.Errorf("%s listens on %s", name, address)
			}
		}
	}
}
