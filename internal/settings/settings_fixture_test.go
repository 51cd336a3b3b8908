package settings

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/model"
)

func TestMain(m *testing.M) {
	// Set before parsing, so that the command line can still choose another seed.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

const (
	settings = model.SettingsResource
	planted  = "Hunter2Hunter2"

	// directoryFile raises no finding, and is what directory returns.
	directoryFile = `method:
  selection: passwd
backend:
  selection: ldap
  schema:
    selection: ad
    membership_check:
      enabled: true
      nested_groups: false
    memberof_check:
      enabled: true
      memberof_user_attribute: memberOf
    user_dn_in_groups: []
  servers:
    - host: {selection: fqdn, value: dc1.corp.example}
      port: 389
  encryption:
    selection: starttls
    server_certificate_check:
      enabled: true
      server_certificate_ca: {file: directory-ca.pem}
    client_authentication:
      enabled: false
  bind_dn: cn=sps,dc=corp,dc=example
  bind_password: "-20100"
  user_base_dn: ou=Büro,dc=corp,dc=example
  group_base_dn: ou=Groups,dc=corp,dc=example
require_commitlog: false
`
	examples = "../../docs/examples"
)

// loaded is a file's outcome.
type loaded struct {
	draft    model.Draft
	problems []Problem
}

// bench loads files over one live document, from a folder that holds the examples' CA.
type bench struct {
	Options
	live   model.Value
	folder string
}

func newBench(t *testing.T, resource string, live model.Value) *bench {
	b := &bench{live: live, folder: t.TempDir()}
	b.Options = Options{
		Resource: resource, Situation: model.Situation{Now: time.Now()},
		Getenv: func(name string) string {
			return map[string]string{
				"SECRET":     planted,
				"LONG":       strings.Repeat("x", 151),
				"ODD":        " sé same",
				"PASSPHRASE": passphrase,
			}[name]
		},
	}
	b.save("directory-ca.pem", certtest.Must(os.ReadFile(filepath.Join(examples, "directory-ca.pem"))))
	return b
}

// directory returns a bench on which directoryFile is live.
func directory(t *testing.T) *bench {
	b := newBench(t, settings, model.Value{})
	b.live = b.load(directoryFile).draft.Document(settings)
	return b
}

func (b *bench) save(name string, data []byte) {
	certtest.Must(0, os.WriteFile(filepath.Join(b.folder, name), data, 0o600))
}

func (b *bench) load(text string) loaded {
	file := ParseFile(filepath.Join(b.folder, "s.yaml"), []byte(text))
	draft, problems := file.Load(model.Draft{}.Track(b.Resource, b.live), b.Options)
	for i := range problems {
		problems[i].File = filepath.Base(problems[i].File)
	}
	return loaded{draft, problems}
}

// edited returns directoryFile with each first text replaced by the one after it.
func edited(pairs ...string) string {
	text := directoryFile
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			panic("the file has no " + pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

func (l loaded) at(dotted string) model.Value {
	return l.draft.Document(l.draft.Resources()[0]).Get(strings.Split(dotted, ".")...)
}

// wantProblems demands exactly one problem for each of want, which gives its parts with "…" between.
// The text of an unreadable problem ends in "[unreadable]".
func (l loaded) wantProblems(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	ok := len(l.problems) == len(want)
	for i, p := range l.problems {
		mark := " [usable]"
		if p.Unreadable {
			mark = " [unreadable]"
		}
		got = append(got, p.String()+mark)
		ok = ok && !strings.Contains(strings.ToLower(got[i]), "hunter2") &&
			!slices.ContainsFunc(strings.Split(want[i], "…"), func(part string) bool {
				return !strings.Contains(got[i], part)
			})
	}
	if !ok {
		t.Errorf("problems:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func (l loaded) wantUnchanged(t *testing.T) {
	t.Helper()
	l.wantProblems(t)
	changes := l.draft.Changes()
	if len(changes) > 0 {
		t.Errorf("changes %v, want none", changes)
	}
}

func (l loaded) wantValue(t *testing.T, dotted string, want model.Value) {
	t.Helper()
	got := l.at(dotted)
	if !got.Equal(want) || got.Collection() != want.Collection() {
		t.Errorf("%s is %v in %q, want %v in %q", dotted, got, got.Collection(), want, want.Collection())
	}
}

func password(plain string) model.Value { return model.Password(model.NewSecret(plain)) }
func stored(key string) model.Value     { return model.Reference(model.PasswordsCollection, key) }

const passphrase = "sésame ouvre-toi"
