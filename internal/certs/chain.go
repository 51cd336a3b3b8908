package certs

import (
	"bytes"
	"crypto/x509"
	"slices"
)

// orderChain drops duplicates and puts each certificate before its issuer. Ties, and circles of
// cross-signed CAs, are settled by the certificates' bytes.
func orderChain(certificates []*x509.Certificate) []*x509.Certificate {
	left := slices.SortedFunc(slices.Values(certificates), func(a, b *x509.Certificate) int {
		return bytes.Compare(a.Raw, b.Raw)
	})
	left = slices.CompactFunc(left, (*x509.Certificate).Equal)
	unplacedChildren := make(map[*x509.Certificate]int)
	count := func(child *x509.Certificate, change int) {
		for _, issuer := range left {
			if issuedBy(child, issuer) {
				unplacedChildren[issuer] += change
			}
		}
	}
	for _, certificate := range left {
		count(certificate, 1)
	}
	var chain []*x509.Certificate
	for len(left) > 0 {
		i := max(0, slices.IndexFunc(left, func(c *x509.Certificate) bool { return unplacedChildren[c] == 0 }))
		chain = append(chain, left[i])
		count(left[i], -1)
		left = slices.Delete(left, i, i+1)
	}
	return chain
}

// issuedBy goes by names and key identifiers, so it also orders chains whose signatures Go rejects.
func issuedBy(child, issuer *x509.Certificate) bool {
	if child == issuer || !bytes.Equal(child.RawIssuer, issuer.RawSubject) {
		return false
	}
	if len(child.AuthorityKeyId) > 0 && len(issuer.SubjectKeyId) > 0 {
		return bytes.Equal(child.AuthorityKeyId, issuer.SubjectKeyId)
	}
	return !bytes.Equal(child.RawIssuer, child.RawSubject)
}
