package cli_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/sim"
)

func TestSetupInputThatEndsAnywhereChangesNothing(t *testing.T) {
	server, err := sim.Start(sim.Options{Servers: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	demo := server.Demo()
	variables := map[string]string{
		"SPSAUTH_URL": server.URL(), "SPSAUTH_FINGERPRINT": server.Fingerprint(), "SPSAUTH_USER": "admin", "SPSAUTH_PASSWORD": sim.Password,
		"XDG_CONFIG_HOME": t.TempDir(), "XDG_STATE_HOME": t.TempDir(), "TERM": "dumb",
	}
	run := func(answers []string) (int, string) {
		var output strings.Builder
		in := strings.NewReader(strings.Join(append(slices.Clip(answers), ""), "\n"))
		code := cli.Run(t.Context(), []string{"setup"}, &cli.Environment{In: in, Out: &output, Err: &output, Getenv: func(name string) string { return variables[name] }})
		return code, output.String()
	}
	answers := slices.Concat(
		[]string{"active", "radius"},
		[]string{fmt.Sprint(demo.Host, ":", demo.AD.TLSPort)},
		[]string{"", "", "", "", "", "yes"},
		[]string{"", demo.AD.BindDN, demo.AD.BindPassword, "", ""},
		[]string{"jsmith", sim.Password},
		[]string{"", "", "", ""},
		[]string{"", demo.IP, fmt.Sprint(demo.RADIUSPort), demo.RADIUSSecret, ""},
		[]string{"", "", "y"},
	)
	for n := range answers {
		code, output := run(answers[:n])
		wrote := slices.ContainsFunc(server.Requests(), func(r sim.Request) bool { return r.Method != http.MethodGet })
		if code != 2 || wrote || !strings.Contains(output, "nothing was changed") {
			t.Fatalf("after %d answers: exit %d, wrote: %v\n%s", n, code, wrote, output)
		}
	}
	if code, output := run(answers); code != 0 || len(server.Commits()) != 1 || !strings.Contains(output, "Confirmed") ||
		!strings.Contains(output, "one-time code") || strings.Contains(output, "\x1b") {
		t.Fatalf("with every answer: exit %d after %d commits\n%s", code, len(server.Commits()), output)
	}
}
