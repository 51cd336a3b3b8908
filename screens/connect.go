package screens

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelProfile = "Profile"
	labelAddress = "Address"

	noProfile = "(none)"
)

// connectScreen asks where to connect and as whom.
type connectScreen struct {
	*prompt
	profiles []store.Profile
	base     store.Profile     // what the form was filled from; it has what the form does not ask
	asked    string            // the origin whose login methods are known
	pins     map[string]string // certificates that the user has agreed to, by origin

	// While the first connection is made unasked, keys wait for the editor, as they would in a shell.
	unasked    bool
	typedAhead []tea.Msg
}

func openConnect(a *app) {
	o := a.options
	c := &connectScreen{prompt: newPrompt(a, "connect"), pins: map[string]string{}}
	c.fields, c.submit, c.leave, c.edited = c.rows, c.connect, nil, c.follow
	c.readProfiles()
	c.fill(o.Profile, o.Password)
	a.open("Connect to an appliance", c)
	switch {
	case o.Profile.URL == "":
	case o.Profile.ClientCert != "" || o.Profile.User != "" && !o.Password.Empty():
		c.unasked = true
		c.connect()
	case o.Profile.User == "":
		c.form.Focus(model.Path{labelUser})
	default:
		c.form.Focus(model.Path{labelPassword})
	}
}

func (c *connectScreen) readProfiles() {
	var err error
	if c.profiles, _, err = c.options.store().Profiles(); err != nil {
		c.failure = explain(err)
	}
}

func (c *connectScreen) fill(p store.Profile, password model.Secret) {
	c.base = p
	c.set(labelProfile, p.Name)
	c.set(labelAddress, p.URL)
	fillCredentials(c.prompt, p, password)
	c.refresh(false)
}

// follow fills the form from the profile that was chosen.
func (c *connectScreen) follow(label string) {
	if label != labelProfile && label != labelAddress {
		return
	}
	if c.methods != nil {
		c.methods, c.asked = nil, ""
		c.set(labelMethod, "")
	}
	if label == labelAddress {
		return
	}
	var p store.Profile
	if i := slices.IndexFunc(c.profiles, func(p store.Profile) bool { return p.Name == c.get(labelProfile) }); i >= 0 {
		p = c.profiles[i]
	}
	p.ReadOnly = p.ReadOnly || c.options.Profile.ReadOnly
	password, err := userfile.SecretFrom(p.PasswordFile, p.PasswordEnv, c.options.Getenv)
	if c.failure = ""; err != nil {
		c.failure = explain(err)
	}
	c.fill(p, password)
}

func (c *connectScreen) rows() (rows []model.Row) {
	if len(c.profiles) > 0 {
		names := []string{noProfile}
		for _, p := range c.profiles {
			names = append(names, p.Name)
		}
		rows = append(rows, c.choice(labelProfile, "A saved connection. Choosing one fills the form.", names...))
	}
	rows = append(rows, c.field(model.ControlText, labelAddress, "The appliance's host name, host:port, or a URL pasted from the browser."))
	return append(rows, credentialRows(c.prompt)...)
}

func (c *connectScreen) take(msg tea.Msg) bool {
	if c.unasked && c.task.running() && !interrupts(msg) {
		c.typedAhead = append(c.typedAhead, msg)
		return true
	}
	return c.prompt.take(msg)
}

func (c *connectScreen) actions() []ui.Action {
	actions := c.prompt.actions()
	if c.task.running() || c.options.ConfigDir == "" {
		return actions
	}
	return append(actions, ui.Action{Key: c.keys.saveProfile, Hint: "save as a profile", Do: func() {
		if p, ok := c.described(); ok {
			askProfile(c.app, p, func(p store.Profile) {
				c.readProfiles()
				c.fill(p, c.secret(labelPassword))
			})
		}
	}})
}

// described returns the connection as the form has it. A saved profile's name, trust and password
// do not follow the form to another address.
func (c *connectScreen) described() (store.Profile, bool) {
	origin, err := sps.ParseAddress(c.get(labelAddress))
	if err != nil {
		c.reject(labelAddress, explain(err))
		return c.base, false
	}
	p := c.base
	if was, _ := sps.ParseAddress(p.URL); p.Name != "" && was != origin {
		p = store.Profile{ReadOnly: p.ReadOnly}
	}
	if pin, ok := c.pins[origin]; ok {
		p.Fingerprint = pin
	}
	p.URL = origin
	return withCredentials(c.prompt, p), true
}

func (c *connectScreen) connect() {
	p, ok := c.described()
	if !ok || !credentialsGiven(c.prompt) {
		return
	}
	o, password, passphrase := c.options, c.secret(labelPassword), c.secret(labelPassphrase)
	choose := !c.unasked && p.LoginMethod == "" && c.asked != p.URL
	c.doing = "Connecting to " + strings.TrimPrefix(p.URL, "https://")
	c.task = c.start(func(ctx context.Context, _ func(event)) event {
		var w *workspace
		target, err := o.target(p, passphrase)
		if err == nil && choose {
			// The password waits until it is clear which login method it is for. A failure shows at the login.
			if methods, _ := appliance.LoginMethods(ctx, target); len(methods) > 1 {
				return func() { c.chooseMethod(p.URL, methods) }
			}
		}
		if err == nil {
			w, err = openWorkspace(ctx, target, password, o.Start != "access")
		}
		if err != nil {
			return func() { c.refused(target, err) }
		}
		w.profile = p
		return func() { c.connected(w) }
	})
}

func (c *connectScreen) chooseMethod(origin string, methods []sps.LoginMethod) {
	c.asked = origin
	offerMethods(c.prompt, methods)
	c.form.Focus(model.Path{labelMethod})
	c.say(ui.Warn, "This appliance has several login methods. Choose yours, and press Enter.")
}

func (c *connectScreen) connected(w *workspace) {
	c.workspace, c.dialogs = w, nil
	c.openTabs()
	if warnings := w.appliance.Warnings(); len(warnings) > 0 {
		c.say(ui.Warn, model.Printable(strings.Join(warnings, " ")))
	}
	switch {
	case w.unconfirmed != nil:
		c.offerUnconfirmed(*w.unconfirmed)
	case c.options.Start == "setup":
		openSetup(c.app)
	default:
		c.offerDraft()
	}
	if len(c.dialogs) > 0 {
		return // keys typed ahead were not meant as its answer
	}
	for _, msg := range c.typedAhead {
		c.input(msg)
	}
}

func (c *connectScreen) refused(target appliance.Target, err error) {
	c.unasked, c.typedAhead = false, nil
	if untrusted, ok := target.FirstUse(err); ok {
		c.askTrust(target, untrusted)
	} else if errors.Is(err, sps.ErrUnreachable) || errors.Is(err, sps.ErrNotSPS) {
		c.form.Focus(model.Path{labelAddress})
		c.failure = explain(err)
	} else {
		credentialsRefused(c.prompt, err)
	}
}

// askTrust shows an unknown certificate and asks, as ssh does.
func (c *connectScreen) askTrust(target appliance.Target, untrusted *sps.CertificateError) {
	body := func(width int) []string {
		lines := append(c.text(ui.Plain, "No CA that this machine knows vouches for the certificate of "+
			strings.TrimPrefix(target.Address, "https://")+". Nothing has been sent to it yet.", width), "")
		lines = append(lines, c.facts(appliance.CertificateFacts(untrusted.Certificate), width)...)
		return append(append(lines, ""), c.text(ui.Strong, "Compare the fingerprint with the appliance's own. Trust it?", width)...)
	}
	c.failure = "The appliance's certificate is not trusted, so nothing was sent to it. Connect again to see it, or give its CA with --ca-file."
	c.ask("Unknown certificate", &question{app: c.app, body: body, answers: []answer{{"No", nil}, {"Yes", func() {
		trusted, err := target.Trust(untrusted)
		if err != nil {
			c.say(ui.Warn, "It is trusted for now, but that cannot be remembered. "+explain(err))
		}
		c.pins[target.Address], c.failure = trusted.Fingerprint, ""
		c.connect()
	}}}})
}

func (a *app) facts(facts [][2]string, width int) (lines []string) {
	for _, fact := range facts {
		lines = append(lines, a.theme.Paragraph(ui.Plain, fmt.Sprintf("    %-9s", fact[0]), fact[1], width-2)...)
	}
	return lines
}
