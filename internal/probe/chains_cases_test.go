package probe

import (
	"crypto"
	"encoding/asn1"
	"time"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/pki"
)

// chainCase is one change to a good hierarchy, with what the test should say for a server and for a user.
type chainCase struct {
	name         string
	server, user judgement // empty if the case is not tried for that purpose
	says         string    // unless it is fit
	change       func(*hierarchy)
}

func (c chainCase) want(purpose pki.Purpose) judgement {
	if purpose == pki.Server {
		return c.server
	}
	return c.user
}

func signatureCases() []chainCase {
	keys := sharedKeys()
	signed := func(key crypto.Signer, how certtest.Signing) func(*hierarchy) {
		return func(h *hierarchy) {
			h.issuing.Key = key
			h.own.Signing = how
		}
	}
	hashed := func(key crypto.Signer, hash crypto.Hash) func(*hierarchy) {
		return signed(key, certtest.Signing{Hash: hash})
	}
	return []chainCase{
		{"P-256", fit, fit, "", func(*hierarchy) {}},
		{"P-384", fit, fit, "", hashed(keys.p384, crypto.SHA384)},
		{"Ed25519", fit, fit, "", hashed(keys.ed, 0)},
		{"RSA with SHA-224", fit, fit, "", hashed(keys.rsa, crypto.SHA224)},
		{"RSA with SHA-512", fit, fit, "", hashed(keys.rsa, crypto.SHA512)},
		{"RSA with SHA-1", weak, weak, "SHA-1 signature, which SPS refuses from 6.10", hashed(keys.rsa, crypto.SHA1)},
		{"ECDSA with SHA-1", weak, weak, "SHA-1", hashed(keys.issuing, crypto.SHA1)},
		{"SHA-1 on the root", fit, fit, "", func(h *hierarchy) { h.root.Signing.Hash = crypto.SHA1 }},
		{"MD5", unknown, unknown, "cannot check", hashed(keys.rsa, crypto.MD5)},
		{"PSS", fit, fit, "", signed(keys.rsa, certtest.Signing{PSSSalt: 32})},
		{"PSS with the longest salt", fit, fit, "", signed(keys.rsa, certtest.Signing{PSSSalt: 222})},
		{"CA with RSA 1024", weak, weak, "under 2048", hashed(keys.shortRSA, crypto.SHA256)},
		{"own RSA key", fit, fit, "", func(h *hierarchy) { h.own.Key = keys.rsa }},
		{"Brainpool root", unknown, unknown, "Root has a kind of key",
			func(h *hierarchy) { h.root.Key = keys.brainpool }},
		{"Brainpool CA beside the root", fit, fit, "", func(h *hierarchy) {
			other := certtest.Root(commonName("Other"), keys.brainpool)
			h.arrange = func(s *signedChain) { s.trusted = [][]byte{other.IssuedBy(other), s.root} }
		}},
		{"signed by another key", unfit, unfit, "was not made by the trusted Issuing", func(h *hierarchy) {
			h.own.Signing.Hash = crypto.SHA1
			impostor := certtest.Root(h.issuing.Subject, keys.other)
			h.arrange = func(s *signedChain) { s.presented[0] = h.own.IssuedBy(impostor) }
		}},
		{"negative serial", weak, weak, "negative serial", func(h *hierarchy) { h.own.Serial = -5 }},
	}
}

func pathCases() []chainCase {
	keys := sharedKeys()
	yesterday := time.Now().AddDate(0, 0, -1)
	arranged := func(arrange func(*signedChain)) func(*hierarchy) {
		return func(h *hierarchy) { h.arrange = arrange }
	}
	return []chainCase{
		{"expired", unfit, unfit, "expired on", func(h *hierarchy) { h.own.To = yesterday }},
		{"not yet valid", unfit, unfit, "not valid until",
			func(h *hierarchy) { h.own.From = time.Now().Add(time.Hour) }},
		{"CA expired", unfit, unfit, "Issuing expired", func(h *hierarchy) { h.issuing.To = yesterday }},
		{"root expired", unfit, unfit, "Root expired", func(h *hierarchy) { h.root.To = yesterday }},
		{"CA expires soon", weak, weak, "Issuing expires",
			func(h *hierarchy) { h.issuing.To = time.Now().Add(time.Hour) }},
		{"root renewed", fit, fit, "", func(h *hierarchy) {
			old := h.root
			old.To = yesterday
			h.arrange = func(s *signedChain) { s.trusted = [][]byte{old.IssuedBy(old), s.root} }
		}},
		{"no intermediate", unfit, unfit, "does not chain",
			arranged(func(s *signedChain) { s.presented = s.presented[:1] })},
		{"no root", unfit, unfit, "root is missing", arranged(func(s *signedChain) { s.trusted[0] = s.issuing })},
		{"both CAs trusted", fit, fit, "", arranged(func(s *signedChain) {
			s.presented = [][]byte{s.own}
			s.trusted = [][]byte{s.root, s.issuing}
		})},
		{"out of order", fit, fit, "",
			arranged(func(s *signedChain) { s.presented = [][]byte{s.own, s.root, s.issuing} })},
		{"brings its own root", unfit, unfit, "does not chain", arranged(func(s *signedChain) {
			other := certtest.Root(commonName("Other"), keys.other)
			s.presented = append(s.presented, s.root)
			s.trusted[0] = other.IssuedBy(other)
		})},
		{"self-signed and trusted", fit, fit, "", func(h *hierarchy) {
			own := h.own.IssuedBy(h.own)
			h.arrange = func(s *signedChain) { *s = signedChain{presented: [][]byte{own}, trusted: [][]byte{own}} }
		}},
		{"self-signed namesake", unfit, unfit, "does not chain", func(h *hierarchy) {
			other := h.own
			other.Key = keys.other
			h.arrange = func(s *signedChain) {
				s.presented = [][]byte{h.own.IssuedBy(h.own)}
				s.trusted = [][]byte{other.IssuedBy(other)}
			}
		}},
		{"another key identifier", unfit, unfit, "another certificate of the name Root", func(h *hierarchy) {
			h.root.Set(keyID, false, text(asn1.TagOctetString, "new"))
			h.issuing.Set(authorityID, false, certtest.Sequence(text(0x80, "old")))
		}},
		{"another serial of the issuer", unfit, unfit, "does not chain", func(h *hierarchy) {
			issuer := certtest.DER(0xa1, certtest.DER(0xa4, h.root.Subject))
			h.issuing.Set(authorityID, false, certtest.Sequence(issuer, text(0x82, "\x09")))
		}},
		{"issuer spelled otherwise", fit, fit, "", func(h *hierarchy) {
			h.own.IssuerName = certtest.CommonName(asn1.TagPrintableString, " ISSUING ")
		}},
		{"underscore in a PrintableString", fit, fit, "", func(h *hierarchy) {
			h.root.Subject = certtest.CommonName(asn1.TagPrintableString, "CORP_X Root CA")
			h.issuing.IssuerName = commonName("CORP_X Root CA")
		}},
		{"underscores throughout", "", fit, "", func(h *hierarchy) {
			h.issuing.Subject = certtest.CommonName(asn1.TagPrintableString, "CORP_X CA")
		}},
		{"version 1 root", fit, fit, "", func(h *hierarchy) { h.root.Version1 = true }},
		{"version 1 intermediate", unfit, unfit, "not a CA's", func(h *hierarchy) { h.issuing.Version1 = true }},
		{"version 1 end entity", weak, fit, "no alternative name", func(h *hierarchy) { h.own.Version1 = true }},
		{"no subject, and a critical UPN", "", fit, "", func(h *hierarchy) {
			h.own.Subject = certtest.Sequence()
			h.own.Set(altNames, true, certtest.Sequence(principal("jsmith")))
			h.nameField = "userPrincipalName"
		}},
		{"no subject", weak, "", "but no Common Name", func(h *hierarchy) { h.own.Subject = certtest.Sequence() }},
		{"no subject, and expired", unfit, unfit, "of dc1.localhost expired", func(h *hierarchy) {
			h.own.Subject = certtest.Sequence()
			h.own.To = yesterday
		}},
	}
}

func extensionCases() []chainCase {
	own := func(oid string, critical bool, value []byte) func(*hierarchy) {
		return func(h *hierarchy) { h.own.Set(oid, critical, value) }
	}
	issuing := func(oid string, value []byte) func(*hierarchy) {
		return func(h *hierarchy) { h.issuing.Set(oid, true, value) }
	}
	root := func(oid string, value []byte) func(*hierarchy) {
		return func(h *hierarchy) { h.root.Set(oid, true, value) }
	}
	oldRoot := func(oid string, value []byte) func(*hierarchy) {
		return func(h *hierarchy) {
			h.root.Drop(basic)
			h.root.Set(oid, false, value)
		}
	}
	only := func(oid string) []byte { return certtest.Sequence(certtest.OID(oid)) }
	pathLength := func(n int) []byte { return certtest.Sequence(text(asn1.TagBoolean, "\xff"), must(asn1.Marshal(n))) }
	return []chainCase{
		{"usage: signing", fit, fit, "", own(keyUsage, true, bits(0x80))},
		{"usage: enciphering", fit, unfit, "key usage of jsmith", own(keyUsage, true, bits(0x20))},
		{"usage: non-repudiation", unfit, unfit, "The key usage", own(keyUsage, true, bits(0x40))},
		{"CA's usage", unfit, unfit, "to sign certificates", issuing(keyUsage, bits(0x82))},
		{"root's usage", unfit, unfit, "to sign certificates", root(keyUsage, bits(0x82))},
		{"for servers", fit, unfit, "client authentication", own(extended, false, only(serverAuth))},
		{"for clients", unfit, fit, "server authentication", own(extended, false, only(clientAuth))},
		{"for any purpose", unfit, unfit, "extended key usage", own(extended, false, only("2.5.29.37.0"))},
		{"for gated crypto", fit, unfit, "extended key usage", own(extended, false, only("1.3.6.1.4.1.311.10.3.3"))},
		{"CA for servers", fit, unfit, "usage of Issuing", issuing(extended, only(serverAuth))},
		{"root for clients", unfit, fit, "usage of Root", root(extended, only(clientAuth))},
		{"Netscape client", unfit, fit, "Netscape", own(nsCertType, true, bits(0x80))},
		{"Netscape server", fit, unfit, "Netscape", own(nsCertType, false, bits(0x40))},
		{"Netscape mail CA", fit, fit, "", issuing(nsCertType, bits(0x02))},
		{"CA that is none", unfit, unfit, "not a CA's", issuing(basic, certtest.Sequence())},
		{"CA without basic constraints", unfit, unfit, "not a CA's", func(h *hierarchy) {
			h.issuing.Drop(basic)
			h.issuing.Set(keyUsage, true, bits(0x04))
		}},
		{"root by its usage", fit, fit, "", oldRoot(keyUsage, bits(0x04))},
		{"root by its Netscape type", fit, fit, "", oldRoot(nsCertType, bits(0x04))},
		{"root by nothing", unfit, unfit, "not a CA's", oldRoot(nsCertType, bits(0x02))},
		{"basic constraints in BER", unknown, unknown, "cannot read (2.5.29.19)",
			root(basic, certtest.Sequence(text(asn1.TagBoolean, "\x01")))},
		{"path length 0", unfit, unfit, "path length of Root", root(basic, pathLength(0))},
		{"path length 1", fit, fit, "", root(basic, pathLength(1))},
		{"path length 0 on the CA", fit, fit, "", issuing(basic, pathLength(0))},
		{"unknown extension", fit, fit, "", own("2.999.1", false, asn1.NullBytes)},
		{"unknown and critical", unfit, unfit, "(2.999.1)", own("2.999.1", true, asn1.NullBytes)},
		{"unknown and critical on the root", unfit, unfit, "Root has a critical", root("2.999.1", asn1.NullBytes)},
		{"critical key identifier", unfit, unfit, "(2.5.29.14)", root(keyID, text(asn1.TagOctetString, "id"))},
		{"critical policies", fit, fit, "", own("2.5.29.32", true, certtest.Sequence(only("2.999.2")))},
		{"explicit policy required", fit, fit, "", issuing("2.5.29.36", certtest.Sequence(text(0x80, "\x00")))},
		{"critical OCSP no-check", fit, fit, "", own("1.3.6.1.5.5.7.48.1.5", true, asn1.NullBytes)},
		{"damaged CRL points", unknown, unknown, "cannot read (2.5.29.31)", root("2.5.29.31", asn1.NullBytes)},
	}
}

func constraintCases() []chainCase {
	const permit, exclude = 0xa0, 0xa1
	limited := func(how byte, base []byte, names ...[]byte) func(*hierarchy) {
		return func(h *hierarchy) {
			h.root.Set(constraints, true, certtest.Sequence(certtest.DER(how, certtest.Sequence(base))))
			h.alsoNamed(names...)
		}
	}
	corp := certtest.Level("2.5.4.10", asn1.TagUTF8String, "Corp")
	inCorp := certtest.DER(0xa4, certtest.Sequence(corp))
	tenNet := text(0x87, "\x0a\x00\x00\x00\xff\x00\x00\x00")
	const refused = "name constraints of Root do not allow"
	return []chainCase{
		{"host permitted", fit, fit, "", limited(permit, dnsName("LOCALHOST"))},
		{"host not permitted", unfit, unfit, refused + " dc1.localhost", limited(permit, dnsName("calhost"))},
		{"host excluded", unfit, unfit, refused, limited(exclude, dnsName(".localhost"))},
		{"host in the CN", unfit, unfit, refused + " dc1.localhost", func(h *hierarchy) {
			limited(permit, dnsName("corp.example"))(h)
			h.own.Subject = commonName(serverHost)
			h.own.Drop(altNames)
		}},
		{"mail permitted", fit, fit, "", limited(permit, text(0x81, "corp.example"), text(0x81, "j@Corp.example"))},
		{"mail below the host", unfit, unfit, refused,
			limited(permit, text(0x81, "corp.example"), text(0x81, "j@eu.corp.example"))},
		{"address permitted", fit, fit, "", limited(permit, tenNet, text(0x87, "\x0a\x01\x02\x03"))},
		{"address excluded", unfit, unfit, "10.1.2.3", limited(exclude, tenNet, text(0x87, "\x0a\x01\x02\x03"))},
		{"URI permitted", fit, fit, "", limited(permit, text(0x86, ".example"), text(0x86, "https://a.example/x"))},
		{"URI not permitted", unfit, unfit, refused,
			limited(permit, text(0x86, "b.example"), text(0x86, "https://a.example"))},
		{"subject not permitted", unfit, unfit, refused + " the subject", limited(permit, inCorp)},
		{"subject permitted", fit, fit, "", func(h *hierarchy) {
			limited(permit, inCorp)(h)
			h.issuing.Subject = certtest.Sequence(corp, h.issuing.Subject[2:])
			h.own.Subject = certtest.Sequence(corp, h.own.Subject[2:])
		}},
		{"UPN limited and absent", fit, fit, "", limited(permit, principal("@corp.example"))},
		{"UPN limited", unknown, unknown, "cannot apply",
			limited(permit, principal("@corp.example"), principal("j@corp.example"))},
	}
}
