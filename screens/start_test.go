package screens

import (
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

const (
	loginRoute    = "/api/authentication"
	settingsRoute = "/api/configuration/aaa/settings"
)

// onlyAnswers keeps every request but those for some routes waiting, until release is called. It records
// the ones that it lets through.
func onlyAnswers(t *testing.T, server *sim.Server, routes ...string) (answered func() []string, release func()) {
	var mu sync.Mutex
	var seen []string
	released := make(chan struct{})
	server.Intercept(func(r sim.Request) sim.Fault {
		if !slices.Contains(routes, r.Path) {
			<-released
		}
		mu.Lock()
		defer mu.Unlock()
		seen = append(seen, r.Path)
		return sim.Fault{}
	})
	release = sync.OnceFunc(func() { close(released) })
	t.Cleanup(release)
	return func() []string {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(seen)
	}, release
}

func (u *user) untilConnected() *user { return u.until(func() bool { return u.rooms != nil }) }

func TestTheFormNeedsOnlyTheLoginAndTheSettings(t *testing.T) {
	for _, account := range []string{model.Admin, "auditor"} {
		server := simulate(t, sim.Options{})
		answered, release := onlyAnswers(t, server, loginRoute, settingsRoute)
		options := as(account, server)
		options.ConfigDir, options.StateDir = t.TempDir(), t.TempDir()

		u := hurry(t, server, options).untilConnected()
		u.sees("Password history 10", account+"@127.0.0.1").misses("SPS 6", "read-only")
		if !slices.Equal(answered(), []string{loginRoute, settingsRoute}) {
			t.Errorf("%s: before the form came %v", account, answered())
		}
		release()
		u.patient().sees(account+"@sps-demo.example.com", "SPS 6.2.0")
	}
}

func TestATypedLoginListsTheMethodsOnTheSameConnection(t *testing.T) {
	server := simulate(t, sim.Options{})
	options := as(model.Admin, server)
	options.Password = model.Secret{}
	onlyAnswers(t, server, loginRoute+"/login_methods", loginRoute, settingsRoute)
	hurry(t, server, options).enters(sim.Password).untilConnected().sees("Password history")
	if server.Connections() != 1 {
		t.Errorf("%d connections for %v", server.Connections(), server.Requests())
	}
}

func TestTypingGoesOnWhileTheRestArrives(t *testing.T) {
	server := simulate(t, sim.Options{})
	_, release := onlyAnswers(t, server, loginRoute, settingsRoute)
	u := hurry(t, server, as(model.Admin, server)).untilConnected()
	u.choose("Method", "RADIUS").fill("Server 1", "r.example.com").to("Shared secret").write("first")
	release()
	u.patient().write("second").commit().holds(`{"require_commitlog":false,"backend":` + rulesOff + `,
		"method":{"selection":"radius","servers":[
		{"address":{"selection":"fqdn","value":"r.example.com"},"port":1812,"shared_secret":"firstsecond"}]}}`)
}

func TestAnEarlyReviewWaitsForTheAppliancesRoles(t *testing.T) {
	server := simulate(t, sim.Options{Roles: []string{"managed-host"}})
	_, release := onlyAnswers(t, server, loginRoute, settingsRoute)
	u := hurry(t, server, as(model.Admin, server)).untilConnected()
	u.fill("Password history", "3").press("ctrl+s").sees("Please wait")
	release()
	u.patient().sees("Review", "10 → 3", "central")
}

func TestNothingIsReviewedOnAnApplianceThatGivesNoName(t *testing.T) {
	server := simulate(t, sim.Options{})
	server.Intercept(func(r sim.Request) sim.Fault {
		if r.Path == "/api/info" {
			return sim.Fault{Kind: sim.Fail}
		}
		return sim.Fault{}
	})
	u := launch(t, server, as(model.Admin, server)).sees("name and firmware could not be read")
	u.fill("Password history", "3").press("ctrl+s").sees("internal error").misses("10 → 3")
	server.Intercept(nil)
	u.press("ctrl+s").sees("10 → 3", "admin@sps-demo")
}

func TestKeysTypedAheadReachTheReview(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := hurry(t, server, as(model.Admin, server)).press("right tab tab").write("r.example.com")
	u.press("tab tab").write("s").press("ctrl+s u").patient().sees("Review").misses("Undone unless")
}

func TestAnAccountThatOnlyReadsIsToldAtOnce(t *testing.T) {
	const byACLs = "going by the ACLs"
	for name, c := range map[string]struct {
		switches sim.Switches
		evidence string
	}{
		"without user_info": {sim.Switches{}, byACLs},
		"with user_info":    {sim.Switches{UserInfo: true}, "going by the appliance's list"},
		"with a coarse one": {sim.Switches{UserInfoCoarse: true}, byACLs},
	} {
		t.Run(name, func(t *testing.T) {
			server := simulate(t, sim.Options{Switches: c.switches})
			launch(t, server, as("operator", server)).misses("read-only")

			u := launch(t, server, as("auditor", server)).sees("read-only").to("Password history").write("3")
			u.sees("auditor can read these settings but not change them", c.evidence).press("enter")
			u.sees("read-only", "Password history 10").write("3").press("e").misses("read-only")
			u.fill("Password history", "3").commit().sees("auditor can read these settings but not change them")
			u.misses("/api", "403")
		})
	}
}

func TestNothingIsSaidWhereThePermissionIsNotKnown(t *testing.T) {
	server := simulate(t, sim.Options{})
	server.Intercept(func(r sim.Request) sim.Fault {
		if r.Method == http.MethodGet && strings.HasSuffix(r.Path, "/acls") {
			return sim.Fault{Kind: sim.Deny}
		}
		return sim.Fault{}
	})
	launch(t, server, as("auditor", server)).sees("no changes").misses("read-only")
}

func TestReadOnlyModeCannotBeOverridden(t *testing.T) {
	server := simulate(t, sim.Options{})
	options := as("auditor", server)
	options.Profile.ReadOnly = true
	launch(t, server, options).to("Password history").write("3").sees("Read-only mode").misses("Edit anyway")
}

func TestTheOnlyProfileStartsAtThePassword(t *testing.T) {
	server := simulate(t, sim.Options{})
	saved := func(passwordFile string) Options {
		folder := t.TempDir()
		profile := as(model.Admin, server).Profile
		profile.Name = "lab"
		profile.PasswordFile = passwordFile
		if err := (store.Store{ConfigDir: folder}).AddProfile(profile, false); err != nil {
			t.Fatal(err)
		}
		return Options{ConfigDir: folder}
	}
	withPassword := saved(file(t, []byte(sim.Password)))

	other := simulate(t, sim.Options{})
	for label, text := range map[string]string{"Address": other.URL(), "User": "operator"} {
		u := launch(t, server, withPassword).fill(label, text)
		u.to("User").press("enter enter").sees("Enter the password")
	}
	if server.Connections()+other.Connections() > 0 {
		t.Fatal("the profile's password was tried for another address or user")
	}
	launch(t, server, withPassword).press("enter").sees("lab: admin@sps-demo")
	launch(t, server, saved("")).enters(sim.Password).sees("lab: admin@sps-demo")
}
