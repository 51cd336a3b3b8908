package certs

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/userfile"
)

func TestPathOrPaste(t *testing.T) {
	h := certtest.Issue("Root", certtest.NewKey(), nil)
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	path := filepath.Join(home, "root ca.cer")
	if err := os.WriteFile(path, h.Cert.Raw, 0o600); err != nil {
		t.Fatal(err)
	}
	typed := []string{path, " '" + path + "' ", `"` + path + "\"\n", "~/root ca.cer", h.CertPEM(), bare(h.Cert.Raw)}
	if filepath.Separator == '/' {
		typed = append(typed, strings.ReplaceAll(path, " ", `\ `))
	}
	for _, text := range typed {
		data, err := userfile.PathOrPaste(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		}
		wantCertificates(t, map[string]string{text: string(data)}, h.CertPEM())
	}
	key := bare(h.KeyDER())
	for text, phrase := range map[string]string{
		" ": "nothing", "~/gone.pem": "gone.pem", key[:40]: "neither", key + "!": "neither", "/" + key: "neither",
	} {
		_, err := userfile.PathOrPaste(text)
		certtest.WantError(t, text, err, phrase)
		certtest.WantNoEcho(t, text, err, key)
	}
}
