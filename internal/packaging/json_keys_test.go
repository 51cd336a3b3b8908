package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"reflect"
	"strings"
	"testing"
)

// The keys are read from the source rather than from a list of types, so that a new report cannot be forgotten.
func TestEveryJSONKeyIsDocumented(t *testing.T) {
	_, reports, found := strings.Cut(readText(t, checkout+"/docs/commands.md"), "\n## JSON output\n")
	if !found {
		t.Fatal("docs/commands.md has no section on JSON output")
	}
	for _, c := range []struct {
		page, text string
		sources    []string
	}{
		{
			page: "docs/commands.md",
			text: reports,
			sources: []string{
				"internal/cli", "internal/export", "internal/people", "internal/audit", "internal/compat/compat.go", "ui",
			},
		},
		{
			page:    "docs/storage.md",
			text:    readText(t, checkout+"/docs/storage.md"),
			sources: []string{"internal/store/profile.go"}, // profile list prints these
		},
	} {
		keys := jsonKeys(t, c.sources)
		if len(keys) == 0 {
			t.Errorf("no JSON keys were found in %q", c.sources)
		}
		for key, source := range keys {
			if !strings.Contains(c.text, "`"+key+"`") && !strings.Contains(c.text, "`"+key+"?`") {
				t.Errorf("%s does not describe the JSON key %q of %s", c.page, key, source)
			}
		}
	}
}

// jsonKeys returns the names in the json tags of these files and folders, each with a file that has it.
func jsonKeys(t *testing.T, sources []string) map[string]string {
	t.Helper()
	keys := map[string]string{}
	visit := func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(checkout, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			field, ok := node.(*ast.Field)
			if !ok || field.Tag == nil {
				continue
			}
			tag := reflect.StructTag(strings.Trim(field.Tag.Value, "`"))
			key, _, _ := strings.Cut(tag.Get("json"), ",")
			if key != "" && key != "-" {
				keys[key] = name
			}
		}
		return nil
	}
	for _, source := range sources {
		if err := fs.WalkDir(os.DirFS(checkout), source, visit); err != nil {
			t.Fatal(err)
		}
	}
	return keys
}
