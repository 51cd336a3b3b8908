package main

import (
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"
)

// packageRows returns the cells of each row in the architecture's tables of packages.
func packageRows(t *testing.T) [][]string {
	t.Helper()
	_, section, _ := strings.Cut(readText(t, checkout+"/docs/architecture.md"), "\n## Packages\n")
	section, _, _ = strings.Cut(section, "\n## ")
	var rows [][]string
	for line := range strings.Lines(section) {
		if strings.HasPrefix(line, "| `") {
			rows = append(rows, strings.Split(strings.Trim(line, "| \n"), " | "))
		}
	}
	return rows
}

// namesIn returns what a cell has as code, sorted.
func namesIn(cell string) []string {
	var names []string
	for _, span := range codeSpan.FindAllString(cell, -1) {
		names = append(names, strings.Trim(span, "`"))
	}
	slices.Sort(names)
	return names
}

// allowedImports returns the packages that each depguard rule allows, by the last part of their paths and sorted.
func allowedImports(t *testing.T) map[string][]string {
	t.Helper()
	var config struct {
		Linters struct {
			Settings struct {
				Depguard struct {
					Rules map[string]struct{ Allow []string }
				}
			}
		}
	}
	if err := yaml.Unmarshal([]byte(readText(t, checkout+"/.golangci.yml")), &config); err != nil {
		t.Fatal(err)
	}
	allowed := map[string][]string{}
	for name, rule := range config.Linters.Settings.Depguard.Rules {
		var imports []string
		for _, imported := range rule.Allow {
			if path.Base(imported) != name { // A package's own folders need no mention.
				imports = append(imports, path.Base(imported))
			}
		}
		slices.Sort(imports)
		allowed[name] = imports
	}
	return allowed
}

func TestThePackageTableSaysWhatDepguardEnforces(t *testing.T) {
	allowed := allowedImports(t)
	compared := 0
	for _, cells := range packageRows(t) {
		if len(cells) < 3 || strings.HasPrefix(cells[2], "all") {
			continue // These rules name what is denied.
		}
		compared++
		name := strings.Trim(cells[0], "`")
		enforced, ok := allowed[name]
		if !ok {
			t.Errorf(".golangci.yml has no depguard rule called %s", name)
		} else if !slices.Equal(enforced, namesIn(cells[2])) {
			t.Errorf("docs/architecture.md lets %s import %s, but .golangci.yml allows %v", name, cells[2], enforced)
		}
	}
	if compared == 0 {
		t.Fatal("docs/architecture.md has no table of imports")
	}
}

func TestEveryPackageHasARowInTheArchitecture(t *testing.T) {
	named := []string{"e2e", "released", "packaging"} // They are not part of the binary.
	for _, cells := range packageRows(t) {
		named = append(named, namesIn(cells[0])...)
	}
	for _, parent := range []string{"internal", "screens/internal"} {
		folders, err := os.ReadDir(path.Join(checkout, parent))
		if err != nil {
			t.Fatal(err)
		}
		for _, folder := range folders {
			if folder.IsDir() && !slices.Contains(named, folder.Name()) {
				t.Errorf("docs/architecture.md has no row for %s/%s", parent, folder.Name())
			}
		}
	}
}
