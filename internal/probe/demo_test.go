package probe_test

import (
	"encoding/pem"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestWhatIsDiscoveredOfTheDemoMakesWorkingSettings(t *testing.T) {
	server, err := sim.Start(sim.Options{Servers: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	demo, n := server.Demo(), probe.Network{LoopbackOnly: true}
	for _, c := range []struct {
		kind, encryption string
		directory        sim.Directory
		port             int
		want             probe.Rules
	}{
		{"ad", "ssl", demo.AD, demo.AD.TLSPort, probe.Rules{Found: true, MemberLists: true, Nested: true}},
		{"posix", "starttls", demo.POSIX, demo.POSIX.Port,
			probe.Rules{Found: true, NameAttribute: "uid", MemberLists: true,
				GroupTypes: [][2]string{{"groupOfNames", "member"}}}},
	} {
		t.Run(c.kind, func(t *testing.T) {
			d := probe.Discover(t.Context(), n, fmt.Sprint(demo.IP, ":", c.port))
			if !slices.Equal(d.Servers, []probe.Address{{Host: demo.Host, Port: c.port}}) ||
				d.Encryption != c.encryption ||
				d.AD != (c.kind == "ad") || d.BaseDN != c.directory.BaseDN || len(d.Chain) != 2 {
				t.Fatalf("got %+v", d)
			}
			trusting := func(ca []byte) model.Value {
				settings, err := model.ParseDocument("test", fmt.Appendf(nil, `{"method": {"selection": "passwd"},
					"backend": {"selection": "ldap", "schema": {"selection": %q},
					"servers": [{"host": {"selection": "fqdn", "value": %q}, "port": %d}],
					"encryption": {"selection": %q,
						"server_certificate_check": {"enabled": true, "server_certificate_ca": %q}},
					"bind_dn": %q, "user_base_dn": %q, "group_base_dn": %[7]q}}`,
					c.kind, d.Servers[0].Host, d.Servers[0].Port, d.Encryption, ca, c.directory.BindDN, d.BaseDN))
				if err != nil {
					t.Fatal(err)
				}
				return settings.With(model.Path{"backend", "bind_password"},
					model.Password(model.NewSecret(c.directory.BindPassword)))
			}
			settings := trusting(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: d.Chain[1].Raw}))

			got := probe.Survey(t.Context(), n, settings, "jsmith", []string{"auth-write", "it-staff"})
			c.want.Steps, c.want.Groups = got.Steps, got.Groups
			if !reflect.DeepEqual(got, c.want) || len(got.Groups) < 4 {
				t.Errorf("got %+v", got)
			}
			found, err := probe.FindGroups(t.Context(), n, settings,
				[]string{"SPS-Admins", "J Smith", "absent", "auth-view"})
			if err != nil || !slices.Equal(found.Names, []string{"SPS-Admins", "auth-view"}) {
				t.Errorf("got %q, %v", found, err)
			}
			got = probe.Survey(t.Context(), n, trusting(server.CAPEM()), "jsmith", nil)
			if got.Found {
				t.Errorf("another CA was good enough: %+v", got)
			}
		})
	}
}
