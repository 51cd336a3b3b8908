//go:build servers && unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
)

// openSSH is a server on loopback that lets the present user in with a key made for it.
type openSSH struct {
	*workshop
	port int
}

// HOME is set so that no start-up file of the user's is read.
const sshdConfig = `ListenAddress %s
HostKey @DIR@/host
AuthorizedKeysFile @DIR@/user.pub
AuthenticationMethods publickey
PidFile none
StrictModes no
UsePAM no
UseDNS no
PermitUserRC no
DisableForwarding yes
SetEnv HOME=@DIR@
`

var startOpenSSH = sync.OnceValues(func() (s openSSH, err error) {
	if s.workshop, err = newWorkshop("sshd"); err != nil {
		return s, err
	}
	if err := reservePorts(&s.port); err != nil {
		return s, err
	}
	for _, key := range []string{"host", "user"} {
		if err := s.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", s.path(key)); err != nil {
			return s, err
		}
	}
	hostKey, err := os.ReadFile(s.path("host.pub"))
	if err != nil {
		return s, err
	}
	files := map[string]string{
		"sshd_config": fmt.Sprintf(sshdConfig, hostPort(loopback, s.port)),
		"known_hosts": "* " + string(hostKey),
	}
	if err := s.write(files); err != nil {
		return s, err
	}
	line := []string{"/usr/sbin/sshd", "-D", "-e", "-f", s.path("sshd_config")}
	if _, err := os.Stat("/run/sshd"); err != nil && os.Geteuid() == 0 {
		// As root, sshd needs this folder, which Debian makes only as the service starts. It gets a /run of its own.
		const withOwnRun = `mount -n -t tmpfs -o mode=755 tmpfs /run && mkdir /run/sshd && exec "$@"`
		line = append([]string{"unshare", "--mount", "sh", "-c", withOwnRun, "sh"}, line...)
	}
	_, err = s.serve(accepting(loopback, s.port), line[0], line[1:]...)
	return s, err
})

// logIn runs the command on the far side, under a shell that notes its exit code.
func (s openSSH) logIn(t *testing.T, remote *exec.Cmd) *terminal {
	t.Helper()
	script := "env -i"
	for _, word := range append(append(remote.Env, remote.Path), remote.Args[1:]...) {
		script += " '" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	// As a login shell does, this one passes the hang-up on. Then it waits, so that the test can.
	const loginShell = "cd '%s'; rm -f code; exec 3<&0; %s <&3 & pid=$!; " +
		"trap 'kill -HUP $pid; wait $pid; echo $? >code; exit' HUP; wait $pid"
	script = fmt.Sprintf(loginShell, remote.Dir, script)
	path := filepath.Join(remote.Dir, "login")
	check(t, os.WriteFile(path, []byte(script), 0o600))
	cmd := command(t, "ssh", "-t", "-F", "none", "-i", s.path("user"), "-p", strconv.Itoa(s.port),
		"-o", "UserKnownHostsFile="+s.path("known_hosts"), "-o", "GlobalKnownHostsFile=/dev/null",
		"-o", "IdentitiesOnly=yes", "-o", "BatchMode=yes",
		loopback, "exec sh '"+path+"'")
	cmd.Dir = remote.Dir
	return startTerminal(t, cmd)
}

// cut kills the client, which says no goodbye, and waits for the editor on the far side to exit with 2.
func cut(term *terminal) {
	term.t.Helper()
	term.signal(syscall.SIGKILL)
	for look, giveUp := time.Tick(5*time.Millisecond), time.After(patience); ; {
		code, _ := os.ReadFile(filepath.Join(term.cmd.Dir, "code"))
		if len(code) > 0 {
			if string(code) != "2\n" {
				term.t.Errorf("exit code %s, want 2", code)
			}
			return
		}
		select {
		case <-look:
		case <-giveUp:
			term.t.Fatal("the editor outlived its connection")
		}
	}
}

func TestSSHCutDuringAWriteLeavesNoLockAndKeepsTheDraft(t *testing.T) {
	t.Parallel()
	sshd, server := started(t, startOpenSSH), startSimulator(t)
	editor := editorOn(t, server)
	term := sshd.logIn(t, editor)
	term.waitFor("Method")
	commitRADIUS(term)
	term.waitFor("Applied")
	wantRADIUS[string](t, server.Body(settingsPath))
	term.send("q")
	term.wantExit(0)

	staged := hangWrites(server)
	term = sshd.logIn(t, editor)
	term.waitFor(radiusHost)
	term.send(tab, tab, tab, ctrlU, "1999", tab, f2)
	term.waitForMatch(`1645 +→ +1999`)
	term.send("u", "c")
	term.waitFor("Commit 1 change")
	term.send("y")
	term.await("the write", staged)
	if !server.Locked() {
		t.Fatal("the write was made without the lock")
	}
	cut(term)
	commits := len(server.Commits())
	if commits != 1 || server.Locked() {
		t.Errorf("%d commits, locked %t; want one commit and no lock", commits, server.Locked())
	}

	term = sshd.logIn(t, editor)
	term.waitForMatch(`1645 +→ +1999`)
	term.answer(exchange{"Unfinished draft", ""})
	term.waitFor("Your draft is restored")
	term.waitForMatch(`Port +1999`)
	cut(term)
}

func TestSSHCutBeforeTheConfirmationUndoesTheCommit(t *testing.T) {
	t.Parallel()
	sshd, server := started(t, startOpenSSH), startSimulator(t)
	before, editor := string(server.Body(settingsPath)), editorOn(t, server)
	term := sshd.logIn(t, editor)
	term.waitFor("Method")
	term.send(right, tab, tab, radiusHost, tab, tab, sharedSecret, f2)
	term.waitForMatch(`Password +→ +RADIUS`)
	term.send("c")
	term.waitForMatch(`Commit \d+ change`)
	term.send("y")
	term.waitFor("It is undone in")
	cut(term)
	after := string(server.Body(settingsPath))
	if after != before || len(server.Commits()) != 2 || server.Locked() {
		t.Errorf("%d commits, locked %t; the settings went from\n%s\nto\n%s",
			len(server.Commits()), server.Locked(), before, after)
	}
	term.wantNeverShown(sharedSecret, sim.Password)

	term = sshd.logIn(t, editor)
	term.waitFor("Unfinished draft")
	term.waitForMatch(`Password +→ +RADIUS`)
	cut(term)
}
