package main

import (
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"
)

// installed has the files and folders of one kind of package: for each place, its source in the checkout.
type installed map[string]string

// content is one entry among the files of an archive or a package in .goreleaser.yml.
type content struct{ Src, Dst, Packager string }

// UnmarshalYAML also takes a bare path, which keeps its place.
func (c *content) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*c = content{Src: node.Value, Dst: node.Value}
		return nil
	}
	type plain content
	return node.Decode((*plain)(c))
}

// packages returns what each kind of package takes from the checkout, by its format.
func packages(t *testing.T) map[string]installed {
	t.Helper()
	var config struct {
		Archives []struct {
			Formats []string
			Files   []content
		}
		Nfpms []struct {
			Formats  []string
			Contents []content
		}
	}
	if err := yaml.Unmarshal([]byte(readText(t, checkout+"/.goreleaser.yml")), &config); err != nil {
		t.Fatal(err)
	}
	all := map[string]installed{}
	for _, archive := range config.Archives {
		for _, format := range archive.Formats {
			all[format] = install(t, format, archive.Files)
		}
	}
	for _, nfpm := range config.Nfpms {
		for _, format := range nfpm.Formats {
			all[format] = install(t, format, nfpm.Contents)
		}
	}
	return all
}

func install(t *testing.T, format string, contents []content) installed {
	t.Helper()
	files := installed{}
	for _, c := range contents {
		forThisFormat := c.Packager == "" || c.Packager == format
		inCheckout := c.Src != "" && !strings.HasPrefix(c.Src, ".generated/")
		if !forThisFormat || !inCheckout {
			continue
		}
		err := fs.WalkDir(os.DirFS(checkout), c.Src, func(source string, _ fs.DirEntry, err error) error {
			files[c.Dst+strings.TrimPrefix(source, c.Src)] = source
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return files
}

func TestLinksWorkInEveryPackage(t *testing.T) {
	all := packages(t)
	for _, format := range []string{"tar.gz", "deb", "rpm"} {
		if !slices.Contains(slices.Collect(maps.Values(all[format])), "README.md") {
			t.Errorf("the %s has no README.md", format)
		}
	}
	for format, files := range all {
		t.Run(format, func(t *testing.T) {
			for _, place := range slices.Sorted(maps.Keys(files)) {
				if path.Ext(place) == ".md" {
					checkLinks(t, files, place)
				}
			}
		})
	}
}

func checkLinks(t *testing.T, files installed, place string) {
	t.Helper()
	page := files[place]
	for _, link := range links(readText(t, path.Join(checkout, page))) {
		target, err := url.Parse(link)
		if err != nil {
			t.Errorf("%s: %v", page, err)
			continue
		}
		if target.IsAbs() {
			continue
		}
		source := page
		if target.Path != "" {
			source = files[path.Join(path.Dir(place), target.Path)]
		}
		if source == "" {
			t.Errorf("%s links to %s, which is not installed", page, link)
			continue
		}
		if target.Fragment == "" {
			continue
		}
		if !slices.Contains(anchors(readText(t, path.Join(checkout, source))), target.Fragment) {
			t.Errorf("%s links to %s, but that page has no such heading", page, link)
		}
	}
}

func TestREADMEListsEveryPage(t *testing.T) {
	listed := links(readText(t, checkout+"/README.md"))
	err := fs.WalkDir(os.DirFS(checkout), "docs", func(page string, _ fs.DirEntry, err error) error {
		if path.Ext(page) == ".md" && !slices.Contains(listed, page) {
			t.Errorf("README.md does not link to %s", page)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
