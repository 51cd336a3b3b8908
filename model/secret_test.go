package model_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

const (
	plain      = "hunter2"
	privateKey = "-----BEGIN PRIVATE KEY-----\n" + plain + "\n-----END PRIVATE KEY-----"
)

func printedEveryWay(t *testing.T, v any) string {
	var out bytes.Buffer
	for _, verb := range strings.Fields("%v %+v %#v %s %q %x %X %d") {
		fmt.Fprintf(&out, verb, v)
	}
	if err := json.NewEncoder(&out).Encode(v); err != nil {
		t.Fatal(err)
	}
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "v", v)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "v", v)
	return out.String()
}

func TestSecretsNeverShow(t *testing.T) {
	with := func(member string) string { return swap(fresh, rest, ","+member+rest) }
	for name, d := range map[string]model.Draft{
		"typed":               draft(t, radius, "Shared secret="+plain),
		"refused":             draft(t, radius, "Shared secret="+strings.Repeat(plain, 30)),
		"hidden branch":       draft(t, ad, "Bind password="+plain, "Backend=Local"),
		"key in the CA field": draft(t, ad, "Check certificate=On", "CA certificate="+privateKey),
		"key in a text field": draft(t, ad, "Bind name="+privateKey),
		"key in a host field": draft(t, ad, "Server 1="+privateKey),
		"unknown, by name":    draft(t, with(`"made_up":{"api_token":"`+plain+`"}`), "Require message=On"),
		"unknown, by content": draft(t, with(fmt.Sprintf(`"made_up":[%q]`, privateKey)), "Entry 1!remove"),
		"unknown, was empty":  draft(t, with(`"made_up_password":""`), "Made up password="+plain),
	} {
		t.Run(name, func(t *testing.T) {
			for _, v := range []any{
				model.NewSecret(plain), d, d.Document(settings), d.Rows(settings), d.Plan(model.Situation{}),
			} {
				out := strings.ToLower(printedEveryWay(t, v))
				if strings.Contains(out, plain) || strings.Contains(out, fmt.Sprintf("%x", plain)) {
					t.Errorf("a %T shows the secret", v)
				}
			}
		})
	}
}

func TestPrivateKeyIsHiddenAndRefusedInEveryField(t *testing.T) {
	for _, d := range []model.Draft{
		draft(t, fresh), draft(t, radius), draft(t, x509ed),
		draft(t, ad, "Directory type=POSIX", "Check certificate=On", "Mutual TLS=On", "Add group type!add"),
	} {
		for _, row := range d.Rows(settings) {
			if row.Control <= model.ControlFixed ||
				row.Control == model.ControlSecret || row.Control == model.ControlList {
				continue
			}
			for _, d := range []model.Draft{
				d.Enter(row, privateKey), d.Set(settings, row.Path, model.Text(privateKey)),
			} {
				plan := d.Plan(model.Situation{})
				out := fmt.Sprint(d, d.Rows(settings), plan)
				if strings.Contains(out, plain) {
					t.Errorf("%s shows the key", row.Label)
				}
				if !slices.ContainsFunc(plan.Findings, func(f model.Finding) bool {
					return f.Severity == model.Error &&
						slices.Equal(f.Path, row.Path) && strings.Contains(f.Cause, "private key")
				}) {
					t.Errorf("%s takes the key", row.Label)
				}
			}
		}
	}
}

func TestEmptyUnknownSecretIsTypedUnseen(t *testing.T) {
	d := draft(t, swap(fresh, rest, `,"made_up_password":"","made_up_password_length":8`+rest),
		"Made up password length=1.")
	for label, want := range map[string]model.Control{
		"Made up password":        model.ControlSecret,
		"Made up password length": model.ControlNumber,
	} {
		got := rowOf(t, d, label).Control
		if got != want {
			t.Errorf("%s has control %d, want %d", label, got, want)
		}
	}
}

func TestSecretOfAnUnknownFieldIsWrittenBack(t *testing.T) {
	live := swap(fresh, rest, `,"made_up_token":"`+plain+`","made_up_password":""`+rest)
	d := draft(t, live, "Made up password=x", "Made up password=", "Made up token=y", "Made up token=")
	changes := d.Changes()
	if len(changes) > 0 {
		t.Errorf("emptied secrets left changes:\n%s", changeLines(changes))
	}
	got := string(d.Document(settings).Body())
	if got != live {
		t.Errorf("sent %s, want %s", got, live)
	}
}

func TestSecretIsKeptAsTypedAndAskedForAfterSaving(t *testing.T) {
	d := draft(t, ad, "Bind password= é x ")
	got := valueAt(d, "backend.bind_password").Secret().Reveal()
	if got != " é x " {
		t.Errorf("the secret became %q", got)
	}
	saved, err := json.Marshal(d.Document(settings))
	if err != nil {
		t.Fatal(err)
	}
	expect(t, findingLines(d.Replace(settings, parse(t, string(saved))), model.Situation{}),
		"error at Bind password…does not have this secret")
}

func TestWhichUnknownNamesAreSecrets(t *testing.T) {
	shows := func(member string) bool {
		d := draft(t, swap(fresh, rest, ","+fmt.Sprintf(member, plain)+rest))
		return strings.Contains(fmt.Sprint(d.Document(settings), d.Rows(settings)), plain)
	}
	for _, member := range []string{
		`"api_key":%q`, `"apiKey":%q`, `"keytab":%q`, `"credential":%q`, `"aws_access_key":%q`, `"psk":%q`,
		`"bind_pw":%q`, `"credentials":[%q]`, `"keytab":{"selection":"inline","value":%q}`,
	} {
		if shows(member) {
			t.Errorf("%s is shown", member)
		}
	}
	for _, member := range []string{
		`"credential_store":%q`, `"api_key_id":%q`, `"keytab_file":%q`, `"public_key":%q`, `"key":%q`, `"bypass":%q`,
		`"credentials":{"username":%q}`, `"credential":{"key":%q,"meta":{"href":"/api/configuration/policies/x/1"}}`,
	} {
		if !shows(member) {
			t.Errorf("%s is hidden", member)
		}
	}
}

func TestASecretThatAnEarlierReleaseStoredIsNotShown(t *testing.T) {
	var before model.Value
	if err := json.Unmarshal([]byte(swap(fresh, rest, `,"api_key":"`+plain+`"`+rest)), &before); err != nil {
		t.Fatal(err)
	}
	writes := []model.Write{{Resource: settings, Before: before, After: parse(t, fresh)}}
	undone := draft(t, fresh).Undo(writes)
	for _, d := range []model.Draft{model.Draft{}.Replay(writes), undone} {
		expect(t, changeLines(d.Changes()), "Api key")
		expect(t, changeLines(d.Changes()), "no "+plain)
	}
	expect(t, string(undone.Document(settings).Body()), plain)
}
