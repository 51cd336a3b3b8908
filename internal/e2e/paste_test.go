//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

// desk is one person's files, beside an appliance. Its folder has login.json, which sets an expiry of
// 30 days, and the appliance's CA and the password under awkward names.
type desk struct {
	t      *testing.T
	server *sim.Server
	dir    string
	env    []string
	before []byte // the settings at first
}

// asAdmin is the flags that connect a desk.
const asAdmin = ` --url "$URL" --ca-file "o'brien ca.pem" --user admin --password-file 'pass word'`

func newDesk(t *testing.T) *desk {
	t.Helper()
	t.Parallel()
	server, shell := startSimulator(t), command(t, "sh")
	d := &desk{t: t, server: server, dir: shell.Dir, env: shell.Env, before: server.Body(settingsPath)}
	d.env = append(d.env, "URL="+server.URL())
	d.write("login.json", strings.Replace(string(d.before), `"expiration_days":0`, `"expiration_days":30`, 1))
	d.write("o'brien ca.pem", string(server.CAPEM()))
	d.write("pass word", sim.Password)
	return d
}

func (d *desk) write(name, content string) {
	check(d.t, os.WriteFile(filepath.Join(d.dir, name), []byte(content), 0o600))
}

// shell returns the command that runs sh at the desk.
func (d *desk) shell(arguments ...string) *exec.Cmd {
	cmd := command(d.t, "sh", arguments...)
	cmd.Dir = d.dir
	cmd.Env = slices.Clone(d.env)
	return cmd
}

// run wants an exit code of a script, and returns its output.
func (d *desk) run(code int, script string) string {
	d.t.Helper()
	cmd := d.shell("-c", script)
	output, _ := cmd.CombinedOutput() // The exit code tells how it ended.
	if got := cmd.ProcessState.ExitCode(); got != code {
		d.t.Fatalf("%s\nexits with %d, want %d:\n%s", script, got, code, output)
	}
	return string(output)
}

// printed returns the command that starts so, as it would be pasted in another folder.
func (d *desk) printed(output, start string) string {
	d.t.Helper()
	found := regexp.MustCompile(`(?:: |  )(` + start + `(?:.*\\ *\n)*.*)`).FindStringSubmatch(output)
	if found == nil {
		d.t.Fatalf("%q was not printed:\n%s", start, output)
	}
	return "cd /; " + regexp.MustCompile(` +\n`).ReplaceAllString(found[1], "\n")
}

func (d *desk) wantAsBefore() {
	d.t.Helper()
	if now := d.server.Body(settingsPath); !bytes.Equal(now, d.before) || len(d.server.Commits()) != 2 {
		d.t.Errorf("after %d commits the settings are\n%s\nwant 2, and\n%s", len(d.server.Commits()), now, d.before)
	}
}

// endSessionsAtTheCommit makes an undoing fail, unless it has the password of admin.
func (d *desk) endSessionsAtTheCommit() {
	committed := false
	d.server.Intercept(func(r sim.Request) sim.Fault {
		if r.Method == http.MethodPut && r.Path == "/api/transaction" && !committed {
			committed = true
			return sim.Fault{After: true, Then: d.server.ExpireSessions}
		}
		return sim.Fault{}
	})
}

func TestThePrintedRevertWorks(t *testing.T) {
	const profile = "spsauth profile add east" + asAdmin
	for name, apply := range map[string]string{
		"flags": "spsauth apply login.json --yes" + asAdmin,
		"variables for one run": `SPSAUTH_URL=$URL SPSAUTH_CA_FILE="o'brien ca.pem" SPSAUTH_USER=admin ` +
			`SPSAUTH_PASSWORD_FILE='pass word' spsauth apply login.json --yes`,
		"a read-only profile": profile + " --read-only; spsauth apply login.json -y --profile east --read-only=false",
		"a CA from a pipe":    "cat o*.pem | spsauth apply login.json --yes" + asAdmin + " --ca-file /dev/stdin",
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			d.run(0, d.printed(d.run(0, apply), "spsauth revert 1"))
			d.wantAsBefore()
		})
	}
}

func TestThePrintedRescueIgnoresTheLoginThatFailed(t *testing.T) {
	d := newDesk(t)
	d.run(0, "spsauth profile add east"+asAdmin+" --user operator && spsauth profile use east")
	d.endSessionsAtTheCommit()
	output := d.run(5, "SPSAUTH_CHECK_PASSWORD=wrong "+
		"spsauth apply login.json --yes --accept-risk --confirm-within 1s --confirm-as operator")

	d.write("pass word", "not admin's")
	d.env = append(d.env, "SPSAUTH_USER=operator", "SPSAUTH_PASSWORD=not admin's", "SPSAUTH_CLIENT_CERT=gone.pem",
		"SPSAUTH_LOGIN_METHOD=ldap")
	term := startTerminal(t, d.shell("-c", d.printed(output, "spsauth revert 1")))
	term.answer(exchange{"Password of admin", sim.Password})
	term.wantExit(0)
	d.wantAsBefore()
}

func TestTheEditorsRescueCanBePastedFromTheScreen(t *testing.T) {
	d := newDesk(t)
	d.endSessionsAtTheCommit()
	term := startTerminal(t, d.shell("-c",
		`exec spsauth --url "$URL" --user operator --password-file 'pass word' --fingerprint `+d.server.Fingerprint()))
	d.commitInEditor(term)
	term.send(ctrlC)
	term.waitFor("back now?")
	term.send("y")
	term.waitFor("--fingerprint")
	term.waitForMatch(`[0-9A-F]{64}`)

	rescue := startTerminal(t, d.shell("-c", d.printed(term.screen(), "spsauth revert 1")))
	rescue.answer(exchange{"Password of admin", sim.Password}, exchange{"[y/N]", "y"})
	rescue.wantExit(0)
	d.wantAsBefore()
}

// commitInEditor loads login.json and commits it with a guard, up to the countdown.
func (d *desk) commitInEditor(term *terminal) {
	d.t.Helper()
	term.waitFor("Method")
	term.send(ctrlO)
	term.waitFor("Load a settings file")
	term.send(ctrlU, "login.json", enter)
	term.waitFor("Loaded.")
	term.send(ctrlS)
	term.waitForMatch(`0 +→ +30`)
	if !strings.Contains(term.screen(), "Undone unless") {
		term.send("u")
	}
	term.send("c")
	term.waitForMatch(`Commit 1 change|admin's password|Password of admin`)
	if !strings.Contains(term.screen(), "Commit 1 change") {
		term.send(enter)
		term.waitFor("Commit 1 change")
	}
	term.send("y")
	term.waitFor("It is undone in")
}

func TestThePrintedConfirmWorks(t *testing.T) {
	d := newDesk(t)
	term := d.countDown("exec", "1h")
	term.signal(syscall.SIGKILL)
	term.exitCode()
	d.run(0, d.printed(d.run(0, "spsauth get"+asAdmin), "spsauth confirm 1"))
	if history := d.run(0, "spsauth history"); strings.Contains(history, "unconfirmed") {
		t.Errorf("it is still open:\n%s", history)
	}
}

func TestThePrintedCheckTriesThatName(t *testing.T) {
	d := newDesk(t)
	hint := d.printed(d.run(2, `spsauth acls --member 'CORP\j o'\''smith'`+asAdmin), "spsauth check --as")
	if got := d.run(0, `spsauth() { printf '%s\n' "$3"; }; `+hint); got != `CORP\j o'smith`+"\n" {
		t.Errorf("%s\ntries %s", hint, got)
	}
	logins := len(d.server.Requests())
	output, _ := d.shell("-c", hint).CombinedOutput() // Nobody has that name.
	if len(d.server.Requests()) == logins {
		t.Errorf("%s\ndid not reach the appliance:\n%s", hint, output)
	}
}

func TestACommandNamesAProgramThatIsNotOnThePath(t *testing.T) {
	d := newDesk(t)
	output := d.run(0, `ln -s "$(command -v spsauth)" spsauth; PATH=/nowhere ./spsauth profile add --url "$URL" -- -x`)
	_, use, _ := strings.Cut(output, "default: ")
	d.run(0, "PATH=/nowhere; "+use)
}

// simulate starts the simulator by a script, and returns its exports.
func (d *desk) simulate(script string) (cmd *exec.Cmd, exports string) {
	cmd = d.shell("-c", script)
	stdout, err := cmd.StdoutPipe()
	check(d.t, err)
	check(d.t, cmd.Start())
	d.t.Cleanup(func() { _ = cmd.Wait() }) // It is killed by then.
	for lines := bufio.NewScanner(stdout); !strings.Contains(exports, "CA_FILE") && lines.Scan(); {
		exports += lines.Text() + "\n"
	}
	return cmd, exports
}

func TestTheSimulatorsExportsWorkUnderAnyFolder(t *testing.T) {
	d := newDesk(t)
	_, exports := d.simulate(`export TMPDIR="$PWD/o'brien \$x"; mkdir "$TMPDIR"; exec spsauth simulate`)
	d.run(0, exports+"spsauth get")
}
