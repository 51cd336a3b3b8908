package workflow_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestTheReviewWarnsOfAStrictHostCheckWithTheNameInTheCN(t *testing.T) {
	for nameField, warns := range map[string]bool{"commonName": true, "userid": false} {
		t.Run(nameField, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: "x509"})
			session, change := f.open(model.Admin)
			list := f.listCalled("partner-ca")
			f.check(f.server.Change(list, func(body map[string]any) { body["strict_hostcheck"] = true }))
			key := strings.TrimPrefix(list, model.TrustedCACollection+"/")
			review := must(f, session.Prepare(edited(change,
				edit{"method.trusted_ca", model.Reference(model.TrustedCACollection, key)},
				edit{"method.username_attribute", model.Text(nameField)})))
			want(f, "warns", strings.Contains(fmt.Sprint(review.Findings()), "strict host check on"), warns)
		})
	}
}
