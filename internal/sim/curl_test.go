//go:build servers

package sim

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestCurlFollowsTheVendorsRecipe(t *testing.T) {
	s := start(t, Options{Scenario: "posix"})
	dir := t.TempDir()
	equal(t, "error", os.WriteFile(filepath.Join(dir, "ca.pem"), s.CAPEM(), 0o600), nil)
	curl := func(path string, args ...string) any {
		t.Helper()
		command := exec.CommandContext(t.Context(), "curl", append([]string{
			"--disable", "--silent", "--show-error", "--fail", "--noproxy", "*", "--cacert", "ca.pem",
			"--cookie", "cookies", "--cookie-jar", "cookies", s.URL() + path,
		}, args...)...)
		command.Dir = dir
		output, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("curl %s (this test needs curl): %v\n%s", path, err, output)
		}
		return must(decode(output))
	}
	curl("/api/authentication", "--basic", "--user", "admin:"+Password)
	body := lookup[object](curl(settingsURL), "body")
	curl(transactionRoute, "--data", "")
	key := lookup[string](curl(passwordsURL, "--data", `{"plain": "from curl"}`), "key")
	lookup[object](body, "backend")["bind_password"] = key
	curl(settingsURL, "-X", "PUT", "--data", encode(body))
	curl(transactionRoute, "-X", "PUT", "--data", commitBody)

	plain, _ := s.Secret(liveText(s, "backend", "bind_password"))
	equal(t, "bind password", plain, "from curl")
}
