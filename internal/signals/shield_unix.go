//go:build unix && (!linux || mips || mipsle || mips64 || mips64le)

package signals

import (
	"os"
	"os/signal"
	"syscall"
)

// fatal lists the signals that Go answers with a crash.
func fatal() []os.Signal {
	return []os.Signal{
		syscall.SIGQUIT, syscall.SIGABRT, syscall.SIGILL, syscall.SIGTRAP, syscall.SIGBUS,
		syscall.SIGFPE, syscall.SIGSEGV, syscall.SIGSYS, syscall.SIGEMT,
	}
}

// ignoreStops lasts until the process ends, because os/signal cannot give job control back.
func ignoreStops() (restore func()) {
	signal.Ignore(syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU)
	return func() {}
}
