//go:build unix

package e2e

import "testing"

const usersWithoutPasswords = `spsauth: 1
aaa/local_database/users:
  - {name: one, password: {keep: true}}
  - {name: two, password: {keep: true}}
aaa/local_database/groups:
  - {name: auth-view, members: [{name: one}, {name: two}]}
`

func TestApplyListsTheMissingSecretsAndAsksForEach(t *testing.T) {
	const first, second = "First-Secret-4711", "Second-Secret-0815"
	d := newDesk(t)
	d.write("aaa.yaml", usersWithoutPasswords)
	term := startTerminal(t, d.shell("-c", "spsauth apply aaa.yaml"+asAdmin))
	term.waitFor("The file keeps 2 secrets")
	term.waitFor("aaa.yaml:3:")
	term.waitFor("aaa.yaml:4:")
	term.answer(exchange{"Password (one):", first}, exchange{"Password (two):", second}, exchange{"[y/N]", "y"})
	term.wantExit(0)
	term.wantNeverShown(first, second)

	for user, password := range map[string]string{"one": first, "two": second} {
		d.write("new password", password)
		d.run(0, `spsauth get --url "$URL" --ca-file "o'brien ca.pem" --password-file 'new password' --user `+user)
	}
}
