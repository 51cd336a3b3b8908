package setup_test

import (
	"bytes"
	"io"
	"net"
	"strconv"
	"sync"
	"testing"
)

// relay passes connections on to a port on loopback, and records what the clients send.
type relay struct {
	port int

	mu   sync.Mutex
	sent []byte
}

const startTLS = "1.3.6.1.4.1.1466.20037"

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

// startRelay hangs up on a client that asks for STARTTLS, so the only encryption is the listener's own.
func startRelay(listener net.Listener, to int) *relay {
	r := &relay{port: listener.Addr().(*net.TCPAddr).Port}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go r.serve(client, to)
		}
	}()
	return r
}

func (r *relay) serve(client net.Conn, to int) {
	defer client.Close()
	server, err := net.Dial("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(to)))
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, io.TeeReader(client, r))
		_ = server.Close()
	}()
	_, _ = io.Copy(client, server)
}

func (r *relay) Write(sent []byte) (int, error) {
	if bytes.Contains(sent, []byte(startTLS)) {
		return 0, io.ErrClosedPipe
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sent = append(r.sent, sent...)
	return len(sent), nil
}

func (r *relay) timesSent(text string) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return bytes.Count(r.sent, []byte(text))
}
