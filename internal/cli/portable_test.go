package cli_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// site is a simulated appliance, and a folder for the files of whoever runs commands against it.
type site struct {
	*sim.Server
	t      *testing.T
	folder string
}

func newSite(t *testing.T, options sim.Options) site {
	server, err := sim.Start(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	return site{Server: server, t: t, folder: t.TempDir()}
}

// run wants a command to exit with the code, and returns its output and its messages.
func (s site) run(code int, args ...string) (out, messages string) {
	s.t.Helper()
	variables := map[string]string{
		"SPSAUTH_URL":         s.URL(),
		"SPSAUTH_USER":        model.Admin,
		"SPSAUTH_PASSWORD":    sim.Password,
		"SPSAUTH_FINGERPRINT": s.Fingerprint(),
		"XDG_CONFIG_HOME":     s.folder,
		"XDG_STATE_HOME":      s.folder,
	}
	var stdout, stderr bytes.Buffer
	getenv := func(name string) string { return variables[name] }
	env := &cli.Environment{In: strings.NewReader(""), Out: &stdout, Err: &stderr, Getenv: getenv}
	got := cli.Run(s.t.Context(), args, env)
	if got != code {
		s.t.Fatalf("%v exits %d, want %d:\n%s%s", args, got, code, &stdout, &stderr)
	}
	return stdout.String(), stderr.String()
}

func (s site) save(content []byte) string {
	name := filepath.Join(s.folder, "settings")
	if err := os.WriteFile(name, content, 0o600); err != nil {
		s.t.Fatal(err)
	}
	return name
}

func (s site) parse(data []byte) (doc model.Value) {
	if err := json.Unmarshal(data, &doc); err != nil {
		s.t.Fatal(err)
	}
	return doc
}

// named returns the path of the object of that name.
func (s site) named(collection, name string) string {
	for _, key := range s.Keys(collection) {
		if s.parse(s.Body(collection+"/"+key)).Name() == name {
			return collection + "/" + key
		}
	}
	s.t.Fatalf("%s has no %s", collection, name)
	return ""
}

// portable writes {keep: true} and names in place of the appliance's keys.
func (s site) portable(doc model.Value) model.Value {
	return doc.Map(func(_ model.Path, v model.Value) model.Value {
		switch {
		case v.Kind() != model.KindText:
		case s.Body(model.PasswordsCollection+"/"+v.Text()) != nil, s.Body(model.X509Collection+"/"+v.Text()) != nil:
			return model.Object().With(model.Path{"keep"}, model.Bool(true))
		case s.Body(model.TrustedCACollection+"/"+v.Text()) != nil:
			name := s.parse(s.Body(model.TrustedCACollection + "/" + v.Text())).Name()
			return model.Object().With(model.Path{"name"}, model.Text(name))
		}
		return v
	})
}

// copyTo has get print a resource, validates that, and makes of it a file for the other appliance.
func (s site) copyTo(other site, resource string) (file string) {
	s.t.Helper()
	printed, _ := s.run(0, "get", "--resource", resource)
	s.run(0, "validate", s.save([]byte(printed)), "--resource", resource)
	printed, _ = s.run(0, "get", "--resource", resource, "-o", "json")
	return other.save(s.portable(s.parse([]byte(printed))).Body())
}

func (s site) apply(code int, file, resource string) string {
	s.t.Helper()
	out, messages := s.run(code, "apply", file, "--resource", resource, "--yes", "--accept-risk", "-m", "Copy")
	return out + messages
}

func (s site) change(resource, field string, value any) {
	if err := s.Change(resource, func(body map[string]any) { body[field] = value }); err != nil {
		s.t.Fatal(err)
	}
}

// wantSame compares what two appliances store, apart from their keys.
func (s site) wantSame(resource string, other site, otherResource string) {
	s.t.Helper()
	got, want := s.portable(s.parse(s.Body(resource))), other.portable(other.parse(other.Body(otherResource)))
	if !got.Equal(want) {
		s.t.Errorf("%s is %v, want %v", resource, got, want)
	}
}

func TestWhatGetPrintsValidatesAndAppliesToASecondAppliance(t *testing.T) {
	for _, row := range sim.AllSwitches() {
		for _, scenario := range sim.Scenarios() {
			t.Run(row.Name+"/"+scenario, func(t *testing.T) {
				t.Parallel()
				options := sim.Options{Scenario: scenario, Switches: row.Switches}
				first, second := newSite(t, options), newSite(t, options)
				if slices.Contains(sim.Firmware6Scenarios(), scenario) {
					copySettings(first, second, options)
				} else {
					second.change(second.named(model.LDAPServersCollection, "corp-tls"), "user_base_dn", "dc=other")
					copyObject(first, second, model.LDAPServersCollection, "corp-tls")
				}
				copyObject(first, second, model.TrustedCACollection, "staff-ca") // Each has a CA of its own.
				commits := len(second.Commits())
				if commits != 2 {
					t.Errorf("want 2 commits, got %d", commits)
				}
			})
		}
	}
}

func copySettings(first, second site, options sim.Options) {
	const resource = model.SettingsResource
	second.change(resource, "require_commitlog", true)
	file := first.copyTo(second, resource)
	if options.Scenario == "ad" && (options.Switches.CASummary || options.Switches.CASummaryWritable) {
		// A summary does not hold the certificate, so that has to be given.
		told := second.apply(2, file, resource)
		if !strings.Contains(told, "Give the CA certificate again") || len(second.Commits()) > 0 {
			second.t.Fatalf("want to be asked for the certificate, got:\n%s", told)
		}
		file = second.save(first.portable(first.parse(first.Body(resource))).Body())
	}
	second.apply(0, file, resource)
	second.wantSame(resource, first, resource)
}

func copyObject(first, second site, collection, name string) {
	from, to := first.named(collection, name), second.named(collection, name)
	file := first.copyTo(second, from)
	second.apply(0, file, to)
	second.wantSame(to, first, from)
	second.run(0, "diff", file, "--resource", to)
}

func TestCertificatesFitAnApplianceThatReadsThemBackInAnotherWay(t *testing.T) {
	objects := sim.Options{Scenario: "ad", Switches: sim.Switches{CertificateObjects: true}}
	texts := sim.Options{Scenario: "ad"}
	for _, pair := range [][2]sim.Options{{objects, texts}, {texts, objects}} {
		first, second := newSite(t, pair[0]), newSite(t, pair[1])
		copySettings(first, second, pair[0])
		copyObject(first, second, model.TrustedCACollection, "staff-ca")
	}
}
