package appliance_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// changeExpiry commits as another administrator. It may run on any goroutine.
func changeExpiry(t *testing.T, server *sim.Server) {
	err := server.Change(settings, func(body map[string]any) {
		body["backend"].(map[string]any)["expiration_days"] = 90
	})
	if err != nil {
		t.Error(err)
	}
}

func TestLockHeld(t *testing.T) {
	for _, html := range []bool{false, true} {
		server, a := open(t, sim.Options{Switches: sim.Switches{HTMLErrors: html}})
		d := draft(t, a, "Password history=3")
		release := server.HoldLock()
		r := commit(t, a, d, "")
		release()
		wantRefused(t, server, r, sps.ErrLocked)
		wantApplied(t, server, commit(t, a, d, ""))
	}
}

func TestOwnLeftoverLockIsReleasedBehindAProxy(t *testing.T) {
	server, a := open(t, sim.Options{Switches: sim.Switches{HTMLErrors: true}})
	d := draft(t, a, "Password history=3")
	atCommit(server, sim.Fault{Kind: sim.Gateway, Then: func() {
		server.Intercept(func(sim.Request) sim.Fault { return sim.Fault{Kind: sim.Gateway} })
	}})
	r := commit(t, a, d, "")
	wantText(t, strings.Join(r.Remarks(), " "), "may stay locked")
	server.Intercept(nil)
	wantApplied(t, server, commit(t, a, d, ""))
}

func TestLiveMoved(t *testing.T) {
	for _, midAir := range []bool{false, true} {
		t.Run(fmt.Sprint("MidAirCollision=", midAir), func(t *testing.T) {
			server, a := open(t, sim.Options{Switches: sim.Switches{ConcurrentTransactions: midAir}})
			d := draft(t, a, "Password history=3")
			if midAir {
				atCommit(server, sim.Fault{Then: func() { changeExpiry(t, server) }})
			} else {
				changeExpiry(t, server)
			}
			r := commit(t, a, d, "")
			wantRefused(t, server, r, appliance.ErrMoved)

			server.Intercept(nil)
			d, _ = d.Merge(settings, r.Live[settings], nil)
			wantApplied(t, server, commit(t, a, d, ""))
			b := committed(t, server, settings).Get("backend")
			if b.Get("expiration_days").Text() != "90" || b.Get("remember_previous_passwords").Text() != "3" {
				t.Errorf("a change was lost: %v", b)
			}
		})
	}
}

func TestOverlappingCommitsTakeTurns(t *testing.T) {
	server, a := open(t, sim.Options{})
	var results [8]appliance.Result
	var group sync.WaitGroup
	d := draft(t, a, "Password history=3")
	for i := range results {
		group.Go(func() { results[i] = commit(t, a, d, "") })
	}
	group.Wait()
	rest := slices.DeleteFunc(results[:], func(r appliance.Result) bool {
		return r.Live[settings].Exists() && r.Outcome == appliance.NotApplied
	})
	if len(rest) != 1 || len(server.Commits()) != 1 {
		t.Fatalf("want all but one to find that live moved, got %+v", rest)
	}
	wantApplied(t, server, rest[0])
}

func TestExpiredLogin(t *testing.T) {
	for _, late := range []bool{false, true} {
		server, a := open(t, sim.Options{})
		d := draft(t, a, "Password history=3")
		if late {
			atCommit(server, sim.Fault{Then: server.ExpireSessions})
		} else {
			server.ExpireSessions()
		}
		wantRefused(t, server, commit(t, a, d, ""), sps.ErrSessionExpired)
		server.Intercept(nil)
		check(t, a.Login(t.Context(), model.NewSecret(sim.Password)))
		wantApplied(t, server, commit(t, a, d, ""))
	}
}

func TestMessageRequired(t *testing.T) {
	for _, as400 := range []bool{false, true} {
		server, a := open(t, sim.Options{Switches: sim.Switches{CommitMessage400: as400}})
		d := draft(t, a, "Require message=On")
		wantRefused(t, server, commit(t, a, d, " \n"), sps.ErrMessageRequired)
		unaware := model.Plan{Writes: d.Plan(a.Situation()).Writes}
		wantRefused(t, server, a.Commit(t.Context(), unaware, appliance.CommitOptions{}), sps.ErrMessageRequired)
		wantApplied(t, server, commit(t, a, d, " Audit \n"))
		got := server.Commits()
		if !slices.Equal(got, []string{"Audit"}) {
			t.Errorf("messages %q", got)
		}
	}
}

func TestReadOnlySendsNothing(t *testing.T) {
	server := start(t, sim.Options{})
	target := targetOf(server, model.Admin)
	target.ReadOnly = true
	a := connect(t, target)
	d := draft(t, a, "Password history=3")
	sent := len(server.Requests())
	wantRefused(t, server, commit(t, a, d, ""), sps.ErrReadOnly)
	extra := server.Requests()[sent:]
	if len(extra) > 0 {
		t.Errorf("sent %v", extra)
	}
}

func TestNoPrivilege(t *testing.T) {
	server := start(t, sim.Options{})
	a := connect(t, targetOf(server, "auditor"))
	wantRefused(t, server, commit(t, a, draft(t, a, "Password history=3"), ""), sps.ErrForbidden)
}

func TestLaterWriteRefersToCreatedObject(t *testing.T) {
	server, a := open(t, sim.Options{Scenario: "x509"})
	d := draft(t, a)
	row := rowOf(t, d, "Trusted CA")
	old := row.Collection + "/" + row.Value.Text()
	list, err := a.Read(t.Context(), old)
	check(t, err)
	d = d.Track(old, list).Replace(old, model.Value{})
	d, reference := d.Create(row.Collection, list.With(model.Path{"name"}, model.Text("new-ca")))
	r := commit(t, a, d.Set(settings, row.Path, reference), "")
	wantApplied(t, server, r)

	created := row.Collection + "/" + committed(t, server, settings).Get(row.Path...).Text()
	name := committed(t, server, created).Get("name").Text()
	if name != "new-ca" || !r.Live[created].Exists() || server.Body(old) != nil {
		t.Errorf("want %s in place of %s, got %v", created, old, r.Live)
	}
}

func TestRefusedCASummaryNamesTheFieldToFix(t *testing.T) {
	server, a := open(t, sim.Options{Scenario: "ad", Switches: sim.Switches{CASummary: true}})
	d := draft(t, a, "Nested groups=On")
	r := commit(t, a, d, "")
	wantRefused(t, server, r, sps.ErrRefused)
	if r.Field == nil || r.Field.Label != "CA certificate" {
		t.Fatalf("Field is %+v", r.Field)
	}
	wantText(t, r.Remarks()[0], "Give the CA certificate again")
	wantApplied(t, server, commit(t, a, edit(t, d, "CA certificate="+string(server.CAPEM())), ""))
}

func TestReadBackThatDiffers(t *testing.T) {
	server, a := open(t, sim.Options{})
	atCommit(server, sim.Fault{After: true, Then: func() { changeExpiry(t, server) }})
	r := commit(t, a, draft(t, a, "Password history=3"), "")
	if r.Outcome != appliance.Applied || len(r.Differences) != 1 || r.Differences[0].Label != "Expiry in days" {
		t.Errorf("got %+v", r)
	}
}
