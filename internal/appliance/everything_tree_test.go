package appliance_test

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/sps"
)

// serveTree plays an appliance with a tree that the simulator cannot have. An empty reply is a 404.
func serveTree(t *testing.T, reply func(resource string) string) *appliance.Appliance {
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		text := `{"body": {}}`
		if resource, ok := strings.CutPrefix(r.URL.Path, "/api/configuration/"); ok {
			text = reply(resource)
		}
		if text == "" {
			w.WriteHeader(http.StatusNotFound)
		}
		_, _ = io.WriteString(w, text) // The client reports a broken connection.
	}))
	t.Cleanup(server.Close)
	config := sps.Config{Address: server.URL, Fingerprint: sps.Fingerprint(server.Certificate())}
	a, err := appliance.New(appliance.Target{Config: config})
	check(t, err)
	t.Cleanup(a.Close)
	return a
}

func TestEverythingIsFoundAtAnyDepth(t *testing.T) {
	const reference = `{"key": "k", "meta": {"href": "/api/configuration/other/things/k"}}`
	replies := map[string]string{
		"aaa":            `{"items": [{"key": "a"}]}`,
		"aaa/a":          `{"items": [{"key": "doc"}, {"key": "b"}]}`,
		"aaa/a/doc":      `{"body": {"thing": ` + reference + `}}`,
		"aaa/a/b":        `{"items": [{"key": "empty"}, {"key": "full"}]}`,
		"aaa/a/b/empty":  `{"items": []}`,
		"aaa/a/b/full":   `{"items": [{"key": "1"}, {"key": "2", "body": {"name": "two"}}]}`,
		"aaa/a/b/full/1": `{"body": {"name": "one"}}`,
		"other/things":   `{"items": [{"key": "k", "body": {"name": "A thing"}}]}`,
	}
	all := readEverything(t, serveTree(t, func(resource string) string { return replies[resource] }))
	if !slices.Equal(all.Draft.Resources(), []string{"aaa/a/doc", "aaa/a/b/full/1", "aaa/a/b/full/2"}) ||
		!slices.Equal(all.Draft.Collections(), []string{"aaa/a/b/empty", "aaa/a/b/full"}) {
		t.Errorf("tracks %v of %v", all.Draft.Resources(), all.Draft.Collections())
	}
	named := false
	for _, row := range all.Draft.Rows("aaa/a/doc") {
		for _, choice := range row.Choices {
			named = named || choice.Label == "A thing"
		}
	}
	if !named {
		t.Error("the object that is referred to is not offered by name")
	}
}

func TestEverythingRefusesATreeThatMakesNoSense(t *testing.T) {
	for name, reply := range map[string]string{
		"endless":       `{"items": [{"key": "more"}]}`,
		"empty":         `{"items": []}`,
		"no key":        `{"items": [{}]}`,
		"path as a key": `{"items": [{"key": "../x"}]}`,
		"no body":       `{"key": "aaa"}`,
	} {
		_, err := serveTree(t, func(string) string { return reply }).ReadEverything(t.Context())
		if !errors.Is(err, sps.ErrNotSPS) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
