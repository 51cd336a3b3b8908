package workflow_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// fleet is several simulators, and a person who types one password at every prompt and trusts any certificate.
type fleet struct {
	*fixture
	members     []*fixture
	connections []workflow.Connection
	typed       string
}

// startFleet starts a simulator for each password, to be logged in to as admin.
func startFleet(t *testing.T, passwords ...string) *fleet {
	f := &fleet{fixture: start(t, sim.Options{})}
	for i, password := range passwords {
		server, err := sim.Start(sim.Options{})
		f.check(err)
		t.Cleanup(server.Close)
		member := &fixture{T: t, server: server}
		c := member.as(model.Admin)
		c.Profile.Name = string(rune('a' + i))
		c.Password = model.NewSecret(password)
		f.members = append(f.members, member)
		f.connections = append(f.connections, c)
	}
	return f
}

func (*fleet) Tell(workflow.Notice) {}

func (f *fleet) Ask(_ context.Context, q workflow.Question) workflow.Answer {
	return workflow.Answer{Secret: model.NewSecret(f.typed), Choice: slices.Index(q.Options, "Yes")}
}

// connect wants so many logins at each simulator, and returns the error of each flow.
func (f *fleet) connect(ctx context.Context, logins ...int) []error {
	f.Helper()
	errs := make([]error, len(f.connections))
	var working sync.WaitGroup
	for i, flow := range f.env.ConnectAll(f.connections) {
		working.Go(func() {
			var session *workflow.Session
			if session, errs[i] = workflow.Run(ctx, flow, f); errs[i] == nil {
				session.Close()
			}
		})
	}
	working.Wait()
	for i, member := range f.members {
		want(f.fixture, "logins at "+f.connections[i].Profile.Name, member.logins(), logins[i])
	}
	return errs
}

func TestASharedPasswordIsRefusedOnceWhereverItComesFrom(t *testing.T) {
	f := startFleet(t, "wrong", "", "", "", "wrong")
	f.variables["SHARED"] = "wrong"
	f.typed = "wrong"
	f.connections[1].Profile.PasswordEnv = "SHARED"
	f.connections[2].Profile.PasswordFile = f.file([]byte("wrong\n"))
	f.connections[4].Profile.User = "ADMIN"
	errs := f.connect(t.Context(), 1, 0, 0, 0, 0)
	want(f.fixture, "a was refused", errors.Is(errs[0], sps.ErrBadCredentials), true)
	for _, err := range errs[1:] {
		f.wantError(err, "no login was tried, because a refused the same user and password")
		want(f.fixture, "shows the password", strings.Contains(workflow.Sentences(err), "wrong"), false)
	}
}

func TestARefusalDoesNotStopOtherCredentials(t *testing.T) {
	f := startFleet(t, "wrong", sim.Password, "wrong", sim.Password, "wrong")
	f.connections[4].Profile.User = "operator"
	errs := f.connect(t.Context(), 1, 1, 0, 1, 1)
	f.check(errors.Join(errs[1], errs[3]))
}

func TestASharedCertificateIsRefusedOnce(t *testing.T) {
	f := startFleet(t, "", "")
	certificate, key := f.server.ClientCertificate("operator")
	for i := range f.connections {
		f.connections[i].Profile.ClientCert = f.file(slices.Concat(certificate, key))
	}
	f.wantError(f.connect(t.Context(), 1, 0)[1], "a refused the same client certificate")
}

func TestAnApplianceThatGivesNoVerdictPassesTheTurnOn(t *testing.T) {
	for password, last := range map[string]int{sim.Password: 1, "wrong": 0} {
		t.Run(password, func(t *testing.T) {
			f := startFleet(t, password, password, password, password, password)
			f.members[0].server.Intercept(func(sim.Request) sim.Fault { return sim.Fault{Kind: sim.Drop} })
			f.connections[1].Profile.Fingerprint = f.server.Fingerprint()
			f.connections[2].Profile.URL = "not an address"
			errs := f.connect(t.Context(), 1, 0, 0, 1, last)
			want(f.fixture, "the last is logged in", errs[4] == nil, password == sim.Password)
		})
	}
}

func TestAnUnreachableFirstApplianceStopsNoOther(t *testing.T) {
	f := startFleet(t, sim.Password, sim.Password, sim.Password)
	f.members[0].server.Close()
	errs := f.connect(t.Context(), 0, 1, 1)
	want(f.fixture, "a is unreachable", errors.Is(errs[0], sps.ErrUnreachable), true)
	f.check(errors.Join(errs[1:]...))
}

func TestAnAcceptedPasswordGoesToTheRestAtOnce(t *testing.T) {
	f := startFleet(t, sim.Password, sim.Password, sim.Password)
	var arrived sync.WaitGroup
	for _, member := range f.members[1:] {
		arrived.Add(1)
		member.server.Intercept(func(r sim.Request) sim.Fault {
			if r.Path == "/api/authentication" {
				arrived.Done()
				arrived.Wait()
			}
			return sim.Fault{}
		})
	}
	f.check(errors.Join(f.connect(t.Context(), 1, 1, 1)...))
	for _, member := range f.members {
		want(f.fixture, "connections", member.server.Connections(), 1)
	}
}

func TestAFleetAsksAboutUnknownCertificates(t *testing.T) {
	f := startFleet(t, sim.Password, sim.Password)
	for i := range f.connections {
		f.connections[i].Profile.Fingerprint = ""
	}
	f.check(errors.Join(f.connect(t.Context(), 1, 1)...))
}

func TestCancellingEndsTheWaitForTheFirstLogin(t *testing.T) {
	f := startFleet(t, sim.Password, sim.Password)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	f.members[0].server.Intercept(func(sim.Request) sim.Fault { return sim.Fault{Kind: sim.Hang, Then: cancel} })
	for _, err := range f.connect(ctx, 1, 0) {
		want(f.fixture, "cancelled", errors.Is(err, context.Canceled), true)
	}
}
