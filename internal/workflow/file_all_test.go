package workflow_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// withShareOfChecks divides -rapid.checks for a test whose cases are slow. The test must not be parallel.
func withShareOfChecks(t *testing.T, divisor int) {
	checks := flag.Lookup("rapid.checks").Value
	before := checks.String()
	n, err := strconv.Atoi(before)
	if err == nil {
		err = checks.Set(strconv.Itoa(max(1, n/divisor)))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = checks.Set(before) }) // It was valid before.
}

func TestOneAppliancesFileMakesAnotherItsEqual(t *testing.T) {
	withShareOfChecks(t, 4)
	for generation, scenario := range map[string]string{"6": "radius", "8": "v8"} {
		t.Run(generation, rapid.MakeCheck(func(t *rapid.T) {
			source, target := drawSwitches(t), drawSwitches(t)
			source.UnknownFields = target.UnknownFields // No commit gives a firmware a field, or takes one away.
			wayBack := drawOne(t, "way back", "none", "revert", "guard")
			if wayBack == "guard" {
				target.OrphanPasswordsSurvive = true // Nobody gives the guard the old secrets.
			}
			from, to := drawSite(t, scenario, source), drawSite(t, scenario, target)
			first := to.state()
			file := from.file(drawOne(t, "name", "aaa.yaml", "aaa.json"))
			reviewed := to.review(file)
			if len(reviewed.Plan.Writes) == 0 {
				to.wantState("with nothing to write", from.state())
				return
			}
			if wayBack == "guard" {
				commit := to.approve(reviewed.Review, workflow.Approval{ConfirmWithin: time.Nanosecond})
				outcome := commit.Run(t.Context(), workflow.Observer{})
				to.wantState(fmt.Sprint("after the guard's ", outcome.Remarks()), first)
				return
			}
			to.commit(reviewed.Review)
			to.wantState("after the commit", from.state())
			to.wantOneCommit()
			to.wantSecretsAtTheirAddresses()
			to.wantSameFileButACLs(from)
			to.wantNoChangeButACLs(file)
			if wayBack == "revert" {
				to.revert()
				to.wantState("after the revert", first)
			}
		}))
	}
}

func (s *site) wantOneCommit() {
	s.t.Helper()
	if len(s.server.Commits()) != 1 || len(s.entries()) != 1 || s.server.Locked() {
		s.t.Fatalf("%d commits and %d entries; locked=%t", len(s.server.Commits()), len(s.entries()), s.server.Locked())
	}
}

func (s *site) wantSecretsAtTheirAddresses() {
	s.t.Helper()
	for _, key := range s.server.Keys(model.LoginMethodsCollection) {
		proof, _ := s.body(model.LoginMethodsCollection + "/" + key)["made_up_proof"].(body)
		servers, _ := proof["made_up_servers"].([]any)
		for _, server := range servers {
			address := server.(body)["made_up_address"].(string)
			secret, _ := s.server.Secret(server.(body)["made_up_shared_secret"].(string))
			if secret != secretWhenAsked && secret != "secret of "+address {
				s.t.Fatalf("%s has the %s", address, secret)
			}
		}
	}
}

func (s *site) wantSameFileButACLs(other *site) {
	s.t.Helper()
	var mine, theirs map[string]json.RawMessage
	s.check(json.Unmarshal(s.file("aaa.json"), &mine))
	s.check(json.Unmarshal(other.file("aaa.json"), &theirs))
	if len(mine) != len(theirs) {
		s.t.Fatalf("the files have %d and %d parts", len(mine), len(theirs))
	}
	for part := range mine {
		if part != "aaa/acls" && !bytes.Equal(mine[part], theirs[part]) {
			s.t.Fatalf("%s is\n%s\nand on the other\n%s", part, mine[part], theirs[part])
		}
	}
}

func (s *site) wantNoChangeButACLs(file []byte) {
	s.t.Helper()
	again := s.review(file)
	isOther := func(left settings.Left) bool { return left.Reason != settings.WebInterface }
	if len(again.Plan.Writes) > 0 || slices.ContainsFunc(again.Left, isOther) {
		s.t.Fatalf("it would change %v and leave %v", again.Plan.Changes, again.Left)
	}
}

func (s *site) revert() {
	s.t.Helper()
	request := workflow.RevertRequest{Entry: s.entries()[0]}
	change, err := workflow.Run(s.t.Context(), s.session.Revert(workflow.Change{}, request), s)
	s.check(err)
	review, err := workflow.Run(s.t.Context(), s.session.Prepare(change), s)
	s.check(err)
	s.commit(review)
}

func TestAnAppliancesOwnFileChangesNothing(t *testing.T) {
	for _, scenario := range sim.Scenarios() {
		for _, named := range sim.AllSwitches() {
			t.Run(scenario+"/"+named.Name, func(t *testing.T) {
				t.Parallel()
				s := startSite(t, sim.Options{Scenario: scenario, Switches: named.Switches})
				for _, name := range []string{"aaa.yaml", "aaa.json"} {
					file := s.file(name)
					reviewed := s.review(file)
					if len(reviewed.Plan.Writes) > 0 || len(reviewed.Left) > 0 {
						t.Errorf("%s would change %v and leave %v", name, reviewed.Plan.Changes, reviewed.Left)
					}
					offline := settings.ParseFile(name, file).LoadAll(settings.AllOptions{})
					errs := workflow.ErrorsAmong(offline.Problems)
					if len(errs) > 0 {
						t.Errorf("without the appliance: %v", errs)
					}
				}
			})
		}
	}
}

// The other scenarios have CAs, which each simulator makes anew.
func TestEqualAppliancesGiveTheSameBytes(t *testing.T) {
	t.Parallel()
	for _, scenario := range []string{"fresh", "posix", "radius"} {
		one := startSite(t, sim.Options{Scenario: scenario, Accounts: 5})
		other := startSite(t, sim.Options{Scenario: scenario, Accounts: 5, Switches: sim.Switches{NumericKeys: true}})
		user := model.UsersCollection + "/" + other.server.Keys(model.UsersCollection)[0]
		other.set(user, body{"password_created": 1})
		for _, name := range []string{"aaa.yaml", "aaa.json"} {
			if !bytes.Equal(one.file(name), other.file(name)) {
				t.Errorf("%s: got\n%s\nand\n%s", scenario, one.file(name), other.file(name))
			}
		}
	}
}

func TestSpellingsOfFirmwareGiveTheSameBytes(t *testing.T) {
	t.Parallel()
	// Each simulator makes its CAs anew.
	base64Lines := regexp.MustCompile(`(?m)^ +[A-Za-z0-9+/=]+\n`)
	for scenario, spellings := range map[string][]sim.Switches{
		"x509":   {{NameFieldDN: true}, {CertificateObjects: true}},
		"ad":     {{CASummaryWithPEM: true}, {CertificateObjects: true}},
		"posix":  {{OffFieldsRequired: true}, {OffFieldsForbidden: true}},
		"radius": {{ProtocolOnServers: true}, {EchoPAP: true}},
	} {
		fileOf := func(switches sim.Switches) []byte {
			s := startSite(t, sim.Options{Scenario: scenario, Switches: switches})
			return base64Lines.ReplaceAll(s.file("aaa.yaml"), nil)
		}
		want := fileOf(sim.Switches{})
		for _, switches := range spellings {
			got := fileOf(switches)
			if !bytes.Equal(got, want) {
				t.Errorf("%s with %+v: got\n%s\nwant\n%s", scenario, switches, got, want)
			}
		}
	}
}

func TestAKeptSecretStaysWithItsAddress(t *testing.T) {
	t.Parallel()
	s := startSite(t, sim.Options{Scenario: "v8"})
	file := string(s.file("aaa.yaml"))
	for _, c := range []struct {
		old, new string
		missing  int
	}{
		{"radius1.example.com", "other.example.com", 1},
		{"made_up_port: 1812", "made_up_port: 1645", 0},
	} {
		edited := settings.ParseFile("aaa.yaml", []byte(strings.ReplaceAll(file, c.old, c.new)))
		reviewed, err := s.session.ReviewFile(t.Context(), workflow.FileRequest{File: edited})
		s.check(err)
		if len(reviewed.Plan.Writes) == 0 || len(reviewed.MissingSecrets()) != c.missing {
			t.Errorf("%s: %d writes, and it lacks %v", c.new, len(reviewed.Plan.Writes), reviewed.MissingSecrets())
		}
	}
}
