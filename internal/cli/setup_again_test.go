package cli_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/sim"
)

// typist is the input and output of a command. Its script is prompts, each followed by its answer.
// Any other prompt gets Enter, for as long as the script lasts.
type typist struct {
	script []string
	output strings.Builder
	input  *io.PipeWriter
	enters int
}

func (p *typist) Write(text []byte) (int, error) {
	const mostEnters = 100 // so that a prompt that never comes ends the input
	p.output.Write(text)
	isPrompt := strings.HasSuffix(string(text), " ")
	switch {
	case !isPrompt:
	case len(p.script) == 0 || p.enters == mostEnters:
		_ = p.input.Close()
	case strings.Contains(string(text), p.script[0]):
		_, _ = io.WriteString(p.input, p.script[1]+"\n")
		p.script = p.script[2:]
	default:
		p.enters++
		_, _ = io.WriteString(p.input, "\n")
	}
	return len(text), nil
}

func TestSetupKeepsItsAnswers(t *testing.T) {
	const admin, commit, kept = "Password of admin", "Commit to", "Your answers are kept"
	answers := []string{"Expiry in days", "90", "Administrator 1", "dana", "Password", "Long-Passw0rd!",
		"Password again", "Long-Passw0rd!"}
	for name, c := range map[string]struct {
		user                  string
		answers, ending       []string
		exit, commits, logins int
		says                  string
	}{
		"admin's password mistyped": {
			user: "operator", answers: answers,
			ending:  []string{admin, "typo", admin, sim.Password, commit, "y"},
			commits: 1, logins: 4, says: "refused the login",
		},
		"admin's password is sent three times at most, and never twice": {
			user: "operator", answers: answers,
			ending:  []string{admin, "typo-1", admin, "typo-1", admin, "typo-2", admin, "typo-3", commit, "y"},
			commits: 1, logins: 5, says: "would lock admin out",
		},
		"declined, then committed": {
			user: "admin", answers: answers,
			ending:  []string{commit, "n", kept, "", commit, "y"},
			commits: 1, logins: 2, says: "not confirmed",
		},
		"undone, then confirmed": {
			user: "admin", answers: slices.Concat(answers, []string{"Test user", "-"}),
			ending: []string{commit, "y", "Confirm as", "no", kept, "",
				commit, "y", "Confirm as", "dana", "Password of dana", "Long-Passw0rd!"},
			commits: 3, logins: 2, says: "Undone at your request",
		},
		"undone, then left": {
			user: "admin", answers: slices.Concat(answers, []string{"Test user", "-"}),
			ending: []string{commit, "y", "Confirm as", "no", kept, "quit"},
			exit:   2, commits: 2, logins: 1, says: "Undone at your request",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, err := sim.Start(sim.Options{})
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(server.Close)
			variables := map[string]string{
				"SPSAUTH_URL": server.URL(), "SPSAUTH_FINGERPRINT": server.Fingerprint(),
				"SPSAUTH_USER": c.user, "SPSAUTH_PASSWORD": sim.Password,
				"XDG_CONFIG_HOME": t.TempDir(), "XDG_STATE_HOME": t.TempDir(),
			}
			in, input := io.Pipe()
			person := &typist{script: slices.Concat(c.answers, c.ending), input: input}

			exit := cli.Run(t.Context(), []string{"setup", "--plain"}, &cli.Environment{
				In: in, Out: person, Err: person, Getenv: func(name string) string { return variables[name] },
			})

			output := person.output.String()
			if exit != c.exit || len(person.script) > 0 || !strings.Contains(output, c.says) {
				t.Fatalf("exit %d, want %d and %q; never asked %q\n%s", exit, c.exit, c.says, person.script, output)
			}
			other := func(r sim.Request) bool { return r.Path != "/api/authentication" }
			logins := len(slices.DeleteFunc(server.Requests(), other))
			commits := len(server.Commits())
			if commits != c.commits || logins != c.logins {
				t.Errorf("%d commits and %d logins, want %d and %d", commits, logins, c.commits, c.logins)
			}
			if n := strings.Count(output, "Step 1 of"); n != 1 {
				t.Errorf("the questions began %d times", n)
			}
			live := string(server.Body("aaa/settings"))
			if strings.Contains(live, `"expiration_days":90`) != (c.exit == 0) {
				t.Errorf("after exit %d the settings are %s", exit, live)
			}
		})
	}
}
