package workflow_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/workflow"
)

// countedFacts name two servers of the demo's Active Directory that no other facts have.
func (f *fixture) countedFacts(binds *atomic.Int32, edits ...edit) audit.Facts {
	port := f.server.Demo().AD.Port
	counted := f.serversAt(f.bindCounter(binds, port), f.bindCounter(binds, port))
	_, facts := f.auditFacts(append(edits, withoutEncryption(), counted)...)
	return facts
}

func (f *fixture) refusalFiles() []string {
	files, err := filepath.Glob(filepath.Join(f.env.Store.StateDir, "refused-binds", "*.json"))
	f.check(err)
	return files
}

func retrying(r workflow.AuditPeopleRequest) workflow.AuditPeopleRequest {
	r.RetryBind = true
	return r
}

func TestARefusedBindIsNotTriedAgainUntilAskedFor(t *testing.T) {
	f := start(t, withServers("ad"))
	var binds atomic.Int32
	facts := f.countedFacts(&binds)
	wrong, right := f.withBindPassword("typo"), f.withBindPassword(bindPassword)
	inEditor := wrong
	inEditor.RecordRefusals = false
	for _, step := range []struct {
		name           string
		request        workflow.AuditPeopleRequest
		failure        string
		binds, records int
	}{
		{"in the editor", inEditor, "wrong name or password", 1, 0},
		{"the first run", wrong, "until you pass --retry-bind", 1, 1},
		{"the next run", wrong, "once with --retry-bind", 0, 1},
		{"a retry that fails", retrying(wrong), "wrong name or password", 1, 1},
		{"with a new password", right, "once with --retry-bind", 0, 1},
		{"a retry that works", retrying(right), "", 1, 0},
		{"after it", right, "", 1, 0},
	} {
		_, err := f.audited(facts, step.request)
		f.wantError(err, step.failure)
		want(f, step.name+": binds", int(binds.Swap(0)), step.binds)
		want(f, step.name+": records", len(f.refusalFiles()), step.records)
	}
}

func TestARefusalsRecordHasNoSecretAndHidesNoCertificate(t *testing.T) {
	f := start(t, withServers("ad"))
	_, facts := f.auditFacts()
	for range 2 {
		seen, err := f.audited(facts, f.withBindPassword("typo"))
		f.wantError(err, "--retry-bind")
		f.wantIn(seen.Failure, "--retry-bind")
		want(f, "has a certificate", len(seen.Servers[0].Certificates) > 0, true)
	}
	file := f.refusalFiles()[0]
	data, err := os.ReadFile(file)
	f.check(err)
	var record map[string]json.RawMessage
	f.check(json.Unmarshal(data, &record))
	want(f, "keys", strings.Join(slices.Sorted(maps.Keys(record)), " "), "bind_name directory time version")
	want(f, "directory", string(record["directory"]), `"example.com"`)

	f.check(os.WriteFile(file, []byte("{"), 0o600))
	_, err = f.audited(facts, retrying(f.withBindPassword(bindPassword)))
	f.wantError(err, "the file is damaged")
}

// sideBySide audits several appliances that have one service account, and returns all errors.
func (f *fixture) sideBySide(binds *atomic.Int32, env func() *workflow.Env, r workflow.AuditPeopleRequest) string {
	lookups := make([]*workflow.AuditLookup, 4)
	for i := range lookups {
		lookups[i] = must(f, env().PrepareAuditLookup(nil, f.countedFacts(binds), r))
	}
	failures := make([]string, len(lookups))
	var running sync.WaitGroup
	for i, lookup := range lookups {
		running.Go(func() {
			seen, _ := lookup.Run(f.Context(), nil)
			failures[i] = seen[resource].Failure
		})
	}
	running.Wait()
	want(f, "some appliance has no error", slices.Contains(failures, ""), false)
	return strings.Join(failures, "\n")
}

func TestAuditsSideBySideMakeOneRefusedBind(t *testing.T) {
	f := start(t, withServers("ad"))
	var binds atomic.Int32
	wrong := f.withBindPassword("typo")
	for _, r := range []workflow.AuditPeopleRequest{wrong, retrying(wrong)} {
		f.sideBySide(&binds, f.newProcess, r)
		want(f, "binds of several processes", binds.Swap(0), 1)
	}
	f.sideBySide(&binds, func() *workflow.Env { return f.env }, retrying(wrong))
	want(f, "binds of one process", binds.Swap(0), 1)

	_, err := f.audited(f.countedFacts(&binds, bindName(`EXAMPLE\SVC-SPS`)), wrong)
	f.wantError(err, "once with --retry-bind")
	want(f, "binds under the account's other name", binds.Swap(0), 0)
	_, err = f.audited(f.countedFacts(&binds, bindName("viewer@example.com")), wrong)
	f.wantError(err, "wrong name or password")
	want(f, "binds of another account", binds.Swap(0), 1)
}

func TestARefusalThatCannotBeRecordedSaysSo(t *testing.T) {
	f := start(t, withServers("ad"))
	var binds atomic.Int32
	f.env.Store.StateDir = f.file(nil)
	_, err := f.audited(f.countedFacts(new(atomic.Int32)), f.withBindPassword(bindPassword))
	f.check(err)
	failures := f.sideBySide(&binds, func() *workflow.Env { return f.env }, f.withBindPassword("typo"))
	f.wantIn(failures, "could not be recorded")
	f.wantIn(failures, f.env.Store.StateDir)
	want(f, "binds", binds.Load(), 1)
}

func TestAnUnansweredBindIsNoRefusalAndGoesToNoOtherServer(t *testing.T) {
	f := start(t, withServers("ad"))
	var unanswered, later atomic.Int32
	working := f.bindCounter(&later, f.server.Demo().AD.Port)
	_, facts := f.auditFacts(withoutEncryption(), f.serversAt(f.bindCounter(&unanswered, 0), working))
	for range 2 {
		_, err := f.audited(facts, f.withBindPassword(bindPassword))
		f.wantError(err, "goes to no other server")
	}
	want(f, "unanswered binds", unanswered.Load(), 2)
	want(f, "binds at the next server", later.Load(), 0)
	want(f, "records", len(f.refusalFiles()), 0)

	_, facts = f.auditFacts(withoutEncryption(), f.serversAt("unresolved.example.com", working))
	_, err := f.audited(facts, f.withBindPassword(bindPassword))
	f.check(err)
	want(f, "binds after a server that was never reached", later.Load(), 1)
}
