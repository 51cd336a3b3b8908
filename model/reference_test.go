package model

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/settings.md from the catalogue")

func TestSettingsReferenceIsCurrent(t *testing.T) {
	const path = "../docs/settings.md"
	want := settingsReference(settingsShape())
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		t.Errorf("%s is stale (%v); run go test ./model -run SettingsReference -update", path, err)
	}
}

func settingsReference(s *shape) string {
	var page strings.Builder
	page.WriteString("# Settings reference\n\n" +
		"<!-- Generated from the catalogue: go test ./model -run SettingsReference -update -->\n\n" +
		"The fields of `aaa/settings` on firmware 6, in the form's order. " +
		"`*` stands for each entry of a list. A default is\n" +
		"what the form starts with; a file must give every field that applies, unless it is marked optional.\n" +
		"[files.md](files.md) says how to write hosts, secrets, certificates and references.\n")
	section := ""
	for i := range s.fields {
		f := &s.fields[i]
		if f.derive != nil {
			continue
		}
		if f.section != section {
			section = f.section
			fmt.Fprintf(&page,
				"\n## %s\n\n| Key | Label | Values | Applies when | Meaning |\n|---|---|---|---|---|\n", section)
		}
		fmt.Fprintf(&page,
			"| `%s` | %s | %s | %s | %s |\n", f.path, f.label, referenceValues(f), referenceConditions(s, f), f.help)
	}
	return page.String()
}

func referenceValues(f *field) string {
	var values []string
	for _, c := range f.choices {
		if c.Value.kind == KindBool {
			values = append(values, "`"+c.Value.text+"`")
		} else {
			values = append(values, "`"+c.Value.text+"` ("+c.Label+")")
		}
	}
	text := strings.Join(values, ", ") + map[Control]string{
		ControlText: "text", ControlNumber: "number", ControlHost: "host", ControlSecret: "secret", ControlList: "list",
		ControlReference: "reference into `" + f.collection + "`", ControlCertificates: "certificates",
		ControlIdentity: "client certificate and key",
	}[f.control]
	switch {
	case f.anyText:
		text += ", or other text"
	case f.nullable:
		text += " or `null`"
	case f.forced.kind == KindNull:
		text += "; `null` for an anonymous bind"
	case f.needsEntry:
		text += " of at least one"
	case f.implied.Exists():
		text += "; optional, `" + f.implied.text + "` if left out"
	}
	if f.initial.text != "" {
		text += "; default `" + f.initial.text + "`"
	}
	if f.optional() {
		text += "; optional, kept as it is if left out"
	}
	if f.ifPresent {
		text += "; optional, another firmware's spelling"
	}
	return text
}

// referenceConditions leaves out a condition that a later one implies.
func referenceConditions(s *shape, f *field) string {
	conditions := s.written(slices.Concat(f.when, f.while))
	var parts []string
	for _, c := range conditions {
		implies := func(other condition) bool {
			return slices.ContainsFunc(s.fieldAt(other.path).when, func(w condition) bool {
				return slices.Equal(w.path, c.path)
			})
		}
		if !slices.ContainsFunc(conditions, implies) {
			parts = append(parts, "`"+c.path.String()+"` is `"+strings.Join(c.values, "` or `")+"`")
		}
	}
	if len(parts) == 0 {
		return "always"
	}
	return strings.Join(parts, ", and ")
}
