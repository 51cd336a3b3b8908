//go:build servers

package probe

import (
	"encoding/pem"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/pki"
)

// openSSLAccepts runs `openssl verify` on a chain, and on a CRL if there is one.
func openSSLAccepts(t *testing.T, s signedChain, purpose pki.Purpose, crl []byte) (accepts bool, said string) {
	t.Helper()
	verify := exec.CommandContext(t.Context(), "openssl", "verify", "-no-CApath", "-no-CAstore",
		"-purpose", string(purpose), "-CAfile", "ca.pem", "-untrusted", "chain.pem")
	verify.Dir = t.TempDir()
	files := map[string]string{"ca.pem": certtest.PEMOf(s.trusted...), "chain.pem": certtest.PEMOf(s.presented...)}
	if crl != nil {
		files["crl.pem"] = string(pem.EncodeToMemory(&pem.Block{Type: "X509 CRL", Bytes: crl}))
		verify.Args = append(verify.Args, "-crl_check", "-CRLfile", "crl.pem")
	}
	verify.Args = append(verify.Args, "chain.pem")
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(verify.Dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	output, err := verify.CombinedOutput()
	if err != nil && !strings.Contains(string(output), "verification failed") {
		t.Fatalf("openssl gave no verdict: %v\n%s", err, output)
	}
	return err == nil, string(output)
}

func TestCertificatesAreJudgedAsOpenSSLDoes(t *testing.T) {
	var all, notKnown int
	compare := func(t *testing.T, report Report, accepts bool, said string) {
		all++
		got := judgementOf(report)
		if got == unknown {
			notKnown++
		} else if accepts == (got == unfit) {
			t.Errorf("the test says %q, and OpenSSL:\n%s", report.Verdict, said)
		}
	}
	eachChain(t, func(t *testing.T, _ chainCase, h *hierarchy, purpose pki.Purpose) {
		s := h.sign()
		accepts, said := openSSLAccepts(t, s, purpose, nil)
		compare(t, h.try(t, s, purpose), accepts, said)
	})
	for _, c := range crlCases() {
		t.Run("CRL/"+c.name, func(t *testing.T) {
			report, s, crl := c.try(t)
			accepts, said := openSSLAccepts(t, s, pki.User, crl)
			compare(t, report, accepts, said)
		})
	}
	if all < 60 || notKnown*10 >= all {
		t.Errorf("%d of %d are not known", notKnown, all)
	}
	manual := strings.Join(strings.Fields(string(must(os.ReadFile("../../docs/troubleshooting.md")))), " ")
	count := fmt.Sprintf("%d of %d", notKnown, all)
	if !strings.Contains(manual, count) {
		t.Errorf("docs/troubleshooting.md should say that %s are not known", count)
	}
}
