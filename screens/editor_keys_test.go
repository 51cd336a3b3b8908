package screens

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// editorTally counts what a user does. It has no way to reach a field but by counted keys.
type editorTally struct {
	u            *user
	keys, values int
}

func (c *editorTally) press(names string) *editorTally {
	c.u.Helper()
	c.keys += len(strings.Fields(names))
	c.u.press(names)
	return c
}

func (c *editorTally) write(value string) *editorTally {
	c.u.Helper()
	c.values++
	c.u.write(value)
	return c
}

func (c *editorTally) sees(texts ...string) *editorTally {
	c.u.Helper()
	c.u.sees(texts...)
	return c
}

func TestEditorSwitchesToActiveDirectoryInFewKeys(t *testing.T) {
	const mostKeys, mostValues = 16, 5
	u := rehearse(t, model.Admin, sim.Options{}).sees("factory settings")
	demo := u.server.Demo()
	fingerprint := model.Fingerprint(model.Certificates(model.Text(string(demo.DirectoryCAPEM)))[0])

	c := &editorTally{u: u}
	c.press("tab right tab tab").write(fmt.Sprint(demo.Host, ":", demo.AD.TLSPort)).
		press("enter").sees("Trust this CA?", fingerprint[0], fingerprint[1]).press("y").
		write(demo.AD.BindDN).press("enter").write(demo.AD.BindPassword)
	c.press("ctrl+s c").sees("Commit").press("y").sees("It is undone in").
		press("ctrl+u").write("jsmith").press("enter").write(sim.Password).press("enter")

	t.Logf("%d keys and %d typed values", c.keys, c.values)
	if c.keys > mostKeys || c.values > mostValues {
		t.Errorf("that is more than %d keys or %d values", mostKeys, mostValues)
	}
	u.sees("Confirmed").committed(1).holds(`{"require_commitlog":false,"method":{"selection":"passwd"},
		"backend":{"selection":"ldap",
		"servers":[{"host":{"selection":"fqdn","value":"localhost"},"port":` + strconv.Itoa(demo.AD.TLSPort) + `}],
		"bind_dn":"` + demo.AD.BindDN + `","bind_password":"` + demo.AD.BindPassword + `",
		"user_base_dn":"dc=example,dc=com","group_base_dn":"dc=example,dc=com",
		"encryption":{"selection":"ssl","client_authentication":{"enabled":false},
		"server_certificate_check":{"enabled":true,"server_certificate_ca":"PEM"}},
		"schema":{"selection":"ad","user_dn_in_groups":[],"membership_check":{"enabled":true,"nested_groups":false},
		"memberof_check":{"enabled":true,"memberof_user_attribute":"memberOf"}}}}`)
	u.logsIn("jsmith", sim.Password, true)
}
