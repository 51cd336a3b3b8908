package backlog

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestALogTakesEverythingWhileItsFileIsStalled(t *testing.T) {
	reader, stalled := io.Pipe()
	log := NewLog(stalled)
	var want strings.Builder
	for i := range 5000 {
		fmt.Fprintln(io.MultiWriter(log, &want), i)
	}
	log.lines.Close()
	got, err := io.ReadAll(reader)
	if err != nil || string(got) != want.String() {
		t.Errorf("read %d bytes of %d in order: %v", len(got), want.Len(), err)
	}
}
