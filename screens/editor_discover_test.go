package screens

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

func editorAddress(port int) string { return fmt.Sprint(servers.Host, ":", port) }

func editorOnLDAP(t *testing.T) *user {
	t.Helper()
	return rehearse(t, model.Admin, sim.Options{}).choose("Backend", "LDAP").misses("factory settings")
}

func (u *user) editorHas(dotted, want string) *user {
	u.Helper()
	got := u.draft().Document(settingsResource).Get(strings.Split("backend."+dotted, ".")...).Text()
	if got != want {
		u.Fatalf("the draft's %s is %q, want %q", dotted, got, want)
	}
	return u
}

func (u *user) editorIsOn(label string) *user {
	u.Helper()
	if !strings.Contains(u.focused(), label) {
		u.Fatalf("the cursor is not on %s:\n%s", label, u.screen())
	}
	return u
}

const editorCA = "encryption.server_certificate_check.server_certificate_ca"

func TestEditorDiscoveryIsOneEdit(t *testing.T) {
	u := editorOnLDAP(t).to("Server 1").sees("find settings").press("ctrl+d").sees("address first")
	demo := u.server.Demo()
	before := u.write(editorAddress(demo.POSIX.Port)).draft().Document(settingsResource)
	u.press("ctrl+d y").sees("Found an LDAP directory", "STARTTLS").editorIsOn("Bind name").
		editorHas("schema.selection", "posix").editorHas("encryption.selection", "starttls").
		editorHas("servers.0.port", strconv.Itoa(demo.POSIX.Port)).editorHas("user_base_dn", demo.POSIX.BaseDN).
		editorHas(editorCA, string(demo.DirectoryCAPEM))
	if after := u.press("ctrl+z").draft().Document(settingsResource); !after.Equal(before) {
		t.Errorf("one undo leaves %s", after)
	}
}

func TestEditorTrustsACAOnlyOnAYes(t *testing.T) {
	u := editorOnLDAP(t)
	u.fill("Server 1", editorAddress(u.server.Demo().AD.TLSPort)).
		press("enter").sees("the server itself").press("esc").editorHas("user_base_dn", "").
		press("enter enter").editorHas("user_base_dn", "dc=example,dc=com").editorHas(editorCA, "").
		editorIsOn("CA certificate")
}

func TestEditorDiscoveryKeepsWhatWasEntered(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory()
	demo := u.server.Demo()
	u.to("Add server").press("enter").write(fmt.Sprint("dc2.localhost:", demo.AD.Port)).press("ctrl+d").
		misses("Trust this CA").sees("now STARTTLS", "The other servers were not tried").press("enter").
		editorHas("servers.0.port", strconv.Itoa(demo.AD.TLSPort)).
		editorHas("servers.1.port", strconv.Itoa(demo.AD.Port)).
		editorHas("user_base_dn", demo.AD.UserBaseDN).editorHas("group_base_dn", demo.AD.GroupBaseDN)
}

func TestEditorSaysWhenItReplacesABase(t *testing.T) {
	u := editorOnLDAP(t).fill("User base DN", "ou=People,dc=old")
	u.fill("Server 1", editorAddress(u.server.Demo().AD.TLSPort)).press("ctrl+d y").
		sees("ou=People,dc=old is not in this directory").editorHas("user_base_dn", "dc=example,dc=com")
}

func TestEditorGoesOnWhenNoDirectoryAnswers(t *testing.T) {
	editorOnLDAP(t).fill("Server 1", "dc1.example.com").press("enter").sees("No directory answered", "not on loopback").
		press("enter enter").editorIsOn("Port").editorHas("encryption.selection", "ssl")
}

func TestEditorDiscoveryCanBeCancelled(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	u := editorOnLDAP(t).fill("Server 1", silent.Addr().String())
	u.hurried = true
	u.press("ctrl+d").sees("Looking for the directory").press("esc").patient().
		misses("Looking for", "No directory").editorHas("servers.0.host.value", silent.Addr().String())
}

func TestEditorFetchesACAOnlyOnAYes(t *testing.T) {
	root := certtest.Issue("Hidden CA", certtest.NewKey(), nil)
	var requests atomic.Int32
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		_, _ = w.Write(root.Cert.Raw)
	}))
	defer web.Close()
	running, err := servers.Start(root.IssueNaming(servers.Host, false, web.URL+"/ca.crt").Alone(), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer running.Close()

	u := editorOnLDAP(t).fill("Server 1", editorAddress(running.AD.TLSPort)).
		press("ctrl+d").sees("Fetch the CA?", web.URL).press("enter").
		sees("It does not present its CA, Hidden CA.").press("enter").editorIsOn("CA certificate")
	if requests.Load() > 0 {
		t.Fatal("the CA was fetched after a no")
	}
	u.to("Server 1").press("ctrl+d y").sees("From "+web.URL, model.Fingerprint(root.Cert)[0]).editorHas(editorCA, "").
		press("y").editorHas(editorCA, root.CertPEM())
}

func TestEditorInventsNoTLSFieldsForAServerObject(t *testing.T) {
	u := later(t).press("a")
	port := u.server.Demo().POSIX.Port
	u.fill("Server 1", editorAddress(port)).press("ctrl+d").sees("not documented for this firmware")
	created := u.draft().Writes()[0].After
	for dotted, want := range map[string]string{
		"encryption":       `{"selection":"disabled"}`,
		"schema.selection": `"posix"`,
		"servers.0.port":   strconv.Itoa(port),
		"user_base_dn":     `"dc=example,dc=com"`,
	} {
		if got := created.Get(strings.Split(dotted, ".")...).String(); got != want {
			t.Errorf("%s is %s, want %s", dotted, got, want)
		}
	}
}

func TestEditorTakesAPortInAFreshAddress(t *testing.T) {
	const complaint = "This field takes the host alone."
	editorOnLDAP(t).fill("Server 1", "dc1.example.com:1636").misses(complaint).press("tab").sees(complaint)
}
