package widget

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	labelLoginBy  = "Log in with"
	labelMethod   = "Login method"
	labelUser     = "User"
	labelPassword = "Password"

	methodHelp      = "This appliance has several login methods. admin uses the local one."
	userHelp        = "Your account on the appliance, such as admin."
	passwordHelp    = "It is sent only once the appliance is trusted, and never saved."
	certificateHelp = "The file with your client certificate: PEM, DER or PKCS#12 (.pfx)."
	keyHelp         = "The file with its private key, unless that is in the same file."
	passphraseHelp  = "This is needed only if the private key is encrypted."
	loginByHelp     = "Choose the way that you log in to the appliance's web interface."
)

// Credentials are the rows of a prompt that ask for a user and password, or for a certificate.
type Credentials struct {
	prompt  *Prompt
	methods []sps.LoginMethod
}

// NewCredentials returns the rows for a prompt, whose own Rows must include them.
func NewCredentials(p *Prompt) *Credentials {
	// After the choice of a login method, all else may have been typed already.
	p.SubmitsFrom = func(label string) bool { return label == labelMethod && !p.Secret(labelPassword).Empty() }
	p.SetExample(labelUser, model.Admin)
	p.SetExample(labelCertificate, "~/certs/me.pfx")
	p.SetExample(labelKey, "~/certs/me.key")
	return &Credentials{prompt: p}
}

// Rows returns the rows that apply now.
func (c *Credentials) Rows() []model.Row {
	p := c.prompt
	var rows []model.Row
	if len(c.methods) > 1 {
		row := p.Field(model.ControlChoice, labelMethod, methodHelp)
		for _, m := range c.methods {
			label := model.Printable(cmp.Or(m.Title, m.ID))
			row.Choices = append(row.Choices, model.Choice{Value: model.Text(m.ID), Label: label})
		}
		rows = append(rows, row)
	}
	rows = append(rows, p.Choice(labelLoginBy, loginByHelp, labelPassword, labelCertificate))
	if !c.byCertificate() {
		return append(rows,
			p.Field(model.ControlText, labelUser, userHelp),
			p.Field(model.ControlSecret, labelPassword, passwordHelp))
	}
	return append(rows,
		p.PathField(labelCertificate, certificateHelp),
		p.PathField(labelKey, keyHelp),
		p.Field(model.ControlSecret, labelPassphrase, passphraseHelp))
}

func (c *Credentials) byCertificate() bool { return c.prompt.Text(labelLoginBy) == labelCertificate }

// Fill sets every row. With byCertificate the certificate's rows show even if the login names none.
func (c *Credentials) Fill(login workflow.Login, byCertificate bool) {
	p := c.prompt
	p.SetText(labelLoginBy, labelPassword)
	if byCertificate || login.Certificate != "" {
		p.SetText(labelLoginBy, labelCertificate)
	}
	p.SetText(labelMethod, login.Method)
	p.SetText(labelUser, login.User)
	p.SetText(labelCertificate, login.Certificate)
	p.SetText(labelKey, login.Key)
	p.OfferSecret(labelPassword, login.Password)
	p.SetSecret(labelPassphrase, login.Passphrase)
	p.Refresh()
}

// Login returns who the rows that apply name.
func (c *Credentials) Login() workflow.Login {
	p := c.prompt
	login := workflow.Login{Method: p.Text(labelMethod)}
	if c.byCertificate() {
		login.Certificate = strings.TrimSpace(p.Text(labelCertificate))
		login.Key = strings.TrimSpace(p.Text(labelKey))
		login.Passphrase = p.Secret(labelPassphrase)
	} else {
		login.User = strings.TrimSpace(p.Text(labelUser))
		login.Password = p.Secret(labelPassword)
	}
	return login
}

// OfferMethods adds the row of login methods, if there is a choice. It starts on the local one.
func (c *Credentials) OfferMethods(methods []sps.LoginMethod) {
	c.methods = methods
	if len(methods) > 1 && c.prompt.Text(labelMethod) == "" {
		local := slices.IndexFunc(methods, func(m sps.LoginMethod) bool { return m.ID == "local" })
		c.prompt.SetText(labelMethod, methods[max(0, local)].ID)
	}
	c.prompt.RefreshAround()
}

// ForgetMethods drops the methods that were offered, and the choice among them.
func (c *Credentials) ForgetMethods() {
	if c.methods != nil {
		c.methods = nil
		c.prompt.SetText(labelMethod, "")
	}
}

// FocusMethod puts the cursor on the login method.
func (c *Credentials) FocusMethod() { c.prompt.Focus(labelMethod) }

// FocusAccount puts the cursor on the user's name or certificate.
func (c *Credentials) FocusAccount() {
	if c.byCertificate() {
		c.prompt.Focus(labelCertificate)
	} else {
		c.prompt.Focus(labelUser)
	}
}

// Complete reports whether a login can be tried, and otherwise complains under the row that is empty.
func (c *Credentials) Complete() bool {
	login := c.Login()
	switch {
	case c.byCertificate() && login.Certificate == "":
		c.prompt.Reject(labelCertificate, "Enter the path of the certificate.")
	case !c.byCertificate() && login.User == "":
		c.prompt.Reject(labelUser, "Enter the user name.")
	case !c.byCertificate() && login.Password.Empty():
		c.prompt.Reject(labelPassword, "Enter the password.")
	default:
		return true
	}
	return false
}

// Refused shows why a login failed, with the cursor where it can be fixed.
func (c *Credentials) Refused(err error) {
	p := c.prompt
	if errors.Is(err, certs.ErrKeyNeeded) {
		p.Reject(labelKey, workflow.Sentences(err))
		return
	}
	if errors.Is(err, sps.ErrBadCredentials) || errors.Is(err, certs.ErrWrongPassphrase) {
		// A refused password is not kept for Enter to send again.
		delete(p.values, labelPassword)
		delete(p.values, labelPassphrase)
		p.Refresh()
		p.FocusLast()
	}
	p.Fail(err)
}
