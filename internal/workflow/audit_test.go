package workflow_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

func (f *fixture) factsSeenBy(user string) audit.Facts {
	f.Helper()
	session := must(f, f.env.Connect(f.as(user)))
	defer session.Close()
	facts, err := session.AuditFacts(f.Context())
	f.check(err)
	return facts
}

func TestAuditFactsHaveTheStoredClientCertificate(t *testing.T) {
	for _, switches := range []sim.Switches{{}, {CertificateObjects: true}} {
		t.Run(fmt.Sprint("as objects: ", switches.CertificateObjects), func(t *testing.T) {
			f := start(t, sim.Options{Scenario: "ad", Switches: switches})
			facts := f.factsSeenBy(model.Admin)
			settings := facts.Draft.Document(model.SettingsResource)
			chain := facts.Identities[field(settings, "backend.encryption.client_authentication.x509_identity").Text()]
			if len(chain) != 1 {
				t.Fatalf("the identities are %v", facts.Identities)
			}
			want(f, "the subject", chain[0].Subject.CommonName, "sps-demo.example.com")
		})
	}
}

func TestAuditFactsLackWhatTheAccountMayNotRead(t *testing.T) {
	f := start(t, sim.Options{Scenario: "fresh"})
	want(f, "admin's idle time", f.factsSeenBy(model.Admin).WebInterface.Get("timeout").Text(), "10")
	facts := f.factsSeenBy("auditor")
	want(f, "the auditor has the idle time", facts.WebInterface.Exists(), false)
	want(f, "the auditor has the ACLs", len(facts.ACLs) > 0, true)
}

func TestAuditFactsCountOnlyThisAppliancesAbandonedCommits(t *testing.T) {
	f := start(t, sim.Options{Scenario: "fresh"})
	here := store.Entry{Origin: f.server.URL(), Appliance: "sps-demo.example.com", Outcome: string(appliance.Applied)}
	elsewhere := store.Entry{Origin: "https://other.example.com", Appliance: "other.example.com", Outcome: here.Outcome}
	record := func(entry store.Entry, confirmation string) {
		entry.Confirmation = confirmation
		recording, err := f.env.Store.Record(entry)
		f.check(err)
		f.check(recording.Finish(func(*store.Entry) {}))
	}
	record(here, appliance.Pending)
	record(here, appliance.Kept)
	record(elsewhere, appliance.Pending)
	record(here, appliance.Pending)

	release := f.env.Store.Watch(4)
	want(f, "while a guard runs", fmt.Sprint(f.factsSeenBy(model.Admin).Unsettled), "[1]")
	release()
	want(f, "after it has died", fmt.Sprint(f.factsSeenBy(model.Admin).Unsettled), "[1 4]")
}

func TestAuditFactsDoNotVouchForAHistoryThatCannotBeRead(t *testing.T) {
	f := start(t, sim.Options{Scenario: "fresh"})
	want(f, "an empty history is known", f.factsSeenBy(model.Admin).HistoryKnown, true)

	folder := filepath.Join(f.env.Store.StateDir, "history")
	f.check(os.MkdirAll(folder, 0o700))
	f.check(os.WriteFile(filepath.Join(folder, "000001.json"), []byte("{"), 0o600))
	want(f, "a damaged history is known", f.factsSeenBy(model.Admin).HistoryKnown, false)

	f.env.Store = store.Store{}
	want(f, "no history is known", f.factsSeenBy(model.Admin).HistoryKnown, false)
}
