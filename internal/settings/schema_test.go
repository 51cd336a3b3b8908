package settings_test

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

func printedAll(t *testing.T, scenario string) settings.All {
	t.Helper()
	server, err := sim.Start(sim.Options{Scenario: scenario})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	profile := store.Profile{URL: server.URL(), Fingerprint: server.Fingerprint(), User: model.Admin}
	on, err := appliance.Connect(context.Background(), appliance.Target{}.With(profile), model.NewSecret(sim.Password))
	if err != nil {
		t.Fatal(err)
	}
	defer on.Close()
	everything, err := on.ReadEverything(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return settings.All(everything)
}

func TestTheSchemaTakesBothKindsOfFileAndFindsMistakesInEach(t *testing.T) {
	compiler := jsonschema.NewCompiler()
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(settings.Schema()))
	if err != nil {
		t.Fatal(err)
	}
	if err := compiler.AddResource("urn:settings", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("urn:settings")
	validate := func(file string) error {
		instance, err := jsonschema.UnmarshalJSON(strings.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		return schema.Validate(instance)
	}

	for _, scenario := range sim.Scenarios() {
		if err := validate(string(settings.NewAllFile(printedAll(t, scenario)).JSON())); err != nil {
			t.Errorf("%s: %v", scenario, err)
		}
	}
	all := printedAll(t, "ad")
	whole := string(settings.NewAllFile(all).JSON())
	single := string(settings.JSON(model.SettingsResource, all.Draft.Live(model.SettingsResource)))
	if err := validate(single); err != nil {
		t.Errorf("the settings alone: %v", err)
	}
	for name, file := range map[string]string{
		"a later version":        strings.Replace(whole, `"spsauth": 1`, `"spsauth": 2`, 1),
		"a foreign part":         strings.Replace(whole, `"aaa/acls"`, `"ssh/connections"`, 1),
		"a user's plain secret":  strings.Replace(whole, `"password": {`, `"password": "x", "other": {`, 1),
		"a group's lost members": strings.Replace(whole, `"members"`, `"member"`, 1),
		"a lost base, in all":    strings.Replace(whole, `"user_base_dn"`, `"base"`, 1),
		"a lost base, alone":     strings.Replace(single, `"user_base_dn"`, `"base"`, 1),
	} {
		if validate(file) == nil {
			t.Errorf("%s passes", name)
		}
	}
}
