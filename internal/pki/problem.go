// Package pki judges whether a certificate is fit for a TLS server or for a user's login. Its yardstick
// is `openssl verify` with that purpose, since SPS is a Linux appliance. It does no I/O, and has no
// part in trusting the appliance itself.
//
// Problems and warnings may hold a certificate's own text, which the caller has to make printable.
package pki

import "fmt"

// Problem says in whole sentences why a certificate is unfit, and how to fix that.
type Problem struct {
	Detail, Fix string

	// NotKnown means that this package cannot tell. Detail then starts in lower case, to follow a colon,
	// and the caller adds the command that settles it.
	NotKnown bool
	// NoIssuer means that a CA is missing.
	NoIssuer bool
	// Revoked means that a CRL lists the certificate.
	Revoked bool
}

// Warning is something to know about a certificate that is fit.
type Warning struct{ Detail, Fix string }

func unfit(fix, format string, args ...any) *Problem {
	return &Problem{Detail: fmt.Sprintf(format, args...), Fix: fix}
}

func notKnown(format string, args ...any) *Problem {
	return &Problem{Detail: fmt.Sprintf(format, args...), NotKnown: true}
}

// worst returns the first problem that is certain, or else the first that is not nil.
func worst(problems ...*Problem) *Problem {
	var doubt *Problem
	for _, p := range problems {
		if p != nil && !p.NotKnown {
			return p
		}
		if doubt == nil {
			doubt = p
		}
	}
	return doubt
}
