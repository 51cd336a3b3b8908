package widget

import (
	"context"
	"errors"
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelCertificate = "Certificate"
	labelKey         = "Private key"
	labelPassphrase  = "Passphrase"

	pemBegins = "-----BEGIN"
	pemEnds   = "-----END"

	optionalHelp = "To go on without it, leave this empty and press Enter."
)

// certificateRequest says what a certificateDialog is for.
type certificateRequest struct {
	title    string
	why      string // may be empty
	identity bool   // a certificate with its private key, rather than CAs
	optional bool   // it may be left empty, which gives an absent value
	done     func(model.Value)
	onLeave  func() // may be nil
}

// certificateDialog takes certificates, and for an identity a private key, each by path or paste.
// What is pasted is never shown, as it may be a key.
type certificateDialog struct {
	request certificateRequest
	prompt  *Prompt
	pasted  map[string]model.Secret // by label

	needsKey        bool
	needsPassphrase bool
}

func askCertificate(sh shell.Shell, request certificateRequest) *Prompt {
	intro := []string{"Type the path of a file (PEM, DER or PKCS#7), or paste the PEM text."}
	if request.identity {
		intro = []string{"Type the path of a file (PEM, DER or PKCS#12), or paste the PEM text."}
	}
	if request.why != "" {
		intro = append([]string{request.why, ""}, intro...)
	}
	d := &certificateDialog{request: request, pasted: map[string]model.Secret{}}
	d.prompt = NewPrompt(sh, "read it", intro...)
	d.prompt.SetExample(labelCertificate, "~/certs/ca.pem")
	if request.identity {
		d.prompt.SetExample(labelCertificate, "~/certs/client.pfx")
	}
	d.prompt.SetExample(labelKey, "~/certs/client.key")
	d.prompt.Rows = d.rows
	d.prompt.Submit = d.read
	d.prompt.take = d.take
	d.prompt.onLeave = request.onLeave
	d.prompt.Show(request.title)
	return d.prompt
}

func (d *certificateDialog) rows() []model.Row {
	rows := []model.Row{d.sourceRow(labelCertificate)}
	if d.needsKey {
		rows = append(rows, d.sourceRow(labelKey))
	}
	if d.needsPassphrase {
		const help = "It decrypts the key on this machine, and is not sent anywhere."
		rows = append(rows, d.prompt.Field(model.ControlSecret, labelPassphrase, help))
	}
	return rows
}

func (d *certificateDialog) sourceRow(label string) model.Row {
	pasted := d.pasted[label].Reveal()
	if pasted == "" {
		row := d.prompt.PathField(label, "")
		if d.request.optional {
			row.Help = optionalHelp
		}
		return row
	}
	row := d.prompt.Field(model.ControlFixed, label, "Enter on an empty line ends the paste. Backspace removes it.")
	lines := strings.Count(strings.TrimSpace(pasted), "\n") + 1
	row.Shown = fmt.Sprintf("(pasted, %s)", ui.Count(lines, "line"))
	return row
}

func (d *certificateDialog) take(msg tea.Msg) bool {
	const longestPath = 256
	label := d.prompt.form.Focused().Label
	if label == labelPassphrase {
		return d.prompt.takeInForm(msg)
	}
	switch msg := msg.(type) {
	case tea.PasteMsg:
		if strings.Contains(msg.Content, pemBegins) || len(msg.Content) > longestPath {
			d.setPasted(label, msg.Content+"\n\n")
			d.prompt.enter().Do()
			return true
		}
	case tea.KeyPressMsg:
		if !d.pasted[label].Empty() {
			return d.continuePaste(label, msg)
		}
	}
	taken := d.prompt.takeInForm(msg)
	if _, rest, ok := strings.Cut(d.prompt.Text(label), pemBegins); ok {
		d.setPasted(label, pemBegins+rest)
	}
	return taken
}

// continuePaste collects a paste from a terminal that does not mark pastes, and sends it as keys.
func (d *certificateDialog) continuePaste(label string, press tea.KeyPressMsg) bool {
	text := d.pasted[label].Reveal()
	complete := strings.Count(text, pemBegins) <= strings.Count(text, pemEnds) && strings.HasSuffix(text, "\n")
	name := press.String()
	switch {
	case name == "backspace" || name == "ctrl+u":
		d.setPasted(label, "")
	case press.Text != "":
		d.setPasted(label, text+press.Text)
	case name == "enter" && !complete:
		d.setPasted(label, text+"\n")
	default:
		return false
	}
	return true
}

func (d *certificateDialog) setPasted(label, text string) {
	d.pasted[label] = model.NewSecret(text)
	d.prompt.faults = nil
	d.prompt.SetText(label, "")
	d.prompt.Refresh()
}

// given returns a row's path or pasted text.
func (d *certificateDialog) given(label string) string {
	return d.pasted[label].Reveal() + d.prompt.Text(label)
}

func (d *certificateDialog) read() {
	request := d.request
	certificate, key := d.given(labelCertificate), d.given(labelKey)
	passphrase := d.prompt.Secret(labelPassphrase)
	if request.optional && strings.TrimSpace(certificate) == "" {
		d.prompt.Close()
		request.done(model.Value{})
		return
	}
	d.prompt.attempt("Reading", func(ctx context.Context) (shell.Event, error) {
		value, err := userfile.Await(ctx, func() (model.Value, error) {
			if request.identity {
				return certs.IdentityAt(certificate, key, passphrase)
			}
			return certs.CertificatesAt(certificate)
		})
		return func() { request.done(value) }, err
	}, d.askMore)
}

// askMore adds the field that an error calls for.
func (d *certificateDialog) askMore(err error) {
	switch {
	case errors.Is(err, certs.ErrKeyNeeded) && !d.needsKey:
		d.needsKey = true
	case errors.Is(err, certs.ErrPassphraseNeeded) && !d.needsPassphrase:
		d.needsPassphrase = true
	default:
		d.prompt.Fail(err)
		return
	}
	d.prompt.Refresh()
	d.prompt.FocusLast()
}
