package settings

import (
	"crypto/x509"
	"encoding/asn1"
	"slices"
	"strings"
	"testing"

	"github.com/smallstep/pkcs7"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/model"
)

func TestACAThatGoCannotParseIsAValidSetting(t *testing.T) {
	named := certtest.CommonName
	for name, ca := range map[string]certtest.Spec{
		"CORP_X Root CA": certtest.Root(named(asn1.TagPrintableString, "CORP_X Root CA"), certtest.NewKey()),
		"Brainpool CA":   certtest.Root(named(asn1.TagUTF8String, "Brainpool CA"), certtest.BrainpoolKey()),
	} {
		t.Run(name, func(t *testing.T) {
			der := ca.IssuedBy(ca)
			if _, err := x509.ParseCertificate(der); err == nil {
				t.Fatal("crypto/x509 takes it, so it proves nothing")
			}
			text := certtest.PEMOf(der)
			for _, data := range [][]byte{der, []byte(text), certtest.Must(pkcs7.DegenerateCertificate(der))} {
				b := directory(t)
				b.save("root.cer", data)
				l := b.load(edited(caSource, "{file: root.cer}"))
				l.wantProblems(t)
				l.wantValue(t, caPath, model.Text(text))
			}
			described := model.DescribeCertificates(model.Text(text))
			if !strings.HasPrefix(described, name+", expires") {
				t.Errorf("described as %q", described)
			}
			_, err := certs.Roots(text)
			certtest.WantError(t, name, err, "cannot vouch for the appliance")
		})
	}
}

func TestACAInBERIsKeptAsItIs(t *testing.T) {
	ca := certtest.Root(certtest.CommonName(asn1.TagUTF8String, "Old CA"), certtest.NewKey())
	var body asn1.RawValue
	certtest.Must(asn1.Unmarshal(certparse.SignedPart(ca.IssuedBy(ca)), &body))
	ber := ca.Signing.Sign(ca.Key, slices.Concat([]byte{0x30, 0x80}, body.Bytes, []byte{0, 0}))
	text := certtest.PEMOf(ber)
	for _, data := range [][]byte{ber, []byte(text), certtest.Must(pkcs7.DegenerateCertificate(ber))} {
		b := directory(t)
		b.save("root.cer", data)
		l := b.load(edited(caSource, "{file: root.cer}"))
		l.wantProblems(t)
		l.wantValue(t, caPath, model.Text(text))
	}
}
