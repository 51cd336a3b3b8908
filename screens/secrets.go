package screens

import "github.com/spsauth/spsauth/model"

// need says whether a secret that is asked for may be left out.
type need bool

const (
	required need = true
	optional need = false

	optionalHelp = "Enter with nothing typed goes on without it."
)

// askSecrets asks for the password or identity of each row in turn, then calls done. Leaving a
// dialog ends the round without done.
func askSecrets(a *app, rows []model.Row, why string, needed need, each func(model.Row, model.Value), done func()) {
	if len(rows) == 0 {
		done()
		return
	}
	row := rows[0]
	next := func(v model.Value) {
		if !v.Secret().Empty() {
			each(row, v)
		}
		askSecrets(a, rows[1:], why, needed, each, done)
	}
	if row.Control == model.ControlIdentity {
		d := askCertificate(a, row.Label, true, next)
		d.intro = append([]string{why, ""}, d.intro...)
		d.optional = needed == optional
		d.refresh(false)
		return
	}
	const label = "Secret"
	p := newPrompt(a, "go on", why)
	p.fields = func() []model.Row {
		return []model.Row{p.field(model.ControlSecret, label, map[need]string{optional: optionalHelp}[needed])}
	}
	p.submit = func() {
		if p.secret(label).Empty() && needed == required {
			p.reject(label, "Enter it, or press Esc.")
			return
		}
		a.dismiss()
		next(model.Password(p.secret(label)))
	}
	p.show(row.Label)
}

// askMissing asks for the secrets that the draft lacks. Any that are left out stay errors in it.
func askMissing(a *app, why string, done func()) {
	askSecrets(a, a.draft.MissingSecrets(), why, required, func(row model.Row, v model.Value) { a.edit(a.draft.Supply(row, v)) }, done)
}
