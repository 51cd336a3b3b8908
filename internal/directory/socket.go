package directory

import (
	"net"
	"sync"
	"sync/atomic"
)

// reply is what kind of bytes a server has sent.
type reply = int32

const (
	noReply reply = iota
	tlsReply
	otherReply
)

// socket is a connection that keeps what the libraries' errors lose: how the server first
// answered, and when the connection ended.
type socket struct {
	net.Conn
	firstReply atomic.Int32
	closed     chan struct{}
	closing    sync.Once
}

func newSocket(conn net.Conn) *socket { return &socket{Conn: conn, closed: make(chan struct{})} }

func (s *socket) Read(buffer []byte) (int, error) {
	const alertRecord, handshakeRecord = 21, 22
	n, err := s.Conn.Read(buffer)
	if n > 0 {
		kind := otherReply
		if buffer[0] == alertRecord || buffer[0] == handshakeRecord {
			kind = tlsReply
		}
		s.firstReply.CompareAndSwap(noReply, kind)
	}
	return n, err
}

func (s *socket) Close() error {
	s.closing.Do(func() { close(s.closed) })
	return s.Conn.Close()
}
