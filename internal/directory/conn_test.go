package directory_test

import (
	"errors"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func problemOf(t *testing.T, err error) *directory.Problem {
	t.Helper()
	problem, ok := errors.AsType[*directory.Problem](err)
	if !ok {
		t.Fatalf("got %v, want a Problem", err)
	}
	return problem
}

// demoAD starts the demo's Active Directory, and returns settings that verify it and bind to it.
func demoAD(t *testing.T) (directory.Settings, sim.Demo) {
	t.Helper()
	server, err := sim.Start(sim.Options{Servers: true})
	check(t, err)
	t.Cleanup(server.Close)
	demo := server.Demo()
	return directory.Settings{
		Servers: []directory.Endpoint{{Host: demo.Host, Port: strconv.Itoa(demo.AD.Port)}},
		Security: directory.Security{
			Encryption: directory.StartTLS,
			Verify:     true,
			CAs:        model.Certificates(model.Text(string(demo.DirectoryCAPEM))),
		},
		Account:   directory.Account{Name: demo.AD.BindDN, Password: model.NewSecret(demo.AD.BindPassword)},
		UserBase:  demo.AD.UserBaseDN,
		GroupBase: demo.AD.GroupBaseDN,
		Schema:    directory.Schema{ActiveDirectory: true, MemberLists: true, Nested: true},
	}, demo
}

// encrypt connects to the first server, and returns the error of encrypting.
func encrypt(t *testing.T, settings directory.Settings) (*directory.Conn, error) {
	t.Helper()
	n := directory.Network{LoopbackOnly: true}
	addresses, err := n.Resolve(t.Context(), settings.Servers[0].Host)
	check(t, err)
	conn, err := settings.Connect(t.Context(), n, settings.Servers[0], addresses)
	check(t, err)
	_, err = conn.Encrypt(time.Now())
	return conn, err
}

func TestFromConnectingToAUsersGroupsAndPassword(t *testing.T) {
	settings, _ := demoAD(t)
	conn, err := encrypt(t, settings)
	check(t, err)
	_, err = conn.Bind()
	check(t, err)
	user, _, err := conn.FindUser(settings.Schema, "jsmith")
	check(t, err)
	membership, err := conn.GroupsOf(settings.Schema, user)
	check(t, err)
	want := []string{"auth-write", "Domain Users", "it-staff", "policies-view", "sps-admins"}
	if !slices.Equal(directory.NamesOf(membership.Groups), want) {
		t.Errorf("got %v, want %v", membership.Groups, want)
	}
	_, err = conn.CheckPassword(user, model.NewSecret(sim.Password), nil)
	check(t, err)
	_, err = conn.CheckPassword(user, model.NewSecret("wrong"), nil)
	problem := problemOf(t, err)
	if !problem.Refused || problem.Unanswered {
		t.Errorf("a wrong password gives %#v", problem)
	}
}

func TestAnUntrustedServerIsToldFromAMissingCA(t *testing.T) {
	settings, demo := demoAD(t)
	settings.Security.CAs = model.Certificates(model.Text(string(demo.StaffCAPEM)))
	_, err := encrypt(t, settings)
	untrusted := problemOf(t, err)
	if !untrusted.Unanswered || untrusted.NotTried {
		t.Errorf("another CA gives %#v", untrusted)
	}

	settings.Security.CAs = nil
	_, err = encrypt(t, settings)
	unknown := problemOf(t, err)
	if !unknown.NotTried || unknown.Unanswered {
		t.Errorf("no CA gives %#v", unknown)
	}
}
