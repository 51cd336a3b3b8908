package settings

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"
	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// settingsReply returns a simulator's reply to a GET of the settings.
func settingsReply(options sim.Options) []byte {
	server := certtest.Must(sim.Start(options))
	defer server.Close()
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(server.CAPEM())
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}}
	defer client.CloseIdleConnections()
	request := certtest.Must(http.NewRequest(http.MethodGet, server.URL()+"/api/authentication", nil))
	request.SetBasicAuth(model.Admin, sim.Password)
	login, err := client.Do(request)
	certtest.Must(0, err)
	defer login.Body.Close()
	request = certtest.Must(http.NewRequest(http.MethodGet, server.URL()+"/api/configuration/"+settings, nil))
	request.AddCookie(login.Cookies()[0])
	reply, err := client.Do(request)
	certtest.Must(0, err)
	defer reply.Body.Close()
	return certtest.Must(io.ReadAll(reply.Body))
}

func wantNoChange(t rapid.TB, resource string, live model.Value, more ...[]byte) {
	t.Helper()
	for _, text := range append(more, YAML(resource, live), JSON(resource, live)) {
		draft, problems := ParseFile("-", text).Load(model.Draft{}.Track(resource, live), Options{Resource: resource})
		own := len(problems) - len(draft.Findings(resource, model.Situation{}))
		if !draft.Document(resource).Equal(live) || own != 0 {
			t.Fatalf("%s\nchanges %v\nproblems %v", text, draft.Changes(), problems)
		}
	}
}

func compileSchema() *jsonschema.Schema {
	compiler := jsonschema.NewCompiler()
	certtest.Must(0,
		compiler.AddResource("urn:settings", certtest.Must(jsonschema.UnmarshalJSON(bytes.NewReader(model.Schema())))))
	return compiler.MustCompile("urn:settings")
}

// checkSchema reads the file as an editor would, with none of our own code.
func checkSchema(schema *jsonschema.Schema, file []byte) error {
	var doc any
	certtest.Must(0, yaml.Unmarshal(file, &doc))
	return schema.Validate(certtest.Must(jsonschema.UnmarshalJSON(bytes.NewReader(certtest.Must(json.Marshal(doc))))))
}

func TestEverySimulatedApplianceRoundTrips(t *testing.T) {
	schema := compileSchema()
	for _, scenario := range sim.Scenarios() {
		for _, s := range sim.AllSwitches() {
			t.Run(scenario+"/"+s.Name, func(t *testing.T) {
				reply := settingsReply(sim.Options{Scenario: scenario, Switches: s.Switches})
				var envelope struct{ Body json.RawMessage }
				certtest.Must(0, json.Unmarshal(reply, &envelope))
				live := certtest.Must(model.ParseDocument(settings, envelope.Body))
				wantNoChange(t, settings, live, reply)
				if err := checkSchema(schema, YAML(settings, live)); err != nil && live.Get("method").Exists() {
					t.Error(err)
				}
			})
		}
	}
}

func arbitraryJSON(depth int) *rapid.Generator[any] {
	text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("aA1 \t\n:#-,'\"“”/\\\u00a0"))),
		rapid.SampledFrom([]string{
			"", "null", "No", "~", "12e45", "-20100", "007", "<<", "<name>", "key", "body", "meta", "error", "type",
			"env", "file", "keep", "name", "Name",
			"host", "value", "selection", "password", "method", strings.Repeat("long ", 300),
			encodePEM("CERTIFICATE", []byte("x")), encodePEM("PRIVATE KEY", []byte("x")),
		}))
	kinds := []*rapid.Generator[any]{
		text.AsAny(),
		rapid.SampledFrom([]any{
			nil, true, false, json.Number("1.50"), json.Number("-0"), json.Number("12e45"),
			json.Number("12345678901234567890"),
		}),
		rapid.Custom(func(t *rapid.T) any {
			collection := rapid.SampledFrom([]string{"passwords", "x509", "aaa/ldap_servers"}).Draw(t, "collection")
			return map[string]any{
				"key":  text.Draw(t, "key"),
				"meta": map[string]any{"href": "/api/configuration/" + collection + "/k"},
			}
		}),
	}
	if depth > 0 {
		inner := arbitraryJSON(depth - 1)
		object := rapid.MapOfN(text, inner, 0, 4).AsAny()
		kinds = append([]*rapid.Generator[any]{object, rapid.SliceOfN(inner, 0, 3).AsAny(), object}, kinds...)
	}
	return rapid.OneOf(kinds...)
}

func TestArbitraryBodiesRoundTrip(t *testing.T) {
	known, bodies := directory(t).live, arbitraryJSON(3)
	rapid.Check(t, func(t *rapid.T) {
		body := certtest.Must(json.Marshal(bodies.Draw(t, "body")))
		wantNoChange(t, "aaa/saml2", certtest.Must(model.ParseDocument("aaa/saml2", body)))
		extended := known.With(model.Path{"backend", "extra"}, certtest.Must(model.ParseDocument("aaa/saml2", body)))
		wantNoChange(t, settings, extended)
	})
}

func TestYAMLIsTidyAndHoldsNoSecret(t *testing.T) {
	b := directory(t)
	ca := strings.TrimSuffix(b.live.Get(strings.Split(caPath, ".")...).Text(), "\n")
	want := edited(caSource, strings.ReplaceAll("|\n"+ca, "\n", "\n        "))
	var shuffled any
	certtest.Must(0, json.Unmarshal(certtest.Must(b.live.MarshalJSON()), &shuffled))
	doc := certtest.Must(model.ParseDocument(settings,
		append([]byte(`{"api_token":"`+planted+`",`), certtest.Must(json.Marshal(shuffled))[1:]...)))
	got := string(YAML(settings, doc))
	if got != want+"api_token: {keep: true}\n" {
		t.Errorf("got:\n%s", got)
	}
	doc = doc.With(model.Path{"backend", "bind_password"}, password(planted))
	doc = doc.With(model.Path{"identity"}, model.Identity("", model.NewSecret(planted)))
	got = string(YAML(settings, doc)) + string(JSON(settings, doc))
	if strings.Contains(got, planted) ||
		!strings.Contains(got, "bind_password: {env: SPS_BACKEND_BIND_PASSWORD}") ||
		!strings.Contains(got, "private_key: {file: client.key}") {
		t.Errorf("got:\n%s", got)
	}
}

func TestExamples(t *testing.T) {
	schema := compileSchema()
	for _, name := range []string{"local", "radius", "x509", "posix", "ad"} {
		path := filepath.Join(examples, name+".yaml")
		data := certtest.Must(os.ReadFile(path))
		_, problems := ParseFile(path, data).Load(model.Draft{}, Options{
			Resource: settings,
			Getenv:   func(string) string { return planted },
		})
		if len(problems) > 0 {
			t.Errorf("%v", problems)
		}
		if err := checkSchema(schema, data); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSchemaRefusals(t *testing.T) {
	schema := compileSchema()
	for name, text := range map[string]string{
		"choice":        edited("starttls", "tls"),
		"kind":          edited("389", "many"),
		"missing":       edited("      port: 389\n", ""),
		"no server":     edited(oneServer, " []"),
		"other variant": edited("passwd", "passwd\n  admin_fallback: true"),
		"secret":        edited(bindKey, "{environment: A}"),
		"rule is off":   strings.Replace(radiusFile("a, shared_secret: k"), "local", "local, expiration_days: 5", 1),
	} {
		if checkSchema(schema, []byte(text)) == nil {
			t.Errorf("%s: the schema accepts it", name)
		}
	}
}

func encodePEM(label string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: label, Bytes: der}))
}
