// Package sim is a simulated SPS appliance: a real HTTPS server on loopback with logins,
// privileges, the configuration lock, staged transactions and strict checking of bodies.
//
// It follows the vendor's documentation and has not been compared with a real appliance. It shares
// no validation code with the editor, so that the two cannot agree on a mistake.
package sim

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/sim/servers"
)

// Options configure Start. The zero value is a fresh appliance on a free port.
type Options struct {
	// Scenario is one of Scenarios; the default is "fresh".
	Scenario string
	// Addr is the loopback address to listen on; the default is 127.0.0.1:0.
	Addr     string
	Switches Switches
	// Roles are the cluster roles that /api/info reports, such as "managed-host".
	Roles []string
	// SetupStatus is what /api/setup reports. Nobody can log in unless it is "completed", the default.
	SetupStatus string
	// ACLs follow the stock rows, unchecked. No group is created for them.
	ACLs []ACL
	// Accounts is how many more users there are, from user-00000, each in a group of their own, from team-00000.
	Accounts int
	// Servers starts the directories and the RADIUS server that Server.Demo describes, and points the
	// scenarios at them.
	Servers bool
	// ReachNetwork lets logins resolve and dial addresses other than loopback.
	ReachNetwork bool
}

// Server is a running simulated appliance. Its methods are safe for concurrent use.
type Server struct {
	options   Options
	resources []resource
	pki       *pki
	url       string
	http      *http.Server
	stopped   chan struct{}
	demo      Demo
	servers   *servers.Running // nil without Options.Servers

	mu          sync.Mutex
	live        tree
	liveIndex   *index          // nil until a request needs it
	planted     map[string]bool // unknown keys that Change has added, by node.id
	sessions    map[string]*session
	failures    map[string]failedLogins
	webLocks    int
	late        *lateCommit
	booting     int // restarts that have not ended
	name        string
	keysIssued  int
	commits     []string
	requests    []Request
	connections int
	intercept   func(Request) Fault
}

// Start listens on loopback and serves until Close.
func Start(options Options) (*Server, error) {
	options.Scenario = cmp.Or(options.Scenario, "fresh")
	options.SetupStatus = cmp.Or(options.SetupStatus, setupCompleted)
	options.Roles = append([]string{}, options.Roles...)
	if !slices.Contains(Scenarios(), options.Scenario) {
		known := strings.Join(Scenarios(), ", ")
		return nil, fmt.Errorf("unknown scenario %q: choose one of %s", options.Scenario, known)
	}
	if err := options.Switches.conflict(); err != nil {
		return nil, err
	}
	addr, err := loopback(cmp.Or(options.Addr, "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	s := &Server{
		options:   options,
		resources: resources(options.Switches),
		name:      hostName,
		pki:       newPKI(addr.Addr()),
		stopped:   make(chan struct{}),
		planted:   map[string]bool{},
		sessions:  map[string]*session{},
		failures:  map[string]failedLogins{},
	}
	if s.isV8() {
		s.options.Switches.ItemBodies, s.options.Switches.StatusInBody = true, true
		s.resources = v8Resources(options.Switches)
	}
	if options.Servers {
		if err := s.startServers(); err != nil {
			return nil, err
		}
	}
	s.seed()
	listener, err := net.Listen("tcp", addr.String())
	if err != nil {
		s.stopServers()
		return nil, fmt.Errorf("start the simulator: %w", err)
	}
	s.url = "https://" + listener.Addr().String()
	s.http = &http.Server{
		Handler:           http.HandlerFunc(s.serve),
		ReadHeaderTimeout: time.Minute,
		ConnState:         s.countConnection,
		// A refused handshake is routine here, and a log line would land on the editor's screen.
		ErrorLog: log.New(io.Discard, "", 0),
	}
	config := &tls.Config{
		Certificates: []tls.Certificate{s.pki.server.keyPair()},
		ClientAuth:   tls.RequestClientCert,
		MinVersion:   tls.VersionTLS12,
	}
	go func() {
		defer close(s.stopped)
		_ = s.http.Serve(tls.NewListener(listener, config)) // It returns when Close is called.
	}()
	return s, nil
}

// loopback parses a listening address without resolving any name.
func loopback(address string) (netip.AddrPort, error) {
	literal := address
	if port, ok := strings.CutPrefix(address, "localhost:"); ok {
		literal = "127.0.0.1:" + port
	}
	addr, err := netip.ParseAddrPort(literal)
	if err != nil || !addr.Addr().IsLoopback() {
		const fix = "the simulator takes a loopback address and a port, such as 127.0.0.1:8443"
		return addr, fmt.Errorf("cannot listen on %q: %s", address, fix)
	}
	return addr, nil
}

// URL is the server's origin, such as https://127.0.0.1:40123.
func (s *Server) URL() string { return s.url }

// Close stops the server and drops its connections. It may be called more than once.
func (s *Server) Close() {
	_ = s.http.Close() // The only error is from a listener that is closed already.
	<-s.stopped
	s.stopServers()
}

func (s *Server) countConnection(_ net.Conn, state http.ConnState) {
	if state == http.StateNew {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.connections++
	}
}
