package appliance_test

import (
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestBrowseReadsEachResourceOnce(t *testing.T) {
	t.Parallel()
	const users = 5
	for itemBodies, want := range map[bool]int{false: 1 + users, true: 1} {
		server, a := open(t, sim.Options{Switches: sim.Switches{ItemBodies: itemBodies}})
		skip := len(server.Requests())
		doc, items, err := a.Browse(t.Context(), model.UsersCollection)
		check(t, err)
		if doc.Exists() || len(items) != users || items[0].Document.Name() == "" {
			t.Errorf("got %v and %v", doc, items)
		}
		requests := server.Requests()[skip:]
		if len(requests) != want {
			t.Errorf("want %d requests, got %v", want, requests)
		}
	}
}
