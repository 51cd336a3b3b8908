package appliance_test

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func pick[T any](t *rapid.T, from ...T) T { return rapid.SampledFrom(from).Draw(t, "pick") }

// fill gives a row a value that its field takes.
func fill(t *rapid.T, server *sim.Server, d model.Draft, row model.Row) model.Draft {
	switch row.Control {
	case model.ControlChoice, model.ControlReference:
		return d.Set(settings, row.Path, pick(t, row.Choices...).Value)
	case model.ControlList:
		d, _ = d.Add(row)
		return d
	case model.ControlHost:
		return d.Enter(row, rapid.StringMatching(`[a-z]{3,8}\.example\.com|192\.0\.2\.1[0-9]{2}`).Draw(t, "host"))
	case model.ControlNumber:
		return d.Enter(row, pick(t, "1", "30", "365"))
	case model.ControlSecret:
		return d.Enter(row, pick(t, "s3cret-s3cret-s3cret", `"quoted\<&>"`, "pässword with spaces"))
	case model.ControlCertificates:
		return d.Enter(row, string(server.CAPEM()))
	case model.ControlIdentity:
		certificate, key := server.ClientCertificate("sps.example.com")
		return d.Set(settings, row.Path, model.Identity(string(certificate), model.NewSecret(string(key))))
	}
	if slices.Contains([]string{"Bind name", "User base DN", "Group base DN"}, row.Label) {
		return d.Enter(row, pick(t, "dc=example,dc=com", `cn=Müller\, J,dc=example`))
	}
	return d.Enter(row, pick(t, "member", "groupOfNames", ""))
}

// anyValidDraft goes down the form, editing at random, and then fixes each error where it is shown.
func anyValidDraft(t *rapid.T, server *sim.Server, a *appliance.Appliance) model.Draft {
	authorities, err := a.Choices(t.Context(), model.TrustedCACollection)
	check(t, err)
	d := draft(t, a).Offer(model.TrustedCACollection, authorities)
	for i := 0; i < len(d.Rows(settings)); i++ {
		row := d.Rows(settings)[i]
		if row.Control <= model.ControlFixed || rapid.Bool().Draw(t, "skip") {
			continue
		}
		action := pick(t, "fill", "move", "remove")
		switch {
		case row.Entry == nil || action == "fill":
			d = fill(t, server, d, row)
		case action == "move":
			d, _ = d.Move(row, pick(t, -1, 1))
		default:
			d = d.Remove(row)
		}
	}
	for range 100 {
		plan := d.Plan(a.Situation())
		if !plan.Has(model.Error) {
			return d
		}
		d = fill(t, server, d, rowOf(t, d, plan.Findings[0].Path.String()))
	}
	t.Fatalf("the errors cannot be fixed: %v", d.Plan(a.Situation()).Findings)
	return d
}

func TestAnyValidDraftIsApplied(t *testing.T) {
	for _, named := range sim.AllSwitches() {
		t.Run(named.Name, rapid.MakeCheck(func(t *rapid.T) {
			server, a := open(t, sim.Options{Scenario: pick(t, sim.Firmware6Scenarios()...), Switches: named.Switches})
			d := anyValidDraft(t, server, a)
			if len(d.Changes()) == 0 {
				d = edit(t, d, "Require message=On")
			}
			t.Logf("from %v\nto %v", d.Live(settings), d.Document(settings))
			r := commit(t, a, d, "why")
			if r.Field != nil && named.Switches.CASummary {
				r = commit(t, a, fill(t, server, d, rowOf(t, d, r.Field.Path.String())), "why")
			}
			wantApplied(t, server, r)
			d.Document(settings).Map(func(at model.Path, v model.Value) model.Value {
				if v.Kind() == model.KindSecret && v.Collection() == model.PasswordsCollection {
					plain, _ := server.Secret(r.Live[settings].Get(at...).Text())
					if plain != v.Secret().Reveal() {
						t.Fatalf("%s holds the secret %q", at, plain)
					}
				}
				return v
			})
		}))
	}
}

func TestReadThenWriteChangesNothing(t *testing.T) {
	for _, named := range sim.AllSwitches() {
		for _, scenario := range sim.Firmware6Scenarios() {
			t.Run(named.Name+"/"+scenario, func(t *testing.T) {
				server, a := open(t, sim.Options{Scenario: scenario, Switches: named.Switches})
				before, d := server.Body(settings), draft(t, a)
				live := d.Live(settings)
				wantRefused(t, server, commit(t, a, d.Replace(settings, live), ""), nil)

				forced := model.Plan{Writes: []model.Write{{Resource: settings, Before: live, After: live}}}
				r := a.Commit(t.Context(), forced, appliance.CommitOptions{})
				if r.Field == nil || !named.Switches.CASummary {
					wantApplied(t, server, r)
				}
				after := server.Body(settings)
				if !bytes.Equal(before, after) {
					t.Errorf("before %s\nafter  %s", before, after)
				}
			})
		}
	}
}
