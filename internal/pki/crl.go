package pki

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"math/big"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
)

// CRL is a certificate revocation list that has not been verified yet.
type CRL struct {
	der  []byte
	body crlBody

	oddDate bool // in a form that OpenSSL refuses
}

// crlBody is read here because crypto/x509 refuses version 1, and the issuers' names that it refuses anywhere.
type crlBody struct {
	Version    int `asn1:"optional"`
	Algorithm  asn1.RawValue
	Issuer     asn1.RawValue
	ThisUpdate time.Time
	NextUpdate time.Time        `asn1:"optional"`
	Revoked    []crlEntry       `asn1:"optional"`
	Extensions []pkix.Extension `asn1:"optional,explicit,tag:0"`
}

type crlEntry struct {
	Serial     *big.Int
	Time       time.Time
	Extensions []pkix.Extension `asn1:"optional"`
}

// ParseCRL reads DER or PEM, and reports false for anything that is not a CRL.
func ParseCRL(data []byte) (CRL, bool) {
	block, _ := pem.Decode(data)
	if block != nil {
		data = block.Bytes
	}
	outside, ok := signedOf(data)
	if !ok {
		return CRL{}, false
	}
	l := CRL{der: data}
	body := outside.Body.FullBytes
	if _, err := asn1.Unmarshal(body, &l.body); err != nil {
		body = certparse.InDER(body)
		l.body = crlBody{}
		if _, err := asn1.Unmarshal(body, &l.body); err != nil {
			return CRL{}, false
		}
	}
	var fields []asn1.RawValue
	_, err := asn1.Unmarshal(body, &fields)
	l.oddDate = slices.ContainsFunc(fields, isOddTime)
	return l, err == nil
}

// isReleased reports an entry that takes a certificate off hold.
func (e crlEntry) isReleased() bool {
	const oidReason, removeFromCRL = "2.5.29.21", "\x0a\x01\x08"
	return slices.ContainsFunc(e.Extensions, func(reason pkix.Extension) bool {
		return reason.Id.String() == oidReason && string(reason.Value) == removeFromCRL
	})
}

// IsFrom reports whether the CRL names a CA as its issuer.
func (l CRL) IsFrom(ca *x509.Certificate) bool {
	return sameName(l.body.Issuer.FullBytes, ca.RawSubject)
}

// Check returns a problem unless the CRL is the issuer's own, is current, and covers c without listing it.
func (l CRL) Check(c, issuer *x509.Certificate, now time.Time) *Problem {
	ca := certparse.SubjectOf(issuer)
	problem := checkSignature(l.der, "CRL", issuer)
	if problem != nil {
		return problem
	}
	if !allowsUsage(issuer, x509.KeyUsageCRLSign) {
		return unfit("Have the CA's certificate reissued.", "The key usage of %s does not allow it to sign a CRL.", ca)
	}
	for _, entry := range l.body.Revoked {
		if entry.Serial.Cmp(c.SerialNumber) == 0 && !entry.isReleased() {
			revoked := unfit("Have a new one issued.", "The certificate of %s was revoked on %s, says the CRL of %s.",
				certparse.SubjectOf(c), entry.Time.Format(time.DateOnly), ca)
			revoked.Revoked = true
			return revoked
		}
	}
	namesAnother := func(e pkix.Extension) bool {
		return e.Id.String() == oidAuthorityKeyID && !identifies(e.Value, issuer)
	}
	switch {
	case slices.ContainsFunc(l.body.Extensions, namesAnother):
		return unfit("Trust the CA certificate that goes with it; the CA may have been renewed.",
			"The CRL goes with another certificate of the name %s.", ca)
	case l.oddDate:
		return unfit("Have the CA publish a new CRL.", "The CRL of %s has a date in a form that OpenSSL refuses.", ca)
	case now.Before(l.body.ThisUpdate):
		return unfit("Check the clocks.", "The CRL of %s is not valid until %s.", ca, minuteOf(l.body.ThisUpdate))
	case !l.body.NextUpdate.IsZero() && now.After(l.body.NextUpdate):
		return unfit("Have the CA publish a new CRL.",
			"The CRL of %s is stale since %s, and OpenSSL then refuses all of that CA's certificates.",
			ca, minuteOf(l.body.NextUpdate))
	case !l.covers(c):
		return notKnown("the CRL of %s is partial, or has a critical extension that spsauth cannot read.", ca)
	}
	return nil
}

func minuteOf(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 MST") }

// covers reports whether the CRL would be sure to list c if that were revoked.
func (l CRL) covers(c *x509.Certificate) bool {
	const oidDelta, oidScope = "2.5.29.27", "2.5.29.28"
	for _, e := range l.body.Extensions {
		oid := e.Id.String()
		switch {
		case oid == oidScope:
			if !inScope(c, e.Value) {
				return false
			}
		case oid == oidDelta, e.Critical && oid != oidAuthorityKeyID:
			return false
		}
	}
	return !slices.ContainsFunc(l.body.Revoked, func(entry crlEntry) bool {
		return slices.ContainsFunc(entry.Extensions, func(e pkix.Extension) bool { return e.Critical })
	})
}

// inScope reads a CRL's issuing distribution point. Its URLs are compared, and never fetched.
func inScope(c *x509.Certificate, value []byte) bool {
	const (
		tagPoint = iota
		tagOnlyUsers
		tagOnlyCAs
	)
	var limits []asn1.RawValue
	if _, err := asn1.Unmarshal(value, &limits); err != nil {
		return false
	}
	isOwnPoint := func(name asn1.RawValue) bool {
		return name.Tag == tagURI && slices.Contains(c.CRLDistributionPoints, string(name.Bytes))
	}
	for _, limit := range limits {
		met := limit.Tag == tagOnlyUsers && !c.IsCA || limit.Tag == tagOnlyCAs && c.IsCA
		if limit.Tag == tagPoint {
			var names []asn1.RawValue
			_, err := asn1.UnmarshalWithParams(limit.Bytes, &names, "tag:0")
			met = err == nil && slices.ContainsFunc(names, isOwnPoint)
		}
		if !met {
			return false
		}
	}
	return true
}
