// Package connect is the first screen: it asks where to connect and as whom.
package connect

import (
	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelProfile = "Profile"
	labelAddress = "Address"

	// These rows belong to widget.Credentials.
	labelMethod   = "Login method"
	labelUser     = "User"
	labelPassword = "Password"

	noProfile = "(none)"
)

// Needs is what the page is handed.
type Needs struct {
	Shell shell.Shell
	Env   *workflow.Env

	// Profile and Password fill the form. If they are enough, the page connects unasked.
	Profile  store.Profile
	Password model.Secret

	SettingsNeeded bool // refuse an account that may not read the login settings
	Connected      func(Result)
}

// Result is a login, with what the editor starts from.
type Result struct {
	Session     *workflow.Session
	Opened      workflow.Opened
	Autosave    *workspace.Autosave
	Unconfirmed *store.Entry // a change whose guard died with an earlier process
	TypedAhead  []tea.Msg    // keys that were meant for the editor
}

type page struct {
	needs       Needs
	prompt      *widget.Prompt
	credentials *widget.Credentials
	profiles    []store.Profile
	base        store.Profile // what the form was filled from; it has what the form does not ask

	profilePassword model.Secret // from where a saved profile points, and only for its address and user
	commandPassword model.Secret // what the password command printed, until a login fails
	lending         bool         // the password command has the terminal, or is about to

	// While the first connection is made unasked, keys wait for the editor, as they would in a shell.
	unasked    bool
	typedAhead []tea.Msg
}

// New returns the page, which may be connecting already.
func New(needs Needs) shell.Page {
	p := &page{needs: needs, prompt: widget.NewPrompt(needs.Shell, "connect")}
	p.credentials = widget.NewCredentials(p.prompt)
	p.prompt.SetExample(labelAddress, "sps.example.com")
	submitsFrom := p.prompt.SubmitsFrom
	p.prompt.SubmitsFrom = func(label string) bool {
		return submitsFrom(label) || label == labelMethod && p.commandApplies()
	}
	p.prompt.Rows = p.rows
	p.prompt.Submit = p.connect
	p.prompt.OnEdit = p.onEdit
	p.readProfiles()

	profile := needs.Profile
	p.fill(profile, needs.Password)
	if profile.Name != "" {
		p.profilePassword = needs.Password
	}
	switch {
	case len(p.profiles) == 1 && namesNothing(profile):
		p.startOn(p.profiles[0])
	case profile.URL == "":
	case profile.ClientCert != "" || profile.User != "" && (!needs.Password.Empty() || p.commandApplies()):
		p.unasked = true
		p.connect()
	case profile.User == "":
		p.credentials.FocusAccount()
	default:
		p.prompt.FocusLast()
	}
	return p
}

func (p *page) Title() string { return "Connect to an appliance" }

func (p *page) View(width, height int) ui.Page { return p.prompt.View(width, height) }

func (p *page) rows() []model.Row {
	var rows []model.Row
	if len(p.profiles) > 0 {
		names := []string{noProfile}
		for _, profile := range p.profiles {
			names = append(names, profile.Name)
		}
		rows = append(rows, p.prompt.Choice(labelProfile, "Choose a saved profile to fill in the form.", names...))
	}
	const help = "The appliance's host name, host:port, or a URL pasted from the browser."
	rows = append(rows, p.prompt.Field(model.ControlText, labelAddress, help))
	rows = append(rows, p.credentials.Rows()...)
	p.describeCommand(rows)
	return rows
}

func (p *page) Take(msg tea.Msg) bool {
	if p.lending {
		return true // A second Enter must not run the command again.
	}
	if p.unasked && p.prompt.Busy() && !p.needs.Shell.Keys.Cancels(msg) {
		p.typedAhead = append(p.typedAhead, msg)
		return true
	}
	return p.prompt.Take(msg)
}

func (p *page) Actions() []ui.Action {
	actions := p.prompt.Actions()
	if p.prompt.Busy() || p.needs.Env.Store.ConfigDir == "" {
		return actions
	}
	return append(actions, ui.Action{Key: p.needs.Shell.Keys.SaveProfile, Hint: "save as a profile", Do: p.saveProfile})
}

func (p *page) onEdit(label string) {
	switch label {
	case labelAddress:
		p.credentials.ForgetMethods()
		p.dropProfilePassword()
	case labelUser:
		p.dropProfilePassword()
	case labelProfile:
		p.credentials.ForgetMethods()
		p.fillFromProfile(p.prompt.Text(labelProfile))
	}
}
