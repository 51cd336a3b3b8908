package appliance_test

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// failAt gives a fault to the requests for some resources. A name that ends in a slash means all below it.
func failAt(server *sim.Server, kind sim.FaultKind, resources ...string) {
	server.Intercept(func(r sim.Request) sim.Fault {
		asked := strings.TrimPrefix(r.Path, "/api/configuration/")
		for _, resource := range resources {
			if asked == resource || strings.HasSuffix(resource, "/") && strings.HasPrefix(asked, resource) {
				return sim.Fault{Kind: kind}
			}
		}
		return sim.Fault{}
	})
}

func readEverything(t *testing.T, a *appliance.Appliance) appliance.Everything {
	t.Helper()
	all, err := a.ReadEverything(t.Context())
	check(t, err)
	return all
}

func TestEverythingIsReadOnce(t *testing.T) {
	for _, scenario := range sim.Scenarios() {
		t.Run(scenario, func(t *testing.T) {
			server, a := open(t, sim.Options{Scenario: scenario, Accounts: 3})
			check(t, server.Plant("aaa/extra", []byte(`{"on": true}`), nil))
			all := readEverything(t, a)

			want := []string{settings, "aaa/extra"}
			collections := []string{model.GroupsCollection, model.UsersCollection, model.TrustedCACollection}
			if scenario == "v8" {
				want = append(want, "aaa/saml2", "management/accounting")
				collections = append([]string{model.LDAPServersCollection}, collections...)
				collections = slices.Insert(collections, 3, model.LoginMethodsCollection)
			}
			for _, collection := range collections {
				for _, key := range server.Keys(collection) {
					want = append(want, collection+"/"+key)
				}
			}
			slices.Sort(want)
			got := slices.Sorted(slices.Values(all.Draft.Resources()))
			if !slices.Equal(got, want) || !slices.Equal(all.Draft.Collections(), collections) {
				t.Errorf("tracks %v of %v, want %v of %v", got, all.Draft.Collections(), want, collections)
			}
			if len(all.Unread) > 0 || len(all.Draft.Writes()) > 0 || all.HasObjects != (scenario == "v8") {
				t.Errorf("unread %v, writes %v, objects %t", all.Unread, all.Draft.Writes(), all.HasObjects)
			}
			if !all.ACLs.Exists() || len(a.Situation().ACLs) == 0 || a.Firmware() == "" {
				t.Errorf("ACLs %v, remembered %v, firmware %q", all.ACLs, a.Situation().ACLs, a.Firmware())
			}

			edited := all.Draft
			for _, resource := range got {
				if resource != settings {
					edited = edited.Replace(resource, model.Value{})
				}
			}
			before := len(server.Requests())
			_, err := a.Complete(t.Context(), edited)
			check(t, err)
			if len(server.Requests()) > before {
				t.Errorf("Complete asked for %v", server.Requests()[before:])
			}
			seen := map[sim.Request]bool{}
			for _, request := range server.Requests() {
				if seen[request] {
					t.Errorf("%v was sent twice", request)
				}
				seen[request] = true
			}
			if server.Connections() > 4 {
				t.Errorf("%d connections were opened", server.Connections())
			}
		})
	}
}

func TestEverythingNamesWhatIsRefused(t *testing.T) {
	const accounting = "management/accounting"
	for _, c := range []struct {
		scenario        string
		refused, unread []string
	}{
		{"fresh", []string{accounting}, nil},
		{"v8", []string{accounting}, []string{accounting}},
		{"fresh", []string{"aaa/acls"}, []string{"aaa/acls"}},
		{"fresh", []string{model.UsersCollection + "/"}, []string{model.UsersCollection}},
		{"x509", []string{"policies/"}, []string{model.TrustedCACollection}},
		{"v8", []string{model.LoginMethodsCollection}, []string{model.LoginMethodsCollection}},
		{"fresh", []string{"aaa", model.LoginMethodsCollection}, []string{"aaa"}},
	} {
		t.Run(c.scenario+" "+c.refused[0], func(t *testing.T) {
			server, a := open(t, sim.Options{Scenario: c.scenario})
			failAt(server, sim.Deny, c.refused...)
			all := readEverything(t, a)
			if !slices.Equal(all.Unread, c.unread) || !all.Draft.Live(settings).Exists() {
				t.Errorf("unread %v, want %v and the settings", all.Unread, c.unread)
			}
			for _, unread := range all.Unread {
				if slices.Contains(all.Draft.Collections(), unread) || all.Draft.Live(unread).Exists() {
					t.Errorf("%s is tracked", unread)
				}
			}
		})
	}
}

func TestOneRefusedObjectLeavesItsCollectionUnread(t *testing.T) {
	server, a := open(t, sim.Options{Accounts: 3})
	keys := server.Keys(model.UsersCollection)
	failAt(server, sim.Deny, model.UsersCollection+"/"+keys[1])
	all := readEverything(t, a)
	tracksAnother := all.Draft.Live(model.UsersCollection + "/" + keys[0]).Exists()
	if !slices.Equal(all.Unread, []string{model.UsersCollection}) || tracksAnother {
		t.Errorf("unread %v, tracked %v", all.Unread, all.Draft.Resources())
	}
}

func TestEverythingFails(t *testing.T) {
	server, a := open(t, sim.Options{Scenario: "x509"})
	failAt(server, sim.Deny, "aaa", "aaa/")
	if _, err := a.ReadEverything(t.Context()); !errors.Is(err, sps.ErrForbidden) {
		t.Errorf("with all of aaa refused: %v", err)
	}
	for _, resource := range []string{"/api/info", "aaa", "aaa/acls", model.GroupsCollection + "/", "policies/"} {
		failAt(server, sim.Fail, resource)
		if _, err := a.ReadEverything(t.Context()); err == nil {
			t.Errorf("a failure at %s is no error", resource)
		}
	}
}

func TestEverythingReportsProgress(t *testing.T) {
	server, a := open(t, sim.Options{Accounts: 30})
	var mu sync.Mutex
	var counts []int
	a.ReportReading(func(collection string, done, _ int) {
		mu.Lock()
		defer mu.Unlock()
		if collection == model.UsersCollection {
			counts = append(counts, done)
		}
	})
	readEverything(t, a)
	users := len(server.Keys(model.UsersCollection))
	if len(counts) != users || !slices.IsSorted(counts) || counts[users-1] != users {
		t.Errorf("for %d users it reported %v", users, counts)
	}
}
