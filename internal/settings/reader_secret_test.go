package settings

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestASecretInPlaceOfItsSourceIsNotRepeated(t *testing.T) {
	for _, source := range []string{"{file: " + planted + "}", "{env: " + planted + "}"} {
		problems := fmt.Sprint(directory(t).load(strings.Replace(directoryFile, `"-20100"`, source, 1)).problems)
		if strings.Contains(problems, planted) || !strings.Contains(problems, "may be the secret itself") {
			t.Errorf("%s: %s", source, problems)
		}
	}
}

func TestKeptSecretsFollowTheirServers(t *testing.T) {
	file := func(secret string, endpoints ...string) string {
		text := "require_commitlog: false\nbackend: {selection: local}\nmethod:\n  selection: radius\n  servers:\n"
		for _, endpoint := range endpoints {
			host, port, _ := strings.Cut(endpoint, ":")
			text += fmt.Sprintf("    - {address: %s, port: %s, shared_secret: %s}\n",
				host, port, strings.ReplaceAll(secret, "KEY", host+port))
		}
		return text
	}
	b := newBench(t, settings, model.Value{})
	b.live = b.load(file("KEY", "a:1812", "a:1645", "b:1812")).draft.Document(settings)
	b.KeepSecrets = true
	for _, secret := range []string{"{keep: true}", "{env: SECRET}"} {
		doc := b.load(file(secret, "a:1645", "A.:1812", "c:1812")).draft.Document(settings)
		var keys []string
		for _, server := range doc.Get("method", "servers").Items() {
			keys = append(keys, server.Get("shared_secret").Text())
		}
		if strings.Join(keys, ",") != "a1645,a1812," {
			t.Errorf("%s keeps %q", secret, keys)
		}
	}
}
