package workflow_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func (f *fixture) guardedLogin(env *workflow.Env, password string, retry bool) *workflow.Flow[*workflow.Session] {
	c := f.as(model.Admin)
	c.Password = model.NewSecret(password)
	c.Guard = &workflow.LoginGuard{Retry: retry, Began: time.Now()}
	return env.ConnectAll([]workflow.Connection{c})[0]
}

func (f *fixture) refusedLogins() []string {
	files, err := filepath.Glob(filepath.Join(f.env.Store.StateDir, "refused-logins", "*.json"))
	f.check(err)
	return files
}

func TestAPersonIsNotHeldUpByARefusedLoginAndClearsItOnlyOnRequest(t *testing.T) {
	f := start(t, sim.Options{})
	for _, step := range []struct {
		name, password  string
		attended, retry bool
		failure, told   string
		logins, records int
	}{
		{name: "a typing mistake", password: "typo", attended: true, failure: "refused", logins: 1},
		{name: "the job", password: "stale", failure: "until you pass --retry-bind", logins: 1, records: 1},
		{name: "a person", password: sim.Password, attended: true, told: "do not try it", logins: 1, records: 1},
		{name: "the job again", password: "stale", failure: "once with --retry-bind", records: 1},
		{name: "a person's retry", password: sim.Password, attended: true, retry: true, logins: 1},
		{name: "the job at last", password: sim.Password, logins: 1},
	} {
		before := f.logins()
		f.told = ""
		f.env.Attended = step.attended
		session, err := run(f, f.guardedLogin(f.env, step.password, step.retry))
		if err == nil {
			session.Close()
		}
		f.wantError(err, step.failure)
		f.wantIn(f.told, step.told)
		want(f, step.name+": logins", f.logins()-before, step.logins)
		want(f, step.name+": records", len(f.refusedLogins()), step.records)
	}
}

func TestJobsSideBySideMakeOneRefusedLoginWhoseRecordHasNoSecret(t *testing.T) {
	f := start(t, sim.Options{})
	var running sync.WaitGroup
	for range 4 {
		env := f.newProcess()
		env.Attended = false
		login := f.guardedLogin(env, "stale", false)
		running.Go(func() { _, _ = workflow.Run(f.Context(), login, f) })
	}
	running.Wait()
	want(f, "logins", f.logins(), 1)

	file := f.refusedLogins()[0]
	data, err := os.ReadFile(file)
	f.check(err)
	var record map[string]json.RawMessage
	f.check(json.Unmarshal(data, &record))
	want(f, "keys", strings.Join(slices.Sorted(maps.Keys(record)), " "), "origin time user version")

	f.check(os.WriteFile(file, []byte("{"), 0o600))
	f.env.Attended = false
	_, err = run(f, f.guardedLogin(f.env, sim.Password, false))
	f.wantError(err, "the file is damaged")
	want(f, "logins with a damaged record", f.logins(), 1)
}

func TestARefusedLoginThatCannotBeRecordedSaysSo(t *testing.T) {
	f := start(t, sim.Options{})
	f.env.Attended = false
	f.env.Store.StateDir = f.file(nil)
	must(f, f.guardedLogin(f.env, sim.Password, false)).Close()
	_, err := run(f, f.guardedLogin(f.env, "stale", false))
	f.wantError(err, "could not be recorded")
}
