package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestCheckNamesWhatFollowsASecretInItsFile(t *testing.T) {
	s := newSite(t, sim.Options{Scenario: "posix", Servers: true})
	fromFile := model.Object().With(model.Path{"file"}, model.Text("bind.txt"))
	doc := s.parse(s.Body(model.SettingsResource)).With(model.Path{"backend", "bind_password"}, fromFile)
	file := s.save(doc.Body())
	for _, ending := range []string{"\n", "\n\n", " \r\n"} {
		code := 1
		if ending == "\n" {
			code = 0
		}
		content := s.Demo().POSIX.BindPassword + ending
		if err := os.WriteFile(filepath.Join(s.folder, "bind.txt"), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		_, messages := s.run(code, "check", file)
		warned := strings.Contains(messages, "ends in a space or a line break")
		if warned != (code == 1) {
			t.Errorf("with %q after the secret, it says %q", ending, messages)
		}
	}
}
