//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/internal/sim"
)

// pageReader follows a task's page from top to bottom, as a person at a terminal would.
type pageReader struct {
	t        *testing.T
	left     []instruction
	home     string
	folder   string
	env      []string
	exports  []string          // the page's export and unset lines so far
	standIns map[string]string // from the page's examples to what the test has started
}

// exampleAddress finds an example host or an IP address. The domain alone, as in a bind name, is not a host.
var exampleAddress = regexp.MustCompile(`[\w-]+\.example\b|\b\d+\.\d+\.\d+\.\d+\b`)

// followPage fails the test if it ends before the page does.
func followPage(t *testing.T, page string) *pageReader {
	t.Helper()
	shell := command(t, "sh")
	r := &pageReader{
		t:        t,
		left:     readInstructions(t, page),
		home:     shell.Dir,
		folder:   filepath.Join(shell.Dir, "work"),
		env:      append(shell.Env, "PATH="+filepath.Join(shell.Dir, "bin")+":"+os.Getenv("PATH")),
		standIns: map[string]string{},
	}
	check(t, os.Mkdir(r.folder, 0o700))
	check(t, os.Mkdir(filepath.Join(r.home, "bin"), 0o700))
	t.Cleanup(func() {
		if !t.Failed() && len(r.left) > 0 {
			t.Errorf("%s has %d instructions that were not followed, from:\n%s", page, len(r.left), r.left[0].text)
		}
	})
	return r
}

// appliance starts a simulator, with the demo's servers, that stands in for a host of the page.
func (r *pageReader) appliance(host, scenario string) *sim.Server {
	r.t.Helper()
	server := startScenario(r.t, scenario)
	r.standIns[host] = server.URL()
	return server
}

func startScenario(t *testing.T, scenario string) *sim.Server {
	t.Helper()
	server, err := sim.Start(sim.Options{Scenario: scenario, Servers: true})
	check(t, err)
	t.Cleanup(server.Close)
	return server
}

// serverAt has a loopback port stand in for a server of the page's listings.
func (r *pageReader) serverAt(host string, examplePort, port int) {
	r.standIns[fmt.Sprintf("%s, port: %d", host, examplePort)] = fmt.Sprintf("localhost, port: %d", port)
}

// onLoopback puts the stand-ins in place of the examples, and fails rather than let an example be dialled.
func (r *pageReader) onLoopback(text string) string {
	r.t.Helper()
	for example, standIn := range r.standIns {
		text = strings.ReplaceAll(text, example, standIn)
	}
	for _, address := range exampleAddress.FindAllString(text, -1) {
		if address != "127.0.0.1" {
			r.t.Fatalf("nothing stands in for %s in:\n%s", address, text)
		}
	}
	return text
}

func (r *pageReader) write(name, content string) {
	r.t.Helper()
	check(r.t, os.WriteFile(filepath.Join(r.folder, name), []byte(content), 0o600))
}

func (r *pageReader) read(name string) string {
	r.t.Helper()
	content, err := os.ReadFile(filepath.Join(r.folder, name))
	check(r.t, err)
	return string(content)
}

// install puts a script on the PATH, in place of a program that the tests must not need.
func (r *pageReader) install(name, script string) {
	r.t.Helper()
	check(r.t, os.WriteFile(filepath.Join(r.home, "bin", name), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
}

// next returns the page's next command, which must have the given words. On the way there it writes the
// files that the page lists, and notes the variables that it sets.
func (r *pageReader) next(kind instructionKind, words string) string {
	r.t.Helper()
	for len(r.left) > 0 {
		step := r.left[0]
		r.left = r.left[1:]
		text := r.onLoopback(step.text)
		switch {
		case step.kind == wholeFile:
			r.write(step.file, text)
		case step.kind == partOfFile:
			r.write(step.file, withPart(r.t, r.read(step.file), text))
		case strings.HasPrefix(text, "export ") || strings.HasPrefix(text, "unset "):
			r.exports = append(r.exports, text)
		case step.kind == kind && strings.Contains(step.text, words):
			return text
		default:
			r.t.Fatalf("the page goes on with %q, and the test with %q", step.text, words)
		}
	}
	r.t.Fatalf("the page ends before %q", words)
	return ""
}

func (r *pageReader) shell(script string) *exec.Cmd {
	cmd := command(r.t, "sh", "-c", script)
	cmd.Dir = r.folder
	cmd.Env = r.env
	return cmd
}

// run types the page's next command.
func (r *pageReader) run(words string, code int, answers ...exchange) printout {
	r.t.Helper()
	return r.typeLine(r.next(typedCommand, words), code, answers...)
}

// typeLine runs a line on a terminal, answers its questions in order, and wants an exit code.
func (r *pageReader) typeLine(line string, code int, answers ...exchange) printout {
	r.t.Helper()
	script := strings.Join(append(slices.Clone(r.exports), line), "\n")
	term := startTerminal(r.t, r.shell(script))
	answered := 0
	for _, e := range answers {
		// The same question may come twice, so only what follows the last answer counts.
		term.waitUntil(e.prompt, func(string) bool {
			return strings.Contains(inOneLine(string(term.output[answered:])), e.prompt)
		})
		answered = len(term.raw())
		term.send(e.answer, enter)
	}
	got := term.exitCode()
	output := printout{r.t, ansi.Strip(string(term.raw()))}
	r.t.Logf("$ %s\n%s", line, output.text)
	if got != code {
		r.t.Fatalf("%s: exit %d, want %d", line, got, code)
	}
	return output
}

// unattended runs a line as cron does: with no terminal, and none of the page's variables.
func (r *pageReader) unattended(line string, code int) printout {
	r.t.Helper()
	cmd := r.shell(line)
	cmd.Dir = r.home
	output, _ := cmd.CombinedOutput() // The exit code tells how it ended.
	r.t.Logf("$ %s\n%s", line, output)
	got := cmd.ProcessState.ExitCode()
	if got != code {
		r.t.Fatalf("%s: exit %d, want %d", line, got, code)
	}
	return printout{r.t, string(output)}
}

// printout is all that a command has printed.
type printout struct {
	t    *testing.T
	text string
}

func (p printout) says(phrases ...string) {
	p.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(inOneLine(p.text), phrase) {
			p.t.Errorf("it does not say %q:\n%s", phrase, p.text)
		}
	}
}

func (p printout) isEmpty() {
	p.t.Helper()
	if p.text != "" {
		p.t.Errorf("it should print nothing, but prints:\n%s", p.text)
	}
}

// inOneLine undoes the styles and the wrapping of a terminal's output.
func inOneLine(output string) string { return strings.Join(strings.Fields(ansi.Strip(output)), " ") }
