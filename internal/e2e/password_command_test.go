//go:build unix

package e2e

import (
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

const byCommand = ` --url "$URL" --ca-file "o'brien ca.pem" --user admin --password-command 'sh manager'`

// newManagedDesk has a password manager that asks for a PIN, with the echo off, and fails at a wrong one.
func newManagedDesk(t *testing.T) *desk {
	t.Helper()
	d := newDesk(t)
	d.write("manager", `echo >>runs; stty -echo; printf 'PIN %s: ' $(wc -l <runs) >&2; read pin; stty echo
		test "$pin" = 1234 && cat 'pass word'`)
	return d
}

func TestAPasswordCommandHasTheTerminalBetweenPipes(t *testing.T) {
	d := newManagedDesk(t)
	term := startTerminal(t, d.shell("-c", "cat login.json | spsauth diff -"+byCommand+" | cat"))
	term.answer(exchange{"PIN 1:", "1234"})
	term.waitFor("1 change")
	term.wantExit(0)
	term.wantNeverShown(sim.Password)
}

func TestCancellingAPasswordCommandTriesNoLogin(t *testing.T) {
	d := newManagedDesk(t)
	term := startTerminal(t, d.shell("-c", "exec spsauth get"+byCommand))
	term.waitFor("PIN 1:")
	term.send(ctrlC)
	term.wantExit(2)
	if requests := d.server.Requests(); len(requests) > 0 {
		t.Errorf("the appliance was sent %v", requests)
	}
}

func TestTheEditorLendsItsTerminalToAPasswordCommand(t *testing.T) {
	d := newManagedDesk(t)
	term := startTerminal(t, d.shell("-c", "exec spsauth"+byCommand))
	term.answer(exchange{"PIN 1:", "4321"})
	term.waitFor("exit status 1")
	term.send(enter)
	term.waitFor("PIN 2:")
	term.send(ctrlC)
	term.waitFor("was stopped")
	if requests := d.server.Requests(); len(requests) > 0 {
		t.Errorf("the appliance was sent %v", requests)
	}
	term.send(enter)
	term.answer(exchange{"PIN 3:", "1234"})
	term.waitFor("Method")
	term.send(ctrlC)
	term.wantExit(0)
	term.wantNeverShown(sim.Password)
}

func TestTheEditorRunsAProfilesCommandForNoOtherUser(t *testing.T) {
	d := newManagedDesk(t)
	d.run(0, "spsauth profile add east"+byCommand)
	term := startTerminal(t, d.shell("-c", "exec spsauth"))
	term.waitFor("password from sh")
	term.send("\x1b[Z", ctrlU, "operator", enter, enter)
	term.waitFor("Enter the password.")
	term.send("\x1b[Z", ctrlU, "admin", enter, enter)
	term.answer(exchange{"PIN 1:", "1234"})
	term.waitFor("Method")
}

func TestTheEditorRunsTheCommandOnceToChooseAMethod(t *testing.T) {
	d := newManagedDesk(t)
	server, err := sim.Start(sim.Options{Scenario: "v8"})
	check(t, err)
	t.Cleanup(server.Close)
	d.run(0, "spsauth profile add east --user admin --password-command 'sh manager' --url "+server.URL()+
		" --fingerprint "+server.Fingerprint())
	term := startTerminal(t, d.shell("-c", "exec spsauth"))
	term.waitFor("password from sh")
	term.send(enter)
	term.answer(exchange{"PIN 1:", "1234"})
	term.waitFor("Choose yours")
	term.send(enter)
	term.waitFor("History")
}

func TestThePrintedRevertCarriesThePasswordCommand(t *testing.T) {
	d := newDesk(t)
	d.write("o'brien's manager", "#!/bin/sh\ntest \"$1\" = 'a b' && echo "+sim.Password)
	output := d.run(0, `chmod +x o*manager; SPSAUTH_PASSWORD_COMMAND="\"./o'brien's manager\" 'a b'" `+
		`spsauth apply login.json --yes --url "$URL" --ca-file "o'brien ca.pem" --user admin`)
	d.run(0, d.printed(output, "spsauth revert 1"))
	d.wantAsBefore()
}

func TestTheEditorOffersThePasswordCommandForANewLogin(t *testing.T) {
	d := newManagedDesk(t)
	term := startTerminal(t, d.shell("-c", "exec spsauth"+byCommand))
	term.answer(exchange{"PIN 1:", "1234"})
	term.waitFor("Method")
	d.server.ExpireSessions()
	term.send("\x1b2")
	term.waitFor("password from sh?")
	term.send(enter)
	term.answer(exchange{"PIN 2:", "4321"})
	term.waitFor("exit status 1")
	term.send(enter)
	term.answer(exchange{"PIN 3:", "1234"})
	term.waitFor("operator")
}
