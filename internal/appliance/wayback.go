package appliance

import (
	"context"
	"path"
	"slices"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
)

// WayBack is what undoing a plan takes. It is collected before the commit, since afterwards there
// may be nobody to ask. Methods return a new WayBack.
type WayBack struct {
	appliance *Appliance
	plan      model.Plan
	impact    impact.Impact
	old       model.Draft // the documents before, with the old secrets that have been given
	admin     model.Secret
}

// WayBack starts with what is at hand: the documents, and admin's password if that is who logged in.
func (a *Appliance) WayBack(plan model.Plan, onLogins impact.Impact) WayBack {
	w := WayBack{appliance: a, plan: plan, impact: onLogins}
	before := make(map[string]model.Value, len(plan.Writes))
	for _, write := range plan.Writes {
		before[write.Resource] = write.Before
	}
	w.old = w.old.TrackEach(before)
	if a.target.User == model.Admin {
		w.admin = a.Password()
	}
	return w
}

// Needs returns the rows of the old secrets that the commit drops and that have not been given.
// Users' passwords are not among them: whoever commits is not expected to know those.
func (w WayBack) Needs() []model.Row {
	var needs []model.Row
	for _, write := range w.plan.Writes {
		if model.InLocalDatabase(write.Resource) {
			continue
		}
		for _, row := range w.old.StoredSecrets(write.Resource) {
			if row.Control == model.ControlSecret && !write.After.Holds(row.Value) {
				needs = append(needs, row)
			}
		}
	}
	return needs
}

// With adds one of the secrets that it needs.
func (w WayBack) With(row model.Row, secret model.Value) WayBack {
	w.old = w.old.Supply(row, secret)
	return w
}

// Triable returns the old documents that have been given a secret and name servers to try it against.
func (w WayBack) Triable() []model.Value {
	var docs []model.Value
	for _, write := range w.old.Writes() {
		if model.Triable(write.Resource, write.After) {
			docs = append(docs, write.After)
		}
	}
	return docs
}

// WantsAdmin reports whether admin's password would make the way back surer.
func (w WayBack) WantsAdmin() bool { return w.admin.Empty() && !w.impact.ShutsOutAdmin() }

// WithAdmin adds admin's password, after one login with it.
func (w WayBack) WithAdmin(ctx context.Context, password model.Secret) (WayBack, error) {
	admin, err := Connect(ctx, w.appliance.target.asAdmin(), password)
	if err != nil {
		return w, err
	}
	admin.Close()
	w.admin = password
	return w, nil
}

// adminPasswords returns those to try for a login as admin, the likelier first.
func (w WayBack) adminPasswords() []model.Secret {
	passwords := []model.Secret{NewPassword(w.plan.Writes, model.Admin), w.admin}
	return slices.DeleteFunc(passwords, model.Secret.Empty)
}

func (t Target) asAdmin() Target {
	t.User = model.Admin
	t.Certificate = nil
	if t.LoginMethod != "" {
		t.LoginMethod = impact.LocalMethod
	}
	return t
}

// Doubt returns the finding for one reason why the way back is not sure.
func Doubt(cause, fix string) model.Finding {
	return model.Finding{Severity: model.Warning, Label: "No sure way back", Cause: cause, Fix: fix, Overall: true}
}

// Doubts are the reasons why the way back is not sure. There are none if it is.
func (w WayBack) Doubts() []model.Finding {
	const giveIt = "Give it when you are asked, before the commit."
	var doubts []model.Finding
	for _, row := range w.Needs() {
		cause := "the appliance may forget the old " + row.Label + ", and cannot give it back."
		doubts = append(doubts, Doubt(cause, giveIt))
	}
	lost := aboutUsers(lostPasswords(w.plan.Writes),
		"undoing the change cannot bring back the old password of %s.",
		"undoing the change cannot bring back the old passwords of %s.")
	for _, cause := range lost {
		doubts = append(doubts, Doubt(cause, ""))
	}
	for _, write := range w.plan.Writes {
		doubts = append(doubts, w.certificateDoubts(write)...)
	}
	const sessionMayEnd = "this login session may end with the commit, and "
	switch {
	case w.impact.ShutsOutAdmin():
		cause := sessionMayEnd + "admin may then be unable to log in."
		doubts = append(doubts, Doubt(cause, "Make sure that you can reach the appliance's console."))
	case w.admin.Empty():
		doubts = append(doubts, Doubt(sessionMayEnd+"admin's password was not given.", giveIt))
	}
	return doubts
}

// certificateDoubts are about the certificates that a write drops, and that the appliance did not give in full.
func (w WayBack) certificateDoubts(write model.Write) []model.Finding {
	const keepFile = "Keep its file, because a revert may ask for it."
	var doubts []model.Finding
	reverse := model.Write{Resource: write.Resource, Before: write.After, After: write.Before}
	field, summary := reverse.Refusal()
	if summary && !write.After.Get(field.Path...).Equal(write.Before.Get(field.Path...)) {
		cause := "the appliance shows only a summary of the old " + field.Label +
			", and may refuse that summary in a revert."
		doubts = append(doubts, Doubt(cause, keepFile))
	}
	for _, row := range w.old.StoredSecrets(write.Resource) {
		if row.Control == model.ControlIdentity && !write.After.Holds(row.Value) {
			doubts = append(doubts, Doubt("the appliance may forget the old "+row.Label+".", keepFile))
		}
	}
	return doubts
}

// writesToUndo returns the writes with the old secrets in Before, ready to be undone. A user
// keeps a new password, and a deleted one comes back with a password that nobody knows.
func (w WayBack) writesToUndo(written []model.Write) []model.Write {
	writes := slices.Clone(written)
	for i, write := range writes {
		before := w.old.Document(write.Resource)
		password := model.Path{"password"}
		if path.Dir(write.Resource) == model.UsersCollection && before.Get(password...).Stored() {
			if write.After.Exists() {
				before = before.With(password, write.After.Get(password...))
			} else {
				before = before.With(password, model.Password(model.UnknownPassword()))
			}
		}
		writes[i].Before = before
	}
	return writes
}
