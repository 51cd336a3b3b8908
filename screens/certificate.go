package screens

import (
	"context"
	"errors"
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelCertificate = "Certificate"
	labelKey         = "Private key"
	labelPassphrase  = "Passphrase"

	pemBegins, pemEnds = "-----BEGIN", "-----END"
)

// certificateDialog takes certificates, and for an identity a private key, each by path or paste.
// What is pasted is never shown, as it may be a key.
type certificateDialog struct {
	*prompt
	identity  bool
	optional  bool // it may be left empty, which gives an absent value
	needKey   bool
	encrypted bool
	pasted    map[string]model.Secret
	done      func(model.Value)
}

// askCertificate opens the dialog, for a CA or for a client identity.
func askCertificate(a *app, title string, identity bool, done func(model.Value)) *certificateDialog {
	intro := "Type the path of a file (PEM, DER or PKCS#7), or paste the PEM text."
	if identity {
		intro = "Type the path of a file (PEM, DER or PKCS#12), or paste the PEM text."
	}
	d := &certificateDialog{prompt: newPrompt(a, "read it", intro), identity: identity, pasted: map[string]model.Secret{}, done: done}
	d.fields, d.submit, d.refused = d.rows, d.read, d.askMore
	d.refresh(false)
	a.ask(title, d)
	return d
}

func (d *certificateDialog) rows() []model.Row {
	rows := []model.Row{d.source(labelCertificate)}
	if d.needKey {
		rows = append(rows, d.source(labelKey))
	}
	if d.encrypted {
		rows = append(rows, d.field(model.ControlSecret, labelPassphrase, "It opens the key here, and is not sent anywhere."))
	}
	return rows
}

func (d *certificateDialog) source(label string) model.Row {
	pasted := d.pasted[label].Reveal()
	if pasted == "" {
		return d.field(model.ControlText, label, map[bool]string{true: optionalHelp}[d.optional])
	}
	row := d.field(model.ControlFixed, label, "Enter on an empty line ends the paste. Backspace drops it.")
	row.Shown = fmt.Sprintf("(pasted, %s)", ui.Count(strings.Count(strings.TrimSpace(pasted), "\n")+1, "line"))
	return row
}

func (d *certificateDialog) take(msg tea.Msg) bool {
	label := d.form.Focused().Label
	if d.task.running() || label == labelPassphrase {
		return d.prompt.take(msg)
	}
	if paste, ok := msg.(tea.PasteMsg); ok && (strings.Contains(paste.Content, pemBegins) || len(paste.Content) > 256) {
		d.hold(label, paste.Content+"\n\n")
		d.actions()[0].Do()
		return true
	}
	if press, ok := msg.(tea.KeyPressMsg); ok && !d.pasted[label].Empty() {
		return d.continuePaste(label, press)
	}
	taken := d.prompt.take(msg)
	if _, rest, found := strings.Cut(d.get(label), pemBegins); found {
		d.hold(label, pemBegins+rest)
	}
	return taken
}

// continuePaste collects a paste from a terminal that does not mark pastes, and sends it as keys.
func (d *certificateDialog) continuePaste(label string, press tea.KeyPressMsg) bool {
	text := d.pasted[label].Reveal()
	complete := strings.Count(text, pemBegins) <= strings.Count(text, pemEnds) && strings.HasSuffix(text, "\n")
	switch name := press.String(); {
	case name == "backspace" || name == "ctrl+u":
		d.hold(label, "")
	case press.Text != "":
		d.hold(label, text+press.Text)
	case name == "enter" && !complete:
		d.hold(label, text+"\n")
	default:
		return false
	}
	return true
}

func (d *certificateDialog) hold(label, text string) {
	d.pasted[label], d.faults = model.NewSecret(text), nil
	d.set(label, "")
	d.refresh(false)
}

func (d *certificateDialog) given(label string) string {
	return d.pasted[label].Reveal() + d.get(label)
}

func (d *certificateDialog) read() {
	certificate, key, passphrase, identity := d.given(labelCertificate), d.given(labelKey), d.secret(labelPassphrase), d.identity
	if d.optional && strings.TrimSpace(certificate) == "" {
		d.dismiss()
		d.done(model.Value{})
		return
	}
	d.attempt("Reading", func(context.Context) (event, error) {
		read := func() (model.Value, error) { return certs.CertificatesAt(certificate) }
		if identity {
			read = func() (model.Value, error) { return certs.IdentityAt(certificate, key, passphrase) }
		}
		v, err := read()
		return func() { d.done(v) }, err
	})
}

// askMore adds the field that an error calls for.
func (d *certificateDialog) askMore(err error) {
	switch {
	case errors.Is(err, certs.ErrKeyNeeded) && !d.needKey:
		d.needKey = true
	case errors.Is(err, certs.ErrPassphraseNeeded) && !d.encrypted:
		d.encrypted = true
	default:
		d.failure = explain(err)
		return
	}
	d.refresh(false)
	d.form.Move(far)
}
