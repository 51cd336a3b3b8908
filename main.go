// Spsauth is a terminal editor for the login settings of One Identity Safeguard for Privileged Sessions.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/screens"
)

// version is stamped by a release build. Without it, the build's own information is used.
var version string

func main() {
	// A signal only cancels the context, so that an open transaction is rolled back on the way out.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A broken pipe is left to be an error of its write. By default it would kill the process in the
	// middle of a commit, and it is no reason to cancel: a server that hangs up raises it too.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	code := cli.Run(ctx, os.Args[1:], &cli.Environment{
		In:          os.Stdin,
		Out:         os.Stdout,
		Err:         os.Stderr,
		Getenv:      os.Getenv,
		Version:     version,
		OnInterrupt: onInterrupt,
		Screens:     runScreens,
	})
	stop()
	os.Exit(code)
}

func runScreens(ctx context.Context, options cli.ScreenOptions) error {
	return screens.Run(ctx, screens.Options(options))
}

// onInterrupt calls do at the next Ctrl+C, unless stop is called first.
func onInterrupt(do func()) (stop func()) {
	ctx, stopSignals := signal.NotifyContext(context.Background(), os.Interrupt)
	cancelCall := context.AfterFunc(ctx, do)
	return func() {
		cancelCall()
		stopSignals()
	}
}
