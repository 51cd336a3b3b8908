// Spsauth is a terminal editor for the login settings of One Identity Safeguard for Privileged Sessions.
//
//go:debug x509negativeserial=1
package main

import (
	"context"
	"os"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/signals"
	"github.com/spsauth/spsauth/screens"
)

// version is stamped by a release build. Without it, the build's own information is used.
var version string

func main() {
	code := cli.Run(signals.Context(), os.Args[1:], &cli.Environment{
		In:          os.Stdin,
		Out:         os.Stdout,
		Err:         os.Stderr,
		Getenv:      os.Getenv,
		Version:     version,
		OnInterrupt: signals.OnInterrupt,
		Screens:     runScreens,
	})
	os.Exit(code)
}

func runScreens(ctx context.Context, options cli.ScreenOptions) error {
	return screens.Run(ctx, screens.Options(options))
}
