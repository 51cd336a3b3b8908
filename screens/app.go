package screens

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/ui"
)

// screen is a tab, a page opened from one, or a dialog.
type screen interface {
	// take offers a key or paste to the screen's focused field, and reports whether it was used.
	take(msg tea.Msg) bool
	// actions are the keys of the screen, in the order of the hint row.
	actions() []ui.Action
	view(width, height int) ui.Page
}

// layer is a screen with the name that the frame gives it.
type layer struct {
	screen
	title string
}

// app is the root model. It owns routing: which screen shows, and who gets each key. Screens call
// it directly rather than by message, so that a key takes full effect before the next is read.
type app struct {
	options Options
	keys    keymap
	theme   *ui.Theme
	width   int
	height  int
	*runner

	*workspace // nil until connected

	tabs    []layer
	tab     int
	onTabs  bool    // the tab row has the keys
	pages   []layer // opened over the tabs, the topmost last
	dialogs []layer

	notice notice
	held   hold

	confirmWithin time.Duration
}

// notice replaces the help line. Success fades; anything else waits for the next key.
type notice struct {
	role ui.Role
	text string
}

const noticeFades = 4 * time.Second

func newApp(ctx context.Context, options Options) *app {
	a := &app{options: options, keys: newKeymap(), theme: ui.NewTheme(ui.NeedsASCII(options.Getenv)), runner: newRunner(ctx), confirmWithin: appliance.ConfirmWithin}
	openConnect(a)
	return a
}

// Init starts whatever the first screen asked for.
func (a *app) Init() tea.Cmd { return a.flush() }

// Update handles one message completely.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = msg.Width, msg.Height
	case event:
		msg()
	case tea.PasteMsg:
		msg.Content = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(msg.Content)
		a.input(msg)
	case tea.KeyPressMsg:
		a.input(msg)
	}
	return a, a.flush()
}

// input gives a key to its one owner: a dialog, then a text field, then the global keys, then the screen.
func (a *app) input(msg tea.Msg) {
	a.notice = notice{}
	if top := a.top(); top != nil && top.take(msg) {
		return
	}
	if press, ok := msg.(tea.KeyPressMsg); ok {
		if action, ok := ui.Find(a.actions(), press); ok {
			a.do(action)
		}
	}
}

func (a *app) do(action ui.Action) {
	if action.Unavailable != "" {
		a.say(ui.Warn, action.Unavailable)
	} else if action.Do != nil {
		action.Do()
	}
}

// top returns the screen that has the keys, or nil if the tab row has them.
func (a *app) top() screen {
	switch {
	case len(a.dialogs) > 0:
		return a.dialogs[len(a.dialogs)-1].screen
	case len(a.pages) > 0:
		return a.pages[len(a.pages)-1].screen
	case a.onTabs:
		return nil
	}
	return a.tabs[a.tab].screen
}

// actions returns every key that works now. Of two on the same key, the first counts.
func (a *app) actions() []ui.Action {
	var own []ui.Action
	if top := a.top(); top != nil {
		own = top.actions()
	} else {
		own = a.tabRowActions()
	}
	if len(a.dialogs) > 0 {
		return append(own, ui.Action{Key: a.keys.interrupt, Do: a.dismiss})
	}
	if len(a.pages) == 0 {
		own = append(own, a.draftActions()...)
	}
	if a.options.Demo != nil {
		own = append(own, ui.Action{Key: a.keys.demo, Do: func() { inform(a, "About the demo", a.options.Demo...) }})
	}
	return append(own,
		ui.Action{Key: a.keys.interrupt, Do: a.quit},
		ui.Action{Key: a.keys.help, Hint: "help", Rank: rankHelp, Do: func() { openHelp(a) }})
}

// open shows a page over whatever is showing.
func (a *app) open(title string, page screen) { a.pages = append(a.pages, layer{page, title}) }

// back closes the topmost page.
func (a *app) back() { a.pages = a.pages[:max(0, len(a.pages)-1)] }

// home closes every page, apart from the guided set-up.
func (a *app) home() {
	a.pages = slices.DeleteFunc(a.pages, func(l layer) bool {
		_, guided := l.screen.(*setupScreen)
		return !guided
	})
}

// interrupts reports whether a key is one that cancels, rather than one that can wait its turn.
func interrupts(msg tea.Msg) bool {
	press, ok := msg.(tea.KeyPressMsg)
	return ok && (press.String() == "esc" || press.String() == "ctrl+c")
}

// ask shows a dialog.
func (a *app) ask(title string, dialog screen) { a.dialogs = append(a.dialogs, layer{dialog, title}) }

// dismiss closes the topmost dialog, and stops any work that it started.
func (a *app) dismiss() {
	if len(a.dialogs) == 0 {
		return
	}
	if busy, ok := a.top().(interface{ stop() }); ok {
		busy.stop()
	}
	a.dialogs = slices.Delete(a.dialogs, len(a.dialogs)-1, len(a.dialogs))
}

func (a *app) say(role ui.Role, text string) {
	said := notice{role, text}
	a.notice = said
	if role == ui.Good {
		a.after(noticeFades, func() {
			if a.notice == said {
				a.notice = notice{}
			}
		})
	}
}

// complain shows an error until the next key.
func (a *app) complain(err error) { a.say(ui.Bad, explain(err)) }

func explain(err error) string {
	cause, fix := appliance.Explain(err)
	return strings.TrimSpace(cause + " " + fix)
}

func (a *app) quit() {
	if a.workspace == nil || len(a.changes) == 0 {
		a.emit(tea.Quit)
		return
	}
	answers := []answer{{"No", nil}, {"Yes", func() { a.edit(a.draft.ResetAll()); a.emit(tea.Quit) }}}
	if a.saving.file != nil && a.options.Demo == nil {
		answers = append(answers, answer{"Keep it for next time", func() { a.emit(tea.Quit) }})
	}
	text := "The draft has " + ui.Count(len(a.changes), "change") + " that the appliance has not got. Drop it and quit anyway?"
	a.ask("Quit", &question{app: a, body: a.paragraphs(text), answers: answers})
}

// close waits for work under way, tells the user what the screen no longer can, and returns what
// should become of the error that ended the program.
func (a *app) close(err error, tell func(line string)) error {
	var commit *commitScreen
	for _, page := range a.pages {
		if c, ok := page.screen.(*commitScreen); ok {
			commit = c
		}
	}
	if commit != nil && commit.guard != nil && commit.verdict.Load() == nil {
		tell("The change has not been confirmed. Putting the previous settings back...")
	}
	a.wait()
	if a.workspace == nil {
		return err
	}
	defer a.appliance.Close()
	defer a.closeDraft()
	if commit != nil {
		commit.farewell(tell)
	}
	if a.unsettled != nil || commit != nil && commit.stays() {
		return a.unsettled
	}
	return err
}
