package probe

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/pki"
)

const (
	stepRevocation = "Revocation"
	maxCRLSize     = 32 << 20
	maxRedirects   = 3
)

// checkRevocation holds each certificate of a path against the CRLs that the appliance's list names.
// A URL in a certificate is never fetched.
func (f *finding) checkRevocation(ctx context.Context, steps *serverSteps, r Request, list pki.CAList, path pki.Path) {
	named := list.CRLs(path)
	var checked []string
	covered := make([]bool, len(path))
	if len(named) > 0 {
		f.note(steps.run(ctx, stepRevocation, "Fetching the CRL.", func() outcome {
			var doubt outcome
			for _, source := range named {
				issuer, o := checkCRL(ctx, r, textOf(source), path, settleRevocation(list, path))
				switch {
				case o.notKnown:
					doubt = cmp.Or(doubt, o) // Another CRL may yet say for certain.
				case o.stops():
					return o
				default:
					covered[issuer] = true
					checked = append(checked, certparse.SubjectOf(path[issuer]))
				}
			}
			return cmp.Or(doubt, passed("Not revoked, says the CRL of %s.", Listed(checked)))
		}))
	}
	var without []string
	for i := 1; i < len(path); i++ {
		if !covered[i] {
			without = append(without, certparse.SubjectOf(path[i]))
		}
	}
	if len(without) > 0 {
		f.leftOut = append(f.leftOut, "Revocation was not checked: the list names no CRL for "+Listed(without)+".")
	}
}

// settleRevocation has OpenSSL look at the CAs' own certificates only if the list names a CRL for those.
func settleRevocation(list pki.CAList, path pki.Path) string {
	crls, option := "that CRL", "-crl_check"
	if len(list.CRLs(path[1:])) > 0 {
		crls, option = "every CA's CRL", "-crl_check_all"
	}
	verify := cmdline.Command{
		"openssl", "verify", option, "-CRLfile", "crl.pem", "-CAfile", "ca.pem", "-untrusted", "user.pem", "user.pem",
	}
	return "Save " + crls + " as crl.pem, the list's CAs as ca.pem and the user's chain as user.pem, and run: " +
		verify.String()
}

// checkCRL also returns where in the path the CRL's issuer is.
func checkCRL(ctx context.Context, r Request, address string, path pki.Path, settle string) (issuer int, o outcome) {
	source, err := url.Parse(strings.TrimSpace(address))
	if err != nil || source.Scheme != "http" && source.Scheme != "https" {
		return 0, notKnown("the trusted CA list names a CRL by something other than an HTTP URL.", settle)
	}
	where := "the CRL at " + source.Redacted()
	data, err := download(ctx, r.Network, source, downloadLimits{size: maxCRLSize, redirects: maxRedirects})
	if err != nil {
		return 0, notKnown(where+" cannot be had. "+whyNotFetched(err), settle)
	}
	crl, ok := pki.ParseCRL(data)
	if !ok {
		return 0, notKnown(where+" cannot be had. What the server sent is not a CRL.", settle)
	}
	issuer = 1 + slices.IndexFunc(path[1:], crl.IsFrom)
	if issuer == 0 {
		return 0, notKnown(where+" is from none of the CAs of this certificate.", settle)
	}
	problem := crl.Check(path[issuer-1], path[issuer], r.Now)
	if problem != nil {
		return issuer, outcomeOf(problem, settle)
	}
	return issuer, passed("")
}
