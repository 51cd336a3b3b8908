package compat_test

import (
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const settings = model.SettingsResource

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, options sim.Options) *sim.Server {
	t.Helper()
	server, err := sim.Start(options)
	check(t, err)
	t.Cleanup(server.Close)
	return server
}

func connect(t *testing.T, server *sim.Server, user string) *appliance.Appliance {
	t.Helper()
	target := appliance.Target{User: user, Config: sps.Config{Address: server.URL(), Fingerprint: server.Fingerprint()}}
	a, err := appliance.Connect(t.Context(), target, model.NewSecret(sim.Password))
	check(t, err)
	t.Cleanup(a.Close)
	return a
}

// open starts a simulator and logs in to it as admin.
func open(t *testing.T, options sim.Options) (*sim.Server, *appliance.Appliance) {
	t.Helper()
	server := start(t, options)
	return server, connect(t, server, model.Admin)
}
