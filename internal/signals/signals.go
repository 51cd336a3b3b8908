// Package signals says what a signal does to the process: as a rule, during a commit, and while
// another program has the terminal. Signals belong to the whole process, and so does its state.
package signals

import (
	"context"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// borrowers counts the programs that have the terminal.
var borrowers atomic.Int32

// Context ends at Ctrl+C, SIGTERM or a hang-up. A signal does no more than that, so that an open
// transaction is rolled back on the way out. It is for main, which calls it once.
func Context() context.Context {
	// A broken pipe is left to be an error of its write. By default it would kill the process in the
	// middle of a commit, and it is no reason to cancel: a server that hangs up raises it too.
	listen(func(os.Signal) {}, syscall.SIGPIPE)

	ctx, cancel := context.WithCancel(context.Background())
	listen(func(received os.Signal) {
		if received != os.Interrupt || borrowers.Load() == 0 {
			cancel()
		}
	}, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	return ctx
}

// OnInterrupt calls do at the next Ctrl+C, unless stop is called first.
func OnInterrupt(do func()) (stop func()) {
	once := sync.OnceFunc(do)
	return listen(func(os.Signal) { once() }, os.Interrupt)
}

// Shield keeps the process running until release is called, for a commit and its guard. A signal that
// would stop it is ignored. One that would kill it, such as that of Ctrl+\, ends the context instead.
func Shield(ctx context.Context) (shielded context.Context, release func()) {
	shielded, cancel := context.WithCancel(ctx)
	stopListening := listen(func(os.Signal) { cancel() }, fatal()...)
	allowStops := ignoreStops()
	return shielded, func() {
		allowStops()
		stopListening()
		cancel()
	}
}

// Lend leaves Ctrl+C and Ctrl+\ to another program until takeBack is called. The terminal sends their
// signals to both.
func Lend() (takeBack func()) {
	const inFlight = 250 * time.Millisecond // A signal may reach us after it has ended the other program.
	borrowers.Add(1)
	stopListening := listen(func(os.Signal) {}, os.Interrupt, syscall.SIGQUIT)
	return func() {
		time.AfterFunc(inFlight, func() {
			stopListening()
			borrowers.Add(-1)
		})
	}
}

// listen calls do for each of the signals, apart from those that the process was told to ignore, as by nohup.
func listen(do func(os.Signal), signals ...os.Signal) (stop func()) {
	received := make(chan os.Signal, len(signals))
	for _, s := range signals {
		if !signal.Ignored(s) {
			signal.Notify(received, s)
		}
	}
	go func() {
		for s := range received {
			do(s)
		}
	}()
	return sync.OnceFunc(func() {
		signal.Stop(received)
		close(received)
	})
}
