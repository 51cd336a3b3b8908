//go:build unix

package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

const (
	exampleAppliance = "sps.example.com"
	secondAccount    = "intern@example.com" // can read the demo's directory, and has no access to the appliance
	wouldLogIn       = "jsmith would log in, with write on AAA"
)

func passwordOf(user string) exchange { return exchange{"Password of " + user, sim.Password} }
func trustIt() exchange               { return exchange{"Trust it? [y/N]", "y"} }
func takeTheRisk() exchange           { return exchange{"type the appliance's name", "sps-demo"} }
func commitIt() exchange              { return exchange{"[y/N]", "y"} }

// setLive changes a field of the login settings behind spsauth's back. The path has dots, and the value is JSON.
func setLive(t *testing.T, server *sim.Server, path, value string) {
	t.Helper()
	keys := strings.Split(path, ".")
	check(t, server.Change(settingsPath, func(body map[string]any) {
		for _, key := range keys[:len(keys)-1] {
			body = body[key].(map[string]any)
		}
		var decoded any
		decoder := json.NewDecoder(strings.NewReader(value))
		decoder.UseNumber()
		check(t, decoder.Decode(&decoded))
		body[keys[len(keys)-1]] = decoded
	}))
}

func liveBody(t *testing.T, server *sim.Server, resource string) (body model.Value) {
	t.Helper()
	check(t, json.Unmarshal(server.Body(resource), &body))
	return body
}

func wantLive(t *testing.T, server *sim.Server, path, want string) {
	t.Helper()
	got := liveBody(t, server, settingsPath).Get(strings.Split(path, ".")...).Text()
	if strings.TrimSpace(got) != strings.TrimSpace(want) {
		t.Errorf("%s is %q, want %q", path, got, want)
	}
}

// keyByName returns the key of a collection's item, or "" if no item has the name.
func keyByName(t *testing.T, server *sim.Server, collection, name string) string {
	t.Helper()
	for _, key := range server.Keys(collection) {
		if liveBody(t, server, collection+"/"+key).Get("name").Text() == name {
			return key
		}
	}
	return ""
}

func wantOnlyReads(t *testing.T, server *sim.Server) {
	t.Helper()
	if slices.ContainsFunc(server.Requests(), func(r sim.Request) bool { return r.Method != http.MethodGet }) {
		t.Errorf("the appliance was sent more than GET: %v", server.Requests())
	}
}

// wantLogin logs in without spsauth, and wants that to work or to be refused.
func wantLogin(t *testing.T, server *sim.Server, user, password string, works bool) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL()+"/api/authentication", nil)
	check(t, err)
	request.SetBasicAuth(user, password)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(server.CAPEM())
	transport := &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}
	response, err := transport.RoundTrip(request)
	check(t, err)
	defer response.Body.Close()
	if (response.StatusCode == http.StatusOK) != works {
		t.Errorf("the login of %s gets %s", user, response.Status)
	}
}

// certificateOfJSmith is a certificate and its key, from the server's staff-ca.
func certificateOfJSmith(server *sim.Server) string {
	certificate, key := server.ClientCertificate("jsmith")
	return string(certificate) + string(key)
}

// movablePort is a loopback port that passes connections on to another, which can change.
type movablePort struct {
	port   int
	target atomic.Int64
}

func newMovablePort(t *testing.T, target int) *movablePort {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	m := &movablePort{port: listener.Addr().(*net.TCPAddr).Port}
	m.moveTo(target)
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go m.pass(client)
		}
	}()
	return m
}

func (m *movablePort) moveTo(port int) { m.target.Store(int64(port)) }

func (m *movablePort) pass(client net.Conn) {
	defer client.Close()
	server, err := net.Dial("tcp", fmt.Sprintf("127.0.0.1:%d", m.target.Load()))
	if err != nil {
		return // The client sees the connection close.
	}
	go func() {
		defer server.Close()
		_, _ = io.Copy(server, client)
	}()
	_, _ = io.Copy(client, server)
}
