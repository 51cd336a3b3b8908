package screens

import (
	"context"
	"errors"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/connect"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// app is the root model. It wires the screens together and gives each key to its owner.
// No screen ever sees it.
type app struct {
	options Options
	sh      shell.Shell
	runner  *shell.Runner
	notices *notices
	nav     *navigator
	row     *tabRow

	listTabs func(*rooms) []shell.Tab
	rooms    *rooms // nil until connected
	start    start

	width, height int
}

func newApp(ctx context.Context, options Options) *app {
	a := &app{options: options, runner: shell.NewRunner(ctx), listTabs: tabs}
	keys := shell.NewKeys()
	a.notices = &notices{tasks: a.runner}
	a.row = &tabRow{keys: keys, quit: a.quit}
	a.nav = &navigator{row: a.row}
	a.sh = shell.Shell{
		Nav:     a.intents(),
		Notices: a.notices,
		Tasks:   a.runner,
		Keys:    keys,
		Draw:    shell.NewPainter(ui.NeedsASCII(options.Getenv)),

		Clipboard: a.runner,
	}
	a.nav.Cover(connect.New(connect.Needs{
		Shell:          a.sh,
		Env:            options.env(),
		Profile:        options.Profile,
		Password:       options.Password,
		SettingsNeeded: options.Start != "access",
		Connected:      a.onConnected,
	}))
	return a
}

// Init starts whatever the first screen asked for.
func (a *app) Init() tea.Cmd { return a.commands() }

// Update handles one message completely.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = msg.Width, msg.Height
	case shell.Event:
		msg()
	case tea.PasteMsg:
		msg.Content = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(msg.Content)
		a.onKey(msg)
	case tea.KeyPressMsg:
		a.onKey(msg)
	}
	a.showLoaded(false)
	return a, a.commands()
}

func (a *app) commands() tea.Cmd {
	if a.runner.Busy() {
		a.sh.Draw.Spin(a.runner)
	}
	return a.runner.Flush()
}

func (a *app) onConnected(connected connect.Result) {
	r := a.newRooms(connected)
	a.rooms = r
	a.row.fill(a.listTabs(r), a.options.Start)
	a.nav.cancelDialogs()
	a.nav.ShowTabs()
	switch {
	case connected.Unconfirmed != nil:
		a.intents().OfferUnconfirmed(*connected.Unconfirmed)
	case a.options.Start == "setup":
		r.setup.Open()
	default:
		r.drafts.OfferLeft()
	}
	if !a.nav.inDialog() { // Keys typed ahead were not meant as its answer.
		a.start.held = connected.TypedAhead
	}
	a.loadBehind()
}

func (a *app) quit() {
	quit := func() { a.runner.Emit(tea.Quit) }
	if a.rooms == nil {
		quit()
		return
	}
	a.rooms.drafts.ConfirmQuit(quit)
}

// close waits for work under way, tells the user what the screen no longer can, and returns what
// should become of the error that ended the program.
func (a *app) close(err error, tell func(line string)) error {
	r := a.rooms
	if r != nil && r.commit.AwaitsConfirmation() {
		tell("The change has not been confirmed, so the previous settings are being put back...")
	}
	a.runner.Wait()
	if r == nil {
		return err
	}
	ending := r.commit.End()
	r.autosave.Close(ending.Change)
	r.session.Close()
	if ending.Outcome != "" {
		tell(ending.Outcome)
	}
	if ending.Unsettled != nil || ending.Stays && !errors.Is(err, tea.ErrProgramPanic) {
		return ending.Unsettled
	}
	return err
}
