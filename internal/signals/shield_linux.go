//go:build !(mips || mipsle || mips64 || mips64le)

package signals

import (
	"os"
	"sync"
	"syscall"
	"unsafe"
)

// fatal lists the signals that Go answers with a crash. Listening catches only those that were sent:
// a real fault is a panic as ever.
func fatal() []os.Signal {
	return []os.Signal{
		syscall.SIGQUIT, syscall.SIGABRT, syscall.SIGILL, syscall.SIGTRAP, syscall.SIGBUS,
		syscall.SIGFPE, syscall.SIGSEGV, syscall.SIGSYS, syscall.SIGSTKFLT,
	}
}

// action has room for the kernel's struct sigaction, which starts with the handler.
type action struct {
	handler uintptr
	_       [7]uintptr
}

// stops is how many shields are up, and what the signals did before the first.
var stops struct {
	sync.Mutex
	shields int
	before  map[syscall.Signal]action
}

// ignoreStops goes to the kernel itself, because os/signal cannot give job control back once it has taken it.
func ignoreStops() (restore func()) {
	const (
		ignore        = 1  // SIG_IGN
		firstRealTime = 34 // SIGRTMIN kills, and Go cannot listen for it.
	)
	stops.Lock()
	defer stops.Unlock()
	stops.shields++
	if stops.shields == 1 {
		stops.before = map[syscall.Signal]action{}
		for _, s := range []syscall.Signal{syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU, firstRealTime} {
			stops.before[s] = swapAction(s, action{handler: ignore})
		}
	}
	return restoreStops
}

func restoreStops() {
	stops.Lock()
	defer stops.Unlock()
	stops.shields--
	if stops.shields == 0 {
		for s, before := range stops.before {
			swapAction(s, before)
		}
	}
}

func swapAction(s syscall.Signal, next action) (previous action) {
	const maskSize = 8
	// It fails only for a signal that cannot be caught.
	_, _, _ = syscall.RawSyscall6(syscall.SYS_RT_SIGACTION, uintptr(s),
		uintptr(unsafe.Pointer(&next)), uintptr(unsafe.Pointer(&previous)), maskSize, 0, 0)
	return previous
}
