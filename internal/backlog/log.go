package backlog

import (
	"bytes"
	"io"
	"time"
)

// Log writes to a file in the background. What the file refuses is lost.
type Log struct {
	lines   *Queue[[]byte]
	written chan struct{}
}

// NewLog takes the file over.
func NewLog(file io.WriteCloser) *Log {
	l := &Log{lines: NewQueue[[]byte](), written: make(chan struct{})}
	go func() {
		defer close(l.written)
		defer file.Close()
		for line := range l.lines.All {
			_, _ = file.Write(line)
		}
	}()
	return l
}

// Write never waits and never fails.
func (l *Log) Write(line []byte) (int, error) {
	l.lines.Put(bytes.Clone(line))
	return len(line), nil
}

// Close gives the file a moment to take the rest.
func (l *Log) Close() {
	l.lines.Close()
	select {
	case <-l.written:
	case <-time.After(2 * time.Second):
	}
}
