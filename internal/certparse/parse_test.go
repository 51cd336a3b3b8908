package certparse_test

import (
	"bytes"
	"encoding/asn1"
	"testing"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/certs/certtest"
)

func oddCA() []byte {
	ca := certtest.Root(certtest.CommonName(asn1.TagPrintableString, "CORP_X"), certtest.BrainpoolKey())
	ca.Set("2.5.29.15", true, asn1.NullBytes)
	return ca.IssuedBy(ca)
}

func TestWhatCanBeReadIsKeptAndTheRestIsNamed(t *testing.T) {
	c := certtest.Must(certparse.Parse(oddCA()))
	unread := certparse.Unread(c)
	kept := certparse.SubjectOf(c) == "CORP_X" && c.IsCA
	if !kept || c.PublicKey != nil || len(unread) != 1 || len(c.Extensions) != 2 {
		t.Errorf("%+v", c)
	}
}

func TestTheRawFieldsAreAlwaysTheCertificatesOwn(t *testing.T) {
	whole := oddCA()
	for bit := range 8 * len(whole) {
		der := bytes.Clone(whole)
		der[bit/8] ^= 1 << (bit % 8)
		c, err := certparse.Parse(der)
		if err != nil {
			continue
		}
		for _, raw := range [][]byte{c.Raw, c.RawTBSCertificate, c.RawIssuer, c.RawSubject, c.RawSubjectPublicKeyInfo} {
			if len(raw) == 0 || !bytes.Contains(der, raw) {
				t.Fatalf("%x is not in %x", raw, der)
			}
		}
	}
}
