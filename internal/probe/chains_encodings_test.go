package probe

import (
	"encoding/asn1"
	"slices"

	"github.com/spsauth/spsauth/internal/certs/certtest"
)

// The places of the fields in a certificate's signed part.
const (
	atVersion = iota
	atSerial
	atAlgorithm
	atIssuer
	atValidity
	atSubject
	atKey
	atExtensions
)

// uuidOID is 2.25.329800735698586629295641978511506172918.
const uuidOID = "\x69\x83\xf0\x9d\xa7\xeb\xcf\xde\xe0\xc7\xa1\xa7\xb2\xc0\x94\x8c\xc8\xf9\xd7\x76"

func contentOf(der []byte) []byte {
	var value asn1.RawValue
	must(asn1.Unmarshal(der, &value))
	return value.Bytes
}

func partsOf(der []byte) (parts [][]byte) {
	var values []asn1.RawValue
	must(asn1.Unmarshal(der, &values))
	for _, value := range values {
		parts = append(parts, value.FullBytes)
	}
	return parts
}

func withoutLength(der []byte) []byte {
	return slices.Concat([]byte{der[0], 0x80}, contentOf(der), []byte{0, 0})
}

func withPaddedLength(der []byte) []byte {
	content := contentOf(der)
	return slices.Concat([]byte{der[0], 0x83, 0, byte(len(content) >> 8), byte(len(content))}, content)
}

// rewrite makes another certificate of one, which its issuer may sign anew.
type rewrite func(der []byte, issuer certtest.Spec) []byte

func ofOwn(change rewrite) func(*hierarchy) {
	return func(h *hierarchy) { h.arrange = func(s *signedChain) { s.presented[0] = change(s.own, h.issuing) } }
}

func ofRoot(change rewrite) func(*hierarchy) {
	return func(h *hierarchy) { h.arrange = func(s *signedChain) { s.trusted[0] = change(s.root, h.root) } }
}

func inBody(change func([]byte) []byte) rewrite {
	return func(der []byte, issuer certtest.Spec) []byte {
		return certtest.Signing{}.Sign(issuer.Key, change(partsOf(der)[0]))
	}
}

func inField(at int, change func([]byte) []byte) rewrite {
	return inBody(func(body []byte) []byte {
		fields := partsOf(body)
		fields[at] = change(fields[at])
		return certtest.Sequence(fields...)
	})
}

func withField(at int, value []byte) rewrite {
	return inField(at, func([]byte) []byte { return value })
}

func withExtension(parts ...[]byte) rewrite {
	return inField(atExtensions, func(old []byte) []byte {
		return certtest.DER(0xa3, certtest.Sequence(contentOf(contentOf(old)), certtest.Sequence(parts...)))
	})
}

func encodingCases() []chainCase {
	const refusedForm = "in a form that OpenSSL refuses"
	outside := func(der []byte, _ certtest.Spec) []byte { return withoutLength(der) }
	afterSigning := func(der []byte, _ certtest.Spec) []byte {
		parts := partsOf(der)
		return certtest.Sequence(withPaddedLength(parts[0]), parts[1], parts[2])
	}
	until := func(tag byte, date string) rewrite {
		return withField(atValidity, certtest.Sequence(text(asn1.TagUTCTime, "200101000000Z"), text(tag, date)))
	}
	version := func(stated string) rewrite {
		return withField(atVersion, certtest.DER(0xa0, text(asn1.TagInteger, stated)))
	}
	null := certtest.DER(asn1.TagOctetString, asn1.NullBytes)
	uuid, yes := text(asn1.TagOID, uuidOID), text(asn1.TagBoolean, "\x01")
	policies := certtest.DER(asn1.TagOctetString, certtest.Sequence(certtest.Sequence(certtest.OID("2.999.2"))))
	otherAlgorithm := withField(atAlgorithm, certtest.Sequence(certtest.OID("1.2.840.10045.4.3.3")))
	return []chainCase{
		{"BER outside", unknown, fit, "cannot read the server's certificate", ofOwn(outside)},
		{"BER outside the root", fit, fit, "", ofRoot(outside)},
		{"BER as it was signed", "", fit, "", ofOwn(inBody(withoutLength))},
		{"BER after it was signed", "", unfit, "was not made by", ofOwn(afterSigning)},
		{"BER in the issuer", "", fit, "", ofOwn(inField(atIssuer, withoutLength))},
		{"BER in the root's subject", fit, fit, "", ofRoot(inField(atSubject, withPaddedLength))},
		{"BER in the root's key", fit, fit, "", ofRoot(inField(atKey, withPaddedLength))},
		{"BER for critical", fit, fit, "", ofRoot(withExtension(certtest.OID("2.5.29.32"), yes, policies))},
		{"a UUID names an extension", fit, fit, "", ofRoot(withExtension(uuid, null))},
		{"a UUID names a critical one", unfit, unfit, "(2.25.329800735698586629295641978511506172918)",
			ofRoot(withExtension(uuid, yes, null))},
		{"a date without seconds", unfit, unfit, refusedForm, ofOwn(until(asn1.TagUTCTime, "4901010000Z"))},
		{"a date with a zone", unfit, unfit, refusedForm, ofRoot(until(asn1.TagGeneralizedTime, "20990101000000+0100"))},
		{"no end", fit, fit, "", ofOwn(until(asn1.TagGeneralizedTime, "99991231235959Z"))},
		{"version 2 root", fit, fit, "", ofRoot(version("\x01"))},
		{"version 4 root", fit, fit, "", ofRoot(version("\x03"))},
		{"version 1 with a usage", unfit, unfit, "extended key usage", func(h *hierarchy) {
			h.own.Set(extended, false, certtest.Sequence(certtest.OID("1.3.6.1.5.5.7.3.4")))
			ofOwn(withField(atVersion, nil))(h)
		}},
		{"two algorithms", "", unfit, refusedForm, ofOwn(otherAlgorithm)},
		{"two algorithms on the root", fit, fit, "", ofRoot(otherAlgorithm)},
		{"a damaged other name", "", unknown, "cannot read (2.5.29.17)",
			func(h *hierarchy) { h.alsoNamed(certtest.DER(0xa0, asn1.NullBytes)) }},
		{"an empty CRL point", "", unknown, "cannot read (2.5.29.31)",
			func(h *hierarchy) { h.own.Set("2.5.29.31", false, certtest.Sequence(certtest.Sequence())) }},
	}
}
