package cli_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spsauth/spsauth/internal/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"spsauth": func() {
		os.Exit(cli.Run(context.Background(), os.Args[1:], &cli.Environment{In: os.Stdin, Out: os.Stdout, Err: os.Stderr, Getenv: os.Getenv}))
	}})
}

// TestScripts runs testdata/*.txtar, each without a terminal and with its store below $WORK/home.
// $EXAMPLES is the folder of example settings files. The commands beyond testscript's own are:
//
//	exits CODE ARG...         run spsauth and want that exit code
//	replace FILE OLD NEW      replace text that must be there
//	unseen TEXT...            no output of exits so far, and no file below $WORK/home, has the text
//	sim NAME VERB ARG...      see [simulator.do]
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../docs/examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			home := filepath.Join(env.WorkDir, "home")
			env.Setenv("XDG_CONFIG_HOME", filepath.Join(home, "config"))
			env.Setenv("XDG_STATE_HOME", filepath.Join(home, "state"))
			env.Setenv("EXAMPLES", examples)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Values[scriptKey{}] = &script{simulators: map[string]*simulator{}}
			return os.MkdirAll(home, 0o700)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": command(1, exits), "replace": command(3, replace), "unseen": command(1, unseen), "sim": command(2, simulate),
		},
	})
}

// script is what one script's commands share.
type script struct {
	simulators map[string]*simulator
	transcript strings.Builder
}

type scriptKey struct{}

func scriptOf(ts *testscript.TestScript) *script { return ts.Value(scriptKey{}).(*script) }

func command(least int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < least {
			ts.Fatalf("this command takes no ! and at least %d arguments", least)
		}
		run(ts, args)
	}
}

func exits(ts *testscript.TestScript, args []string) {
	code, err := 0, ts.Exec("spsauth", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	scriptOf(ts).transcript.WriteString(ts.ReadFile("stdout") + ts.ReadFile("stderr"))
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func replace(ts *testscript.TestScript, args []string) {
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s lacks %q:\n%s", args[0], args[1], text)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, args[1], args[2])), 0o600))
}

func unseen(ts *testscript.TestScript, secrets []string) {
	places := map[string]string{"the output": scriptOf(ts).transcript.String()}
	ts.Check(filepath.WalkDir(ts.MkAbs("home"), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			places[path] = ts.ReadFile(path)
		}
		return err
	}))
	for place, text := range places {
		for _, secret := range secrets {
			for line := range strings.Lines(text) {
				if strings.Contains(line, secret) {
					ts.Fatalf("%s has %q: %s", place, secret, line)
				}
			}
		}
	}
}
