package workflow

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// mostAdminTries keeps the way back from locking admin out, which the appliance does at the fifth
// failed login.
const mostAdminTries = 3

// wayBack is what undoing a commit takes, with what is still not sure about it.
type wayBack struct {
	appliance.WayBack
	doubts  []model.Finding
	refusal *secretRefusal // of an old secret that is used all the same
}

// collectWayBack gets the old secrets and admin's password, and tries what it is given.
func (s *Session) collectWayBack(sc *script, r Review, a Approval) (wayBack, error) {
	back, err := s.collectOldSecrets(sc, r, a)
	if err != nil {
		return back, err
	}
	if back.WantsAdmin() {
		back.WayBack, err = s.collectAdmin(sc, back.WayBack, a)
		if errors.Is(err, sps.ErrBadCredentials) {
			cause, fix := Explain(err) // Its usual words do not say whose login it was.
			return back, Problem("admin's password, for undoing the change: "+cause, fix)
		}
		if err != nil {
			return back, fmt.Errorf("admin's password: %w", err)
		}
	}
	back.doubts = append(back.doubts, back.Doubts()...)
	return back, nil
}

func (s *Session) collectOldSecrets(sc *script, r Review, a Approval) (wayBack, error) {
	files := a.SecretFiles
	for {
		back, err := sc.askOldSecrets(r.wayBack(), files, a.mayAsk(sc))
		if err != nil {
			return wayBack{}, err
		}
		report, old, err := sc.tryOldSecrets(back)
		switch {
		case err != nil:
			return wayBack{}, err
		case report.Status != probe.Failure:
			return wayBack{WayBack: back}, nil
		case !report.SecretRefused:
			return doubted(back, "the old secrets could not be tried from this machine. "+report.Verdict), nil
		}
		refusal := refusalIn(report, old)
		if !a.mayAsk(sc) {
			sc.step(Notice{Text: refusal.consequence(), Steps: report.Steps})
			return wayBack{}, Problem("an old secret is refused by its server; nothing was changed",
				"Give the right one. If the server has its new secret already, leave the old one out.")
		}
		anyway, err := sc.usesRefusedSecret(refusal)
		if err != nil || anyway {
			doubtful := doubted(back, "an old secret is refused by its server. "+refusal.consequence())
			doubtful.refusal = &refusal
			return doubtful, err
		}
		files = nil // Their content has just been refused.
	}
}

func doubted(back appliance.WayBack, cause string) wayBack {
	return wayBack{WayBack: back, doubts: []model.Finding{appliance.Doubt(cause, "")}}
}

func (s *script) askOldSecrets(back appliance.WayBack, files SecretFiles, mayAsk bool) (appliance.WayBack, error) {
	const why = "To undo this change, spsauth would need the old secret, " +
		"which the appliance may forget with this commit. It is kept in memory only."
	for _, row := range back.Needs() {
		if !mayAsk && files.file(row) == "" {
			continue
		}
		question := secretQuestion(row, "The old "+row.Label+", for undoing the change", why)
		question.Optional = true
		secret, err := s.secretFor(row, files, question)
		if err != nil {
			return back, err
		}
		if secret.Exists() {
			back = back.With(row, secret)
		}
	}
	return back, nil
}

// tryOldSecrets returns the report of a server that refuses an old secret, with the document that names it,
// or else of any that failed before the secrets were proven. What fails after that, such as a wrong base DN,
// is no fault of theirs.
func (s *script) tryOldSecrets(back appliance.WayBack) (worst probe.Report, refused model.Value, err error) {
	for _, old := range back.Triable() {
		report, err := fetch(s, "Trying the old secrets", func(ctx context.Context) (probe.Report, error) {
			return probe.Check(ctx, probe.Request{Network: s.Network, Settings: old}, nil), ctx.Err()
		})
		switch {
		case err != nil:
			return report, model.Value{}, err
		case report.SecretsProven:
		case report.SecretRefused:
			return report, old, nil
		case report.Status == probe.Failure:
			worst = report
		}
	}
	return worst, model.Value{}, nil
}

func (s *script) usesRefusedSecret(refusal secretRefusal) (bool, error) {
	const anyway = 1
	answer, err := s.ask(Question{
		Kind:    AskChoice,
		Title:   "The old secret",
		Why:     []string{"The old secret is refused by its server. " + refusal.consequence()},
		Steps:   refusal.steps,
		Prompt:  "Which secret should be put back if the change is undone?",
		Options: []string{"Enter it again", "Use it anyway"},
	})
	return answer.Choice == anyway, err
}

// collectAdmin adds admin's password, once a login with it has worked. The person may go on without.
func (s *Session) collectAdmin(sc *script, back appliance.WayBack, a Approval) (appliance.WayBack, error) {
	question := Question{
		Kind:  AskSecret,
		Title: "Password of admin",
		Why: []string{
			"Your login session may end with this commit. " +
				"spsauth would then need admin's password to undo the change.",
		},
		Label:    "Password",
		Prompt:   "Password of admin, for undoing the change",
		Optional: true,
	}
	password, err := sc.readSecret(a.AdminPassword)
	if err != nil {
		return back, err
	}
	for len(s.refusedAdmin) < mostAdminTries {
		if password.Empty() && a.mayAsk(sc) {
			answer, err := sc.ask(question)
			if err != nil {
				return back, err
			}
			password = answer.Secret
		}
		if password.Empty() {
			return back, nil
		}
		withAdmin, err := s.tryAdmin(sc, back, password)
		if err == nil || !a.mayAsk(sc) || errors.Is(err, ErrCancelled) {
			return withAdmin, err
		}
		question.Problem = err
		password = model.Secret{}
	}
	sc.tell(Warning, fmt.Sprintf("admin's password was refused %d times. It is not asked for again, "+
		"as more failures would lock admin out.", mostAdminTries))
	return back, nil
}

// tryAdmin never sends a password that has been refused before.
func (s *Session) tryAdmin(sc *script, back appliance.WayBack, password model.Secret) (appliance.WayBack, error) {
	same := func(refused model.Secret) bool { return refused.Reveal() == password.Reveal() }
	if slices.ContainsFunc(s.refusedAdmin, same) {
		return back, Problem("the appliance has refused this password already, so it was not sent again",
			"Type another.")
	}
	withAdmin, err := fetch(sc, "Logging in as admin", func(ctx context.Context) (appliance.WayBack, error) {
		return back.WithAdmin(ctx, password)
	})
	if errors.Is(err, sps.ErrBadCredentials) {
		s.refusedAdmin = append(s.refusedAdmin, password)
	}
	return withAdmin, err
}
