package model_test

import (
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestAnOmittedSecretOfAnUnknownEntryStaysWithItsAddress(t *testing.T) {
	const resource = model.LoginMethodsCollection + "/m"
	live := parse(t, `{"servers": [{"at": "one.example", "port": 1,
		"shared": {"key": "k", "meta": {"href": "/api/configuration/passwords/k"}}}]}`)
	for entry, kept := range map[string]bool{`{"at": "one.example", "port": 2}`: true, `{"at": "two.example", "port": 1}`: false} {
		doc := model.Draft{}.Track(resource, live).Adopt(resource, parse(t, `{"servers": [`+entry+`]}`)).Document(resource)
		if doc.Get("servers", "0", "shared").Exists() != kept {
			t.Errorf("%s became %s", entry, doc)
		}
	}
}
