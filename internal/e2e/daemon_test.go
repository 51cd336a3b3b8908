//go:build servers && unix

package e2e

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	loopback = "127.0.0.1"

	// userPassword belongs to every person on the real servers. It differs from the simulator's, so that
	// no local login can pass for a remote one.
	userPassword    = "Remote-Passw0rd"
	servicePassword = "Service-Passw0rd"
	radiusSecret    = "Radius-Shared-Secret-1"
	wrongSecret     = "Last-Years-Passw0rd"
)

// A workshop is a temporary folder and the servers that run from it. A shell outside the test
// binary's process group waits for the end of a pipe, so however the binary ends, the servers are
// stopped and the folder is removed.
type workshop struct {
	dir      string
	lifeline int // a bare descriptor, which no finalizer closes
}

const caretaker = `
dir=$1
pids=$(cat)
for pid in $pids; do kill -KILL "$pid"; done
rm -rf "$dir"`

func newWorkshop(name string) (*workshop, error) {
	dir, err := os.MkdirTemp("", "spsauth-"+name+"-")
	if err != nil {
		return nil, err
	}
	cmd := exec.Command("sh", "-c", caretaker, "sh", dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	read, write, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer read.Close()
	defer write.Close()
	cmd.Stdin = read
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	lifeline, err := syscall.Dup(int(write.Fd()))
	syscall.CloseOnExec(lifeline)
	return &workshop{dir, lifeline}, err
}

func (w *workshop) path(name string) string { return filepath.Join(w.dir, name) }

// write saves files by name, with each @DIR@ replaced by the folder.
func (w *workshop) write(files map[string]string) error {
	for name, text := range files {
		if err := os.WriteFile(w.path(name), []byte(strings.ReplaceAll(text, "@DIR@", w.dir)), 0o600); err != nil {
			return err
		}
	}
	return nil
}

func (w *workshop) command(program string, args ...string) (*exec.Cmd, error) {
	for _, candidate := range []string{program, "/usr/sbin/" + program} {
		if path, err := exec.LookPath(candidate); err == nil {
			cmd := exec.Command(path, args...)
			cmd.Dir = w.dir
			return cmd, nil
		}
	}
	return nil, fmt.Errorf("%s is not installed: .ci/run lists the Debian packages and installs them", program)
}

// run runs a program to its end.
func (w *workshop) run(program string, args ...string) error {
	cmd, err := w.command(program, args...)
	if err != nil {
		return err
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}

// serve starts a server that stays in the foreground as one process, and returns its process ID once
// ready accepts its output so far.
func (w *workshop) serve(ready func(output string) bool, program string, args ...string) (pid int, err error) {
	cmd, err := w.command(program, args...)
	if err != nil {
		return 0, err
	}
	log, err := os.CreateTemp(w.dir, program+"-*.log")
	if err != nil {
		return 0, err
	}
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	pid = cmd.Process.Pid
	if _, err := syscall.Write(w.lifeline, fmt.Appendln(nil, pid)); err != nil {
		return 0, errors.Join(err, cmd.Process.Kill())
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for look, giveUp := time.Tick(20*time.Millisecond), time.After(patience); ; {
		var failure string
		select {
		case <-look:
		case err := <-ended:
			failure = fmt.Sprintf("ended (%v)", err)
		case <-giveUp:
			failure = "never became ready"
		}
		output, err := os.ReadFile(log.Name())
		switch {
		case err != nil:
			return 0, err
		case failure != "":
			return 0, fmt.Errorf("%s %s:\n%s", program, failure, output)
		case ready(string(output)):
			return pid, nil
		}
	}
}

// accepting is ready when each of the TCP ports takes a connection.
func accepting(host string, ports ...int) func(string) bool {
	return func(string) bool {
		for _, port := range ports {
			conn, err := net.Dial("tcp", hostPort(host, port))
			if err != nil {
				return false
			}
			conn.Close()
		}
		return true
	}
}

func hostPort(host string, port int) string { return net.JoinHostPort(host, strconv.Itoa(port)) }

// reservePorts fills in distinct loopback ports that are free for TCP.
func reservePorts(ports ...*int) error {
	for _, port := range ports {
		listener, err := net.Listen("tcp", hostPort(loopback, 0))
		if err != nil {
			return err
		}
		defer listener.Close()
		*port = listener.Addr().(*net.TCPAddr).Port
	}
	return nil
}

// started returns a fixture that is made once, or fails the test with the reason why it could not be.
func started[T any](t *testing.T, once func() (T, error)) T {
	t.Helper()
	fixture, err := once()
	check(t, err)
	return fixture
}
