package screens

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	labelLoginBy  = "Log in with"
	labelMethod   = "Login method"
	labelUser     = "User"
	labelPassword = "Password"
)

// credentialRows ask for a user and password, or for a certificate.
func credentialRows(p *prompt) []model.Row {
	var rows []model.Row
	if len(p.methods) > 1 {
		row := p.field(model.ControlChoice, labelMethod, "This appliance has several. admin logs in through the local one.")
		for _, m := range p.methods {
			row.Choices = append(row.Choices, model.Choice{Value: model.Text(m.ID), Label: model.Printable(cmp.Or(m.Title, m.ID))})
		}
		rows = append(rows, row)
	}
	rows = append(rows, p.choice(labelLoginBy, "As you log in to the appliance's web interface.", labelPassword, labelCertificate))
	if p.get(labelLoginBy) == labelPassword {
		return append(rows,
			p.field(model.ControlText, labelUser, "Your account on the appliance, such as admin."),
			p.field(model.ControlSecret, labelPassword, "It is sent only once the appliance is trusted, and never saved."))
	}
	return append(rows,
		p.field(model.ControlText, labelCertificate, "The file with your client certificate: PEM, DER or PKCS#12 (.pfx)."),
		p.field(model.ControlText, labelKey, "The file with its private key, unless that is in the same file."),
		p.field(model.ControlSecret, labelPassphrase, "Only if the private key is encrypted."))
}

// offerMethods adds the row of login methods, if there is a choice.
func offerMethods(p *prompt, methods []sps.LoginMethod) {
	if p.methods = methods; len(methods) > 1 && p.get(labelMethod) == "" {
		p.set(labelMethod, methods[max(0, slices.IndexFunc(methods, func(m sps.LoginMethod) bool { return m.ID == "local" }))].ID)
	}
	p.refresh(true)
}

func fillCredentials(p *prompt, from store.Profile, password model.Secret) {
	p.set(labelLoginBy, labelPassword)
	if from.ClientCert != "" {
		p.set(labelLoginBy, labelCertificate)
	}
	p.set(labelMethod, from.LoginMethod)
	p.set(labelUser, from.User)
	p.set(labelCertificate, from.ClientCert)
	p.set(labelKey, from.ClientKey)
	p.values[labelPassword] = model.Password(password)
	p.values[labelPassphrase] = model.Password(model.NewSecret(p.options.Getenv(certs.PassphraseVariable)))
}

// withCredentials returns the profile with the account that the rows name.
func withCredentials(p *prompt, profile store.Profile) store.Profile {
	was := profile
	profile.LoginMethod = p.get(labelMethod)
	profile.User, profile.ClientCert, profile.ClientKey = strings.TrimSpace(p.get(labelUser)), "", ""
	if p.get(labelLoginBy) == labelCertificate {
		profile.ClientCert, profile.ClientKey = strings.TrimSpace(p.get(labelCertificate)), strings.TrimSpace(p.get(labelKey))
		if profile.ClientCert != was.ClientCert {
			profile.User = "" // the certificate says who it is
		}
	}
	if profile.User != was.User {
		profile.PasswordFile, profile.PasswordEnv = "", ""
	}
	return profile
}

// credentialsGiven complains under a row that was left empty.
func credentialsGiven(p *prompt) bool {
	switch byPassword := p.get(labelLoginBy) == labelPassword; {
	case byPassword && strings.TrimSpace(p.get(labelUser)) == "":
		p.reject(labelUser, "Enter the user name.")
	case byPassword && p.secret(labelPassword).Empty():
		p.reject(labelPassword, "Enter the password.")
	case !byPassword && strings.TrimSpace(p.get(labelCertificate)) == "":
		p.reject(labelCertificate, "Enter the path of the certificate.")
	default:
		return true
	}
	return false
}

// credentialsRefused shows why a login failed, with the cursor where it can be mended.
func credentialsRefused(p *prompt, err error) {
	switch {
	case errors.Is(err, certs.ErrKeyNeeded):
		p.reject(labelKey, explain(err))
		return
	case errors.Is(err, sps.ErrBadCredentials), errors.Is(err, certs.ErrPassphraseNeeded), errors.Is(err, certs.ErrWrongPassphrase):
		// A refused password is not kept for Enter to send again.
		delete(p.values, labelPassword)
		delete(p.values, labelPassphrase)
		p.refresh(false)
		p.form.Move(far)
	}
	p.failure = explain(err)
}

func expired(err error) bool { return errors.Is(err, sps.ErrSessionExpired) }

// askLogin asks for the password again after the login session has ended, then calls then.
func askLogin(a *app, then func()) {
	on := a.appliance
	p := newPrompt(a, "log in", "The login session of "+model.Printable(on.Target().Account())+" has ended. Your draft is kept.")
	p.fields = func() []model.Row {
		if on.Target().Certificate != nil {
			return []model.Row{p.choice(labelLoginBy, "", labelCertificate)}
		}
		return []model.Row{p.field(model.ControlSecret, labelPassword, "")}
	}
	p.refused = func(err error) { credentialsRefused(p, err) }
	p.submit = func() {
		password := p.secret(labelPassword)
		if password.Empty() && on.Target().Certificate == nil {
			p.reject(labelPassword, "Enter your password.")
			return
		}
		p.attempt("Logging in", func(ctx context.Context) (event, error) { return then, on.Login(ctx, password) })
	}
	p.show("Log in again")
}
