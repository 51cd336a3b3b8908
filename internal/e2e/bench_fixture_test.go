//go:build linux

package e2e

import (
	"bytes"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
)

const roundTrip = 100 * time.Millisecond

// rig is a simulator to measure against, and a home folder for the programs that use it.
type rig struct {
	testing.TB
	server *sim.Server
	url    string
	home   string
}

func newRig(t testing.TB, options sim.Options) *rig {
	r := &rig{TB: t, home: t.TempDir()}
	server, err := sim.Start(options)
	r.check(err)
	t.Cleanup(server.Close)
	r.server, r.url = server, server.URL()
	r.check(os.WriteFile(r.home+"/ca.pem", server.CAPEM(), 0o600))
	return r
}

func (r *rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// program inherits nothing but the PATH, and has what spsauth needs to log in as admin unasked.
func (r *rig) program(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(r.Context(), name, args...)
	cmd.Dir, cmd.Env = r.home, []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + r.home, "LANG=C.UTF-8", "TERM=xterm-256color",
		"SPSAUTH_URL=" + r.url, "SPSAUTH_CA_FILE=ca.pem", "SPSAUTH_USER=admin", "SPSAUTH_PASSWORD=" + sim.Password,
	}
	return cmd
}

// run runs a program, which must succeed.
func (r *rig) run(name string, args ...string) {
	r.Helper()
	output, err := r.program(name, args...).CombinedOutput()
	if err != nil {
		r.Fatalf("%s %s: %v\n%s", name, strings.Join(args, " "), err, output)
	}
}

// listen points the rig at a new port on loopback, and has serve handle each connection to it.
func (r *rig) listen(serve func(net.Conn)) *rig {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.check(err)
	r.Cleanup(func() { _ = listener.Close() })
	r.url = "https://" + listener.Addr().String()
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go func() { serve(conn); _ = conn.Close() }()
		}
	}()
	return r
}

// unanswered makes the appliance one that accepts connections and never says a word.
func (r *rig) unanswered() *rig {
	return r.listen(func(conn net.Conn) { _, _ = io.Copy(io.Discard, conn) })
}

// distant puts the simulator a roundTrip away.
func (r *rig) distant() *rig {
	return r.listen(relayTo(strings.TrimPrefix(r.server.URL(), "https://"), roundTrip))
}

// relayTo serves a connection by passing it on to an address that seems a round trip away.
func relayTo(address string, roundTrip time.Duration) func(net.Conn) {
	return func(client net.Conn) {
		time.Sleep(roundTrip) // the TCP handshake, which loopback has completed at once
		server, err := net.Dial("tcp", address)
		if err != nil {
			return // The client reports its closed connection.
		}
		var both sync.WaitGroup
		both.Go(func() { delay(server, client, roundTrip) })
		both.Go(func() { delay(client, server, roundTrip) })
		both.Wait()
	}
}

// delay delivers each piece half a round trip after it was sent, however many are on their way.
func delay(to, from net.Conn, roundTrip time.Duration) {
	type piece struct {
		data []byte
		due  time.Time
	}
	travelling := make(chan piece, 1024)
	go func() {
		defer close(travelling)
		for buffer := make([]byte, 64<<10); ; {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			travelling <- piece{bytes.Clone(buffer[:n]), time.Now().Add(roundTrip / 2)}
		}
	}()
	for p := range travelling {
		time.Sleep(time.Until(p.due))
		_, _ = to.Write(p.data) // What is sent to a side that has gone is lost, as on a network.
	}
	_ = to.Close()
}

// samples are repeated measurements of one thing.
type samples []float64

// time adds how many milliseconds work takes.
func (s *samples) time(work func()) {
	start := time.Now()
	work()
	*s = append(*s, time.Since(start).Seconds()*1000)
}

func (s samples) median() float64 { return slices.Sorted(slices.Values(s))[len(s)/2] }

func (s samples) mean() (mean float64) {
	for _, sample := range s {
		mean += sample / float64(len(s))
	}
	return mean
}

// reportAgainst reports the median times of spsauth and of a baseline, and their ratio.
func reportAgainst(b *testing.B, own samples, name string, baseline samples) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own.median(), "ms")
	b.ReportMetric(baseline.median(), name+"-ms")
	b.ReportMetric(own.median()/baseline.median(), "x-"+name)
}
