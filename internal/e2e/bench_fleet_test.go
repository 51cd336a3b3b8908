//go:build linux

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// fleet gives the rig profiles for so many distant copies of its simulator, all with one user and password.
func (r *rig) fleet(size int, options sim.Options) (profiles []string) {
	for i := range size {
		member := newRig(r.TB, options).distant()
		profiles = append(profiles, fmt.Sprint("p", i))
		r.run("spsauth", "profile", "add", profiles[i], "--url", member.url, "--user", model.Admin,
			"--ca-file", member.home+"/ca.pem", "--password-env", "SPSAUTH_PASSWORD")
	}
	return profiles
}

// diff compares aaa.yaml with some profiles, and adds the time in all and the processor time of the binary.
// A difference is no failure, as each simulator has CAs of its own.
func (r *rig) diff(elapsed, cpu *samples, profiles []string) {
	cmd := r.program("spsauth", "diff", "aaa.yaml", "--profile", strings.Join(profiles, ","))
	elapsed.time(func() {
		output, err := cmd.CombinedOutput()
		if err != nil && cmd.ProcessState.ExitCode() != 1 {
			r.Fatalf("diff: %v\n%s", err, output)
		}
	})
	*cpu = append(*cpu, (cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()).Seconds()*1000)
}

// BenchmarkFleet times diff on 50 appliances against diff on one.
func BenchmarkFleet(b *testing.B) {
	for _, c := range []struct {
		name, scenario string
		get            []string
	}{
		{"resource", "fresh", []string{"get"}},
		{"all-6", "fresh", []string{"get", "--all"}},
		{"all-8", "v8", []string{"get", "--all"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			options := sim.Options{Scenario: c.scenario}
			r := newRig(b, options)
			file, err := r.program("spsauth", c.get...).Output()
			r.check(err)
			r.check(os.WriteFile(r.home+"/aaa.yaml", file, 0o600))
			profiles := r.fleet(50, options)
			var one, fifty, cpu samples
			for b.Loop() {
				r.diff(&one, new(samples), profiles[:1])
				r.diff(&fifty, &cpu, profiles)
			}
			reportAgainst(b, fifty, "one", one)
			b.ReportMetric(cpu.median(), "cpu-ms")
		})
	}
}

// BenchmarkReadEverything reads so many users and as many groups, in process and without a distance.
func BenchmarkReadEverything(b *testing.B) {
	for _, scenario := range []string{"fresh", "v8"} {
		for _, accounts := range []int{500, 5_000} {
			b.Run(fmt.Sprint(scenario, "/accounts=", accounts), func(b *testing.B) {
				r := newRig(b, sim.Options{Scenario: scenario, Accounts: accounts})
				config := sps.Config{Address: r.url, Fingerprint: r.server.Fingerprint()}
				target := appliance.Target{User: model.Admin, Config: config}
				on, err := appliance.Connect(b.Context(), target, model.NewSecret(sim.Password))
				r.check(err)
				defer on.Close()
				for b.Loop() {
					all, err := on.ReadEverything(b.Context())
					r.check(err)
					if len(all.Draft.Resources()) < 2*accounts {
						b.Fatalf("only %d resources were read", len(all.Draft.Resources()))
					}
				}
			})
		}
	}
}
