package probe

import (
	"context"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/pki"
)

const (
	stepTrustedCA  = "Trusted CA"
	stepListChecks = "CA list's checks"
)

// checkAgainstList takes the steps that need the trusted CA list, and notes whatever they leave out.
func (f *finding) checkAgainstList(ctx context.Context, steps *serverSteps, r Request) {
	list := pki.CAListOf(r.CAList)
	if len(list.CAs) == 0 && (list.Unread > 0 || !r.CAList.Get("authorities").Exists()) {
		steps.record(stepTrustedCA, notTried("the trusted CA list cannot be read.",
			"Make sure that it holds "+certparse.IssuerOf(r.Certificate[0])+"."))
		f.leftOut = append(f.leftOut, "The certificate was not checked against the trusted CA, or for revocation.")
	} else if !f.stopped() {
		path, o := checkTrust(r, list)
		f.note(steps.record(stepTrustedCA, o))
		if !f.stopped() {
			f.checkRevocation(ctx, steps, r, list, path)
		}
	}
	f.checkListRules(steps, r, list)
}

func checkTrust(r Request, list pki.CAList) (pki.Path, outcome) {
	verify := cmdline.Command{
		"openssl", "verify", "-purpose", string(pki.User), "-CAfile", "ca.pem", "-untrusted", "user.pem", "user.pem",
	}
	settle := "Save the list's CAs as ca.pem and the user's chain as user.pem, and run: " + verify.String()
	path, problem := pki.Verify(r.Certificate, list.CAs, pki.User, r.Now)
	switch {
	case problem == nil:
		warnings := directory.WarningsOf(path.Weaknesses(), pki.ExpiryWarnings(r.Now, path[1:]...))
		return path, passed(chainsToCA).with(warnings)
	case problem.NoIssuer && list.Unread > 0:
		return nil, notKnown("the trusted CA list has an entry whose certificate cannot be read.", settle)
	}
	return nil, outcomeOf(problem, settle)
}

// outcomeOf words a problem with a certificate. settle has the command for one that is not known.
func outcomeOf(problem *pki.Problem, settle string) outcome {
	if problem.NotKnown {
		return notKnown(problem.Detail, settle)
	}
	o := failed(problem.Detail, problem.Fix)
	if problem.Revoked {
		o.field = FieldPerson // The list is doing its job.
	}
	return o
}

// checkListRules is about the list's own switches. Only one rule of theirs is documented.
func (f *finding) checkListRules(steps *serverSteps, r Request, list pki.CAList) {
	problem := list.CheckHostRule(r.Settings)
	if problem != nil {
		f.note(steps.record(stepListChecks, failed(problem.Detail, problem.Fix)))
		return
	}
	var on []string
	if list.StrictHostCheck {
		on = append(on, "strict host check")
	}
	if list.DNCheck {
		on = append(on, "DN check")
	}
	if list.DNSLookup {
		on = append(on, "DNS lookup")
	}
	if len(on) > 0 {
		steps.record(stepListChecks, notTried("spsauth does not know the rules of the list's "+Listed(on)+".",
			"Confirm the commit with this certificate."))
		f.leftOut = append(f.leftOut, "These checks of the CA list were not made: "+Listed(on)+".")
	}
}
