//go:build linux

package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/spsauth/spsauth/internal/sim"
)

// settled is the silence after which a key has had its whole effect: several frames.
const settled = 60 * time.Millisecond

// meter is a program on a terminal that answers no queries.
type meter struct {
	*rig
	cmd    *exec.Cmd
	pty    *os.File
	size   pty.Winsize
	output []byte
}

func (r *rig) meter(name string) *meter { return r.meterAt(name, pty.Winsize{Cols: 80, Rows: 24}) }

func (r *rig) meterAt(name string, size pty.Winsize) *meter {
	m := &meter{rig: r, cmd: r.program(name), size: size}
	file, err := pty.StartWithSize(m.cmd, &size)
	r.check(err)
	m.pty = file
	return m
}

func (m *meter) stop() {
	_ = m.cmd.Process.Kill()
	_ = m.cmd.Wait() // It was killed.
	_ = m.pty.Close()
}

// read takes in some output, and reports whether any came in time.
func (m *meter) read(within time.Duration) bool {
	fds := []unix.PollFd{{Fd: int32(m.pty.Fd()), Events: unix.POLLIN}}
	ready, err := unix.Poll(fds, int(within.Milliseconds()))
	if errors.Is(err, unix.EINTR) {
		return m.read(within)
	}
	if m.check(err); ready == 0 {
		return false
	}
	var buffer [4096]byte
	n, err := m.pty.Read(buffer[:])
	m.check(err)
	m.output = append(m.output, buffer[:n]...)
	return true
}

// until returns as soon as the output has a word.
func (m *meter) until(word string) *meter {
	for giveUp := time.Now().Add(patience); !bytes.Contains(m.output, []byte(word)); {
		if !m.read(patience) || time.Now().After(giveUp) {
			m.Fatalf("no %q in:\n%s", word, m.screen())
		}
	}
	return m
}

// drain returns how many bytes come before a silence of that length.
func (m *meter) drain(silence time.Duration) float64 {
	before := len(m.output)
	for giveUp := time.Now().Add(patience); m.read(silence); {
		if time.Now().After(giveUp) {
			m.Fatalf("the output never stops:\n%s", m.screen())
		}
	}
	return float64(len(m.output) - before)
}

// press returns how many bytes a key costs.
func (m *meter) press(key string) float64 {
	before := len(m.output)
	_, err := m.pty.WriteString(key)
	m.check(err)
	m.read(4 * settled)
	m.drain(settled)
	return float64(len(m.output) - before)
}

func (m *meter) screen() string {
	emulator := vt.NewEmulator(int(m.size.Cols), int(m.size.Rows))
	defer emulator.InputPipe().(io.Closer).Close()
	go func() { _, _ = io.Copy(io.Discard, emulator) }() // It blocks until its answers are read.
	_, _ = emulator.Write(m.output)
	return emulator.String()
}

// peak returns the most MiB that the process has had resident.
func (m *meter) peak() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", m.cmd.Process.Pid))
	m.check(err)
	kiB, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	m.check(err)
	return kiB / 1024
}

// buildBare returns the path of the baseline program, built as spsauth is.
func (r *rig) buildBare() string {
	build := exec.Command("go", "build", "-buildvcs=false", "-o", r.home+"/bare", "./testdata/bare")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		r.Fatalf("build the bare program: %v\n%s", err, output)
	}
	return r.home + "/bare"
}

func BenchmarkFirstFrame(b *testing.B) {
	r := newRig(b, sim.Options{}).unanswered()
	program := r.buildBare()
	var own, bare samples
	for b.Loop() {
		var m *meter
		own.time(func() { m = r.meter("spsauth").until("Connecting") })
		m.stop()
		bare.time(func() { m = r.meter(program).until("Drawn") })
		m.stop()
	}
	reportAgainst(b, own, "bare", bare)
}

func BenchmarkBareMemory(b *testing.B) {
	r := newRig(b, sim.Options{})
	program := r.buildBare()
	var peak samples
	for b.Loop() {
		m := r.meter(program).until("Drawn")
		peak = append(peak, m.peak())
		m.stop()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(slices.Max(peak), "MiB")
}

// BenchmarkAccessMemory visits each view of the Access tab twice, and filters in each.
func BenchmarkAccessMemory(b *testing.B) {
	acls := make([]sim.ACL, 10_000)
	for i := range acls {
		acls[i] = sim.ACL{Group: fmt.Sprintf("team-%05d", i), Objects: []string{fmt.Sprintf("/pages/area-%d", i%200), "/special/ssh"}, Permission: "read"}
	}
	r := newRig(b, sim.Options{ACLs: acls})
	var peak samples
	for b.Loop() {
		m := r.meter("spsauth").until("Method")
		m.press("\x1b")
		m.press("3")
		m.until("auth-view")
		for range 8 {
			for _, key := range []string{"/", "9", "9", "\x7f", "\x7f", enter, tab} {
				m.press(key)
			}
		}
		if m.until("Matrix"); !strings.Contains(m.screen(), "◉ By group") {
			b.Fatalf("the keys did not go round the views:\n%s", m.screen())
		}
		peak = append(peak, m.peak())
		m.stop()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(slices.Max(peak), "MiB")
}
