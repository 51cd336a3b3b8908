//go:build servers

package probe

import (
	"crypto/tls"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/model"
)

// openSSL runs commands in a folder of its own.
type openSSL struct {
	t   *testing.T
	dir string
}

func (o openSSL) run(arguments string) string {
	o.t.Helper()
	command := exec.CommandContext(o.t.Context(), "openssl", strings.Fields(arguments)...)
	command.Dir = o.dir
	output, err := command.Output()
	if err != nil {
		o.t.Fatalf("openssl %s: %v", arguments, err)
	}
	return string(output)
}

func (o openSSL) identity(certificate, key, passphrase string) (model.Value, error) {
	if key != "" {
		key = filepath.Join(o.dir, key)
	}
	return certs.IdentityAt(filepath.Join(o.dir, certificate), key, model.NewSecret(passphrase))
}

func TestAKeyThatOnlyOpenSSLCanUseIsAValidSetting(t *testing.T) {
	for name, kind := range map[string]string{
		"Brainpool":           "EC -pkeyopt ec_paramgen_curve:brainpoolP256r1",
		"a spelled-out curve": "EC -pkeyopt ec_paramgen_curve:P-256 -pkeyopt ec_param_enc:explicit",
		"RSA-PSS":             "RSA-PSS -pkeyopt rsa_keygen_bits:1024",
		"Ed448":               "ED448",
	} {
		t.Run(name, func(t *testing.T) {
			o := openSSL{t, t.TempDir()}
			o.run("genpkey -out plain -algorithm " + kind)
			o.run("req -x509 -key plain -subj /CN=sps -out cert")
			o.run("pkcs8 -topk8 -in plain -passout pass:x -out locked")
			o.run("pkcs12 -export -in cert -inkey plain -passout pass:x -out p12")
			o.run("pkcs12 -aes256 -in p12 -out converted -passin pass:x -passout pass:x")
			forms := [][2]string{{"cert", "plain"}, {"cert", "locked"}, {"converted", ""}}
			if strings.HasPrefix(kind, "EC") {
				o.run("pkey -traditional -aes256 -in plain -passout pass:x -out legacy")
				forms = append(forms, [2]string{"cert", "legacy"})
			}
			for _, files := range forms {
				identity, err := o.identity(files[0], files[1], "x")
				if err != nil {
					t.Fatalf("%s: %v", files, err)
				}
				if err := os.WriteFile(filepath.Join(o.dir, "sent"), []byte(identity.Secret().Reveal()), 0o600); err != nil {
					t.Fatal(err)
				}
				if o.run("pkey -pubout -in sent") != o.run("pkey -pubout -in plain") {
					t.Errorf("%s: the appliance would get another key", files)
				}
			}
			if _, err := o.identity("cert", "locked", "y"); !errors.Is(err, certs.ErrWrongPassphrase) {
				t.Errorf("with a wrong passphrase: %v", err)
			}
			if _, err := o.identity("p12", "", "x"); !errors.As(err, new(*certs.ConversionError)) {
				t.Errorf("as PKCS#12: %v", err)
			}
			o.run("genpkey -out other -algorithm EC -pkeyopt ec_paramgen_curve:brainpoolP256r1")
			if _, err := o.identity("cert", "other", ""); err == nil || !strings.Contains(err.Error(), "does not match") {
				t.Errorf("with another key: %v", err)
			}
			wantNotKnownOnlyIfAsked(t, must(o.identity("cert", "plain", "")))
		})
	}
}

func wantNotKnownOnlyIfAsked(t *testing.T, identity model.Value) {
	t.Helper()
	for _, asks := range []tls.ClientAuthType{tls.NoClientCert, tls.RequireAnyClientCert} {
		ca, d := issued{}.authority("Corp CA"), corp()
		d.tls = ca.issue(named(serverHost, serverHost)).serving()
		d.tls.ClientAuth = asks
		r := tlsRequest(byName(d.start(t)), "ssl", ca)
		r.set("backend.encryption.client_authentication.enabled", model.Bool(true))
		r.set("backend.encryption.client_authentication.x509_identity", identity)
		report := Check(t.Context(), r, nil)
		if asks == tls.NoClientCert {
			wantVerdict(t, report, Pass, "would log in")
		} else {
			wantJudgement(t, report, unknown, "kind of key", "-cert client.pem -key client.key")
		}
	}
}
