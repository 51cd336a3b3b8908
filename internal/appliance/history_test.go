package appliance_test

import (
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

func TestFindUnconfirmed(t *testing.T) {
	const here, behindTheSameTunnel = "sps-demo.example.com", "other.example.com"
	applied := func(name, confirmation string) store.Entry {
		return store.Entry{Appliance: name, Outcome: string(appliance.Applied), Confirmation: confirmation}
	}
	pending := applied(here, appliance.Pending)
	failedWayBack := []store.Entry{
		pending,
		{Appliance: here, Outcome: string(appliance.Unknown), Reverts: 1},
		{Appliance: here, Outcome: string(appliance.NotApplied)},
	}
	for name, c := range map[string]struct {
		oldestFirst []store.Entry
		found       bool
		requests    int
	}{
		"no history":                 {nil, false, 0},
		"overtaken":                  {[]store.Entry{pending, applied(here, "")}, false, 0},
		"after a failed way back":    {failedWayBack, true, 1},
		"another appliance's":        {[]store.Entry{applied(behindTheSameTunnel, appliance.Pending)}, false, 1},
		"before another appliance's": {[]store.Entry{pending, applied(behindTheSameTunnel, "")}, true, 1},
	} {
		server := start(t, sim.Options{})
		target := targetOf(server, model.Admin)
		target.Store.StateDir = t.TempDir()
		for _, entry := range c.oldestFirst {
			entry.Origin = server.URL()
			_, err := target.Store.Record(entry)
			check(t, err)
		}
		a := connect(t, target)
		before := len(server.Requests())
		entry, found := a.FindUnconfirmed(t.Context(), target.Store.Index())
		requests := len(server.Requests()) - before
		if found != c.found || found && entry.Number != 1 || requests != c.requests {
			t.Errorf("%s: found %v, entry %d, with %d requests", name, found, entry.Number, requests)
		}
	}
}
