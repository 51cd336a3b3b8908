package model

// AddTrustedCAs creates a trusted CA list of the certificates, and returns a reference to it. The
// list's host checks are off, as a user's name in the CN requires.
func (d Draft) AddTrustedCAs(name string, certificates Value) (Draft, Value) {
	var authorities []Value
	for _, c := range Certificates(certificates) {
		text := Text(CertificatePEM(c))
		authorities = append(authorities, ObjectOf([]string{"certificate", "crl"}, []Value{text, Null()}))
	}
	return d.Create(TrustedCACollection, ObjectOf(
		[]string{nameKey, "authorities", "dn_check", "dns_lookup", "strict_hostcheck"},
		[]Value{Text(name), List(authorities...), Object().With(Path{"enabled"}, Bool(false)), Bool(false), Bool(false)}))
}
