//go:build !(mips || mipsle || mips64 || mips64le)

package signals

import (
	"os"
	"regexp"
	"syscall"
	"testing"
)

// dispositions is what the kernel says about ignored and caught signals.
func dispositions(t *testing.T) string {
	t.Helper()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Fatal(err)
	}
	return string(regexp.MustCompile(`SigIgn:.*\nSigCgt:.*`).Find(status))
}

func TestJobControlComesBackWithTheLastRelease(t *testing.T) {
	before := dispositions(t)
	_, first := Shield(t.Context())
	_, second := Shield(t.Context())
	first()
	if dispositions(t) == before {
		t.Error("the second shield fell with the first")
	}
	second()
	if after := dispositions(t); after != before {
		t.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
}

func TestASignalThatWouldKillEndsTheContext(t *testing.T) {
	for _, s := range fatal() {
		ctx, release := Shield(t.Context())
		if err := syscall.Kill(os.Getpid(), s.(syscall.Signal)); err != nil {
			t.Fatal(err)
		}
		<-ctx.Done()
		release()
	}
}
