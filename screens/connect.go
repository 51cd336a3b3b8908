package screens

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/input"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelAddress  = "Address"
	labelLoginBy  = "Log in with"
	labelUser     = "User"
	labelPassword = "Password"
)

// connectScreen asks where to connect and as whom.
type connectScreen struct {
	*prompt
	pins map[string]string // certificates that the user has agreed to, by origin

	// While the first connection is made unasked, keys wait for the editor, as they would in a shell.
	unasked    bool
	typedAhead []tea.Msg
}

func openConnect(a *app) {
	o := a.options
	c := &connectScreen{prompt: newPrompt(a, "connect"), pins: map[string]string{}}
	c.fields, c.submit, c.leave = c.rows, c.connect, nil
	c.set(labelAddress, o.Connection.Address)
	c.set(labelUser, o.User)
	c.values[labelPassword] = model.Password(o.Password)
	if o.Connection.Certificate != nil {
		c.set(labelLoginBy, labelCertificate)
	}
	c.refresh(false)
	a.open("Connect to an appliance", c)
	switch {
	case o.Connection.Address == "":
	case o.Connection.Certificate != nil || o.User != "" && !o.Password.Empty():
		c.unasked = true
		c.connect()
	case o.User == "":
		c.form.Focus(model.Path{labelUser})
	default:
		c.form.Focus(model.Path{labelPassword})
	}
}

func (c *connectScreen) rows() []model.Row {
	rows := []model.Row{c.field(model.ControlText, labelAddress, "The appliance's host name, host:port, or a URL pasted from the browser.")}
	return append(rows, credentialRows(c.prompt, c.options.Connection.Certificate != nil)...)
}

// credentialRows ask for a user and password, or for a certificate unless one is at hand.
func credentialRows(p *prompt, haveCertificate bool) []model.Row {
	rows := []model.Row{p.choice(labelLoginBy, "As you log in to the appliance's web interface.", labelPassword, labelCertificate)}
	switch {
	case p.get(labelLoginBy) == labelPassword:
		return append(rows,
			p.field(model.ControlText, labelUser, "Your account on the appliance, such as admin."),
			p.field(model.ControlSecret, labelPassword, "It is sent only once the appliance's certificate is trusted, and never saved."))
	case haveCertificate:
		return rows
	}
	return append(rows,
		p.field(model.ControlText, labelCertificate, "The file with your client certificate: PEM, DER or PKCS#12 (.pfx)."),
		p.field(model.ControlText, labelKey, "The file with its private key, unless that is in the same file."),
		p.field(model.ControlSecret, labelPassphrase, "Only if the private key is encrypted."))
}

// credentials checks what credentialRows were given. The function that it returns reads any files,
// and completes a target with the account.
func credentials(p *prompt, haveCertificate bool) (complete func(appliance.Target) (appliance.Target, error), ok bool) {
	user, certificate, key, passphrase := strings.TrimSpace(p.get(labelUser)), p.get(labelCertificate), p.get(labelKey), p.secret(labelPassphrase)
	switch byPassword := p.get(labelLoginBy) == labelPassword; {
	case byPassword && user == "":
		p.reject(labelUser, "Enter your user name.")
	case byPassword && p.secret(labelPassword).Empty():
		p.reject(labelPassword, "Enter your password.")
	case byPassword:
		return func(t appliance.Target) (appliance.Target, error) {
			t.User, t.Certificate = user, nil
			return t, nil
		}, true
	case haveCertificate:
		return func(t appliance.Target) (appliance.Target, error) { return t, nil }, true
	case strings.TrimSpace(certificate) == "":
		p.reject(labelCertificate, "Enter the path of your certificate.")
	default:
		return func(t appliance.Target) (appliance.Target, error) {
			identity, err := readIdentity(certificate, key, passphrase)
			if err != nil {
				return t, err
			}
			pair, err := tls.X509KeyPair([]byte(identity.Text()), []byte(identity.Secret().Reveal()))
			t.User, t.Certificate = "", &pair
			return t, err
		}, true
	}
	return nil, false
}

func (c *connectScreen) take(msg tea.Msg) bool {
	if press, ok := msg.(tea.KeyPressMsg); c.unasked && c.task.running() && (!ok || press.String() != "esc" && press.String() != "ctrl+c") {
		c.typedAhead = append(c.typedAhead, msg)
		return true
	}
	return c.prompt.take(msg)
}

func (c *connectScreen) connect() {
	origin, err := sps.ParseAddress(c.get(labelAddress))
	if err != nil {
		c.reject(labelAddress, explain(err))
		return
	}
	complete, ok := credentials(c.prompt, c.options.Connection.Certificate != nil)
	if !ok {
		return
	}
	target, password := appliance.Target{Config: c.options.Connection, User: c.options.User}, c.secret(labelPassword)
	target.Address = origin
	if pin, ok := c.pins[origin]; ok {
		target.Fingerprint = pin
	}
	c.doing = "Connecting to " + strings.TrimPrefix(origin, "https://")
	c.task = c.start(func(ctx context.Context, _ func(event)) event {
		target, err := complete(target)
		if err != nil {
			return func() { c.refused(target, err) }
		}
		on, err := appliance.Connect(ctx, target, password)
		if err != nil {
			return func() { c.refused(target, err) }
		}
		w, err := loadWorkspace(ctx, on)
		if err != nil {
			on.Close()
			return func() { c.refused(target, err) }
		}
		return func() { c.connected(w) }
	})
}

func (c *connectScreen) connected(w *workspace) {
	c.workspace, c.dialogs = w, nil
	c.openTabs()
	if warnings := w.appliance.Warnings(); len(warnings) > 0 {
		c.say(ui.Warn, model.Printable(strings.Join(warnings, " ")))
	}
	for _, msg := range c.typedAhead {
		c.input(msg)
	}
}

func (c *connectScreen) refused(target appliance.Target, err error) {
	c.unasked, c.typedAhead = false, nil
	var untrusted *sps.CertificateError
	switch {
	case errors.As(err, &untrusted) && !untrusted.Changed && target.RootCAs == nil:
		c.askTrust(target.Address, untrusted)
		return
	case errors.Is(err, input.ErrKeyNeeded):
		c.reject(labelKey, explain(err))
		return
	case errors.Is(err, sps.ErrBadCredentials), errors.Is(err, input.ErrPassphraseNeeded), errors.Is(err, input.ErrWrongPassphrase):
		// A refused password is not kept for Enter to send again.
		delete(c.values, labelPassword)
		c.refresh(false)
		c.form.Move(far)
	case errors.Is(err, sps.ErrUnreachable), errors.Is(err, sps.ErrNotSPS):
		c.form.Focus(model.Path{labelAddress})
	}
	c.failure = explain(err)
}

// askTrust shows an unknown certificate and asks, as ssh does.
func (c *connectScreen) askTrust(origin string, untrusted *sps.CertificateError) {
	certificate := untrusted.Certificate
	fingerprint := sps.Fingerprint(certificate)
	body := func(width int) []string {
		lines := append(c.text(ui.Plain, "No CA that this machine knows vouches for the certificate of "+
			strings.TrimPrefix(origin, "https://")+". Nothing has been sent to it yet.", width), "")
		digest := strings.TrimPrefix(fingerprint, "SHA256:")
		for _, fact := range [][2]string{
			{"Subject", certificate.Subject.String()},
			{"Issuer", certificate.Issuer.String()},
			{"Valid", certificate.NotBefore.Format(time.DateOnly) + " to " + certificate.NotAfter.Format(time.DateOnly)},
			{"SHA-256", digest[:len(digest)/2+1]},
			{"", digest[len(digest)/2+1:]},
		} {
			lines = append(lines, c.theme.Paragraph(ui.Plain, fmt.Sprintf("    %-9s", fact[0]), model.Printable(fact[1]), width-2)...)
		}
		return append(append(lines, ""), c.text(ui.Strong, "Compare the fingerprint with the appliance's own. Trust it?", width)...)
	}
	c.failure = "The appliance's certificate is not trusted, so nothing was sent to it. Connect again to see it, or give its CA with --ca-file."
	c.ask("Unknown certificate", &question{app: c.app, body: body, answers: []answer{{"No", nil}, {"Yes", func() {
		c.pins[origin], c.failure = fingerprint, ""
		c.connect()
	}}}})
}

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
	p.submit = func() {
		password := p.secret(labelPassword)
		if password.Empty() && on.Target().Certificate == nil {
			p.reject(labelPassword, "Enter your password.")
			return
		}
		p.doing = "Logging in"
		p.task = a.start(func(ctx context.Context, _ func(event)) event {
			err := on.Login(ctx, password)
			return func() {
				if err != nil {
					p.failure = explain(err)
					delete(p.values, labelPassword)
					p.refresh(false)
					return
				}
				a.dismiss()
				then()
			}
		})
	}
	p.show("Log in again")
}
