package setup_test

import (
	"slices"
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/setup"
)

func TestTheSummaryPutsThePersonFirstAndHidesNoProblem(t *testing.T) {
	page := setup.Page{Checked: []probe.Step{
		{Server: "dc1:636", Name: "Connect", Status: probe.Pass},
		{Server: "dc1:636", Name: "TLS", Status: probe.Warning, Detail: "It expires soon."},
		{Server: "dc1:636", Name: "User", Status: probe.Pass, Detail: "Found."},
		{Server: "dc1:636", Name: "Password", Status: probe.Pass, Detail: "Accepted."},
		{Server: "dc2:636", Name: "Connect", Status: probe.Pass},
		{Server: "dc2:636", Name: "User", Status: probe.Failure, Detail: "Not found."},
	}}
	want := []probe.Step{
		{Name: "User", Status: probe.Failure, Detail: "dc2:636: Not found."},
		{Name: "Password", Status: probe.Pass, Detail: "Accepted."},
		{Name: "TLS", Status: probe.Warning, Detail: "dc1:636: It expires soon."},
		{Name: "Other steps", Status: probe.Pass, Detail: "2 passed."},
	}
	if got := page.Summary(); !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
