package signals

import "os"

// Windows has no job control, and Ctrl+Break arrives as Ctrl+C.

func fatal() []os.Signal { return nil }

func ignoreStops() (restore func()) { return func() {} }
