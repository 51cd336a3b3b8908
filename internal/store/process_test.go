package store

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

const childRoot = "STORE_TEST_CHILD_ROOT"

// child is this test binary running the current test again, on the parent's store.
type child struct {
	cmd *exec.Cmd
	in  io.Closer
	out *bufio.Reader
}

// sharedStore returns a new store, or in a child the parent's.
func sharedStore(t *testing.T) (s Store, isChild bool) {
	root := os.Getenv(childRoot)
	if root != "" {
		return storeIn(root), true
	}
	return storeIn(t.TempDir()), false
}

// startChild returns once the child has reached awaitParent.
func startChild(t *testing.T, s Store) child {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childRoot+"="+filepath.Dir(s.ConfigDir))
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	must(t, err)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	c := child{cmd, in, bufio.NewReader(out)}
	if line, err := c.out.ReadString('\n'); line != "ready\n" {
		c.finish(t)
		t.Fatalf("the child said %q: %v", line, err)
	}
	return c
}

// awaitParent blocks until the parent closes the child's input.
func awaitParent() {
	fmt.Println("ready")
	_, _ = io.Copy(io.Discard, os.Stdin)
}

func (c child) finish(t *testing.T) {
	t.Helper()
	c.in.Close()
	output, _ := io.ReadAll(c.out)
	if err := c.cmd.Wait(); err != nil {
		t.Fatalf("the child failed: %v\n%s", err, output)
	}
}

func TestProcessesLoseNoEntry(t *testing.T) {
	const processes, rounds = 4, 10
	s, isChild := sharedStore(t)
	if isChild {
		awaitParent()
		for round := range rounds {
			name := fmt.Sprintf("p%d-%d", os.Getpid(), round)
			must(t, s.AddProfile(Profile{Name: name}, false))
			must(t, s.SetPin(name, name))
			r, err := s.Record(Entry{Message: name})
			must(t, err)
			must(t, r.Finish(func(e *Entry) { e.Outcome = name }))
			must(t, s.Amend(1, func(e *Entry) { e.Reverts++ }))
		}
		return
	}
	var children []child
	for range processes {
		children = append(children, startChild(t, s))
	}
	for _, c := range children {
		c.in.Close()
	}
	for _, c := range children {
		c.finish(t)
	}

	entries, unreadable, err := s.History()
	must(t, err)
	if len(entries) != processes*rounds || unreadable != nil {
		t.Fatalf("%d entries, unreadable %v", len(entries), unreadable)
	}
	wantEqual(t, processes*rounds, entries[len(entries)-1].Reverts)
	for i, e := range entries {
		wantEqual(t, len(entries)-i, e.Number)
		wantEqual(t, e.Message, e.Outcome)
		_, err := s.Profile(e.Message)
		must(t, err)
		pin, err := s.Pin(e.Message)
		must(t, err)
		wantEqual(t, e.Message, pin)
	}
}

func TestKilledEditorLeavesItsDraft(t *testing.T) {
	s, isChild := sharedStore(t)
	if isChild {
		f := s.NewDraft(origin)
		must(t, f.Save(Draft{Message: strconv.Itoa(os.Getpid())}))
		awaitParent()
		must(t, f.Discard())
		return
	}
	c := startChild(t, s)
	wantNoDraft(t, s)
	must(t, c.cmd.Process.Kill())
	_ = c.cmd.Wait()
	_, d := adopt(t, s)
	wantEqual(t, strconv.Itoa(c.cmd.Process.Pid), d.Message)
}
