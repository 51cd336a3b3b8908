//go:build unix

package console

import "github.com/charmbracelet/x/termios"

// hideTyping turns a terminal's echo off, and leaves line editing and Ctrl+C as they are.
func hideTyping(fd int) error {
	now, err := termios.GetTermios(fd)
	if err != nil {
		return err
	}
	noEcho := map[termios.L]bool{termios.ECHO: false}
	//nolint:unconvert // The type of a speed depends on the system.
	return termios.SetTermios(fd, uint32(now.Ispeed), uint32(now.Ospeed), nil, nil, nil, nil, noEcho)
}
