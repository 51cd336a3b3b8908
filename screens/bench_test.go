package screens

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// editLargestForm opens RADIUS over a POSIX directory with mutual TLS, with that many servers of each
// kind. It keeps no draft on disk: that is done in the background, and no key waits for it.
func editLargestForm(b *testing.B, servers int) *user {
	type object = map[string]any
	server := simulate(b, sim.Options{Scenario: "ad"})
	u := launch(b, server, as(model.Admin, server)).meddle(func(settings object) {
		backend := settings["backend"].(object)
		backend["bind_dn"] = "cn=sps,dc=example,dc=com"
		var radius, ldap []object
		for i := range servers {
			host := object{"selection": "fqdn", "value": fmt.Sprintf("host%d.example.com", i)}
			radius = append(radius, object{"address": host, "port": 1812, "shared_secret": fmt.Sprint("stored-", i)})
			ldap = append(ldap, object{"host": host, "port": 389})
		}
		settings["method"], backend["servers"] = object{"selection": "radius", "authentication_protocol": "pap", "servers": radius}, ldap
	})
	// The change of type also gives the review something to show.
	u = u.restart()
	u.nav.GoToField(settingsResource, model.Path{"backend", "schema", "selection"})
	u.choose("Directory type", "POSIX")
	u.nav.GoToField(settingsResource, model.Path{"backend", "schema", "user_dn_in_groups"})
	u.press("enter ctrl+u").write("groupOfNames").press("tab ctrl+u").write("member")
	u.nav.GoToField(settingsResource, model.Path{"backend", "bind_dn"})
	return u.sees("Bind name")
}

// BenchmarkKey measures a key with its redraw. At 140x40 the review is beside the form.
func BenchmarkKey(b *testing.B) {
	for _, size := range [][2]int{{80, 24}, {140, 40}} {
		for _, run := range []struct{ name, keys string }{{"type", "x backspace"}, {"tab", "tab shift+tab"}} {
			for _, servers := range []int{2, 20} {
				b.Run(fmt.Sprintf("%dx%d/%s/servers=%d", size[0], size[1], run.name, servers), func(b *testing.B) {
					u, keys := editLargestForm(b, servers).resize(size[0], size[1]), strings.Fields(run.keys)
					for i := 0; b.Loop(); i++ {
						u.press(keys[i%2])
					}
					b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/key")
				})
			}
		}
	}
}
