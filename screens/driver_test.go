package screens

import (
	"context"
	"encoding/json"
	"os/exec"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/google/go-cmp/cmp"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// user drives the editor by keys, as a person would. Each step returns when the editor is idle
// again, so no test sleeps.
type user struct {
	testing.TB
	*app
	server   *sim.Server
	messages chan tea.Msg
	timers   []timer
	env      map[string]string
	quit     bool
	hurried  bool   // steps return at once, while work is under way
	copied   string // the last text that was sent to the clipboard
}

type timer struct {
	after time.Duration
	fire  func(time.Time) tea.Msg
}

func simulate(t testing.TB, options sim.Options) *sim.Server {
	t.Helper()
	server, err := sim.Start(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	return server
}

// as returns the options that connect to a simulator unasked.
func as(account string, server *sim.Server) Options {
	return Options{
		Profile:  Profile{URL: server.URL(), Fingerprint: server.Fingerprint(), User: account},
		Password: model.NewSecret(sim.Password), LoopbackOnly: true,
	}
}

// edit opens the editor as admin on a simulator of its own.
func edit(t testing.TB, scenario string) *user {
	t.Helper()
	server := simulate(t, sim.Options{Scenario: scenario})
	options := as(model.Admin, server)
	options.ConfigDir, options.StateDir = t.TempDir(), t.TempDir()
	return launch(t, server, options)
}

// restart ends the editor as a hang-up would, and opens another like it.
func (u *user) restart() *user {
	u.Helper()
	_ = u.close(nil, func(string) {})
	return launch(u.TB, u.server, u.options)
}

func launch(t testing.TB, server *sim.Server, options Options) *user {
	t.Helper()
	return hurry(t, server, options).patient()
}

// hurry opens the editor and does not wait for it to connect.
func hurry(t testing.TB, server *sim.Server, options Options) *user {
	env := map[string]string{"LANG": "C.UTF-8", "SECRET": "from-the-environment"}
	options.Getenv = func(name string) string { return env[name] }
	u := &user{TB: t, hurried: true, server: server, env: env, messages: make(chan tea.Msg, 1024)}
	u.app = newApp(context.Background(), options)
	u.runner.Copier = func(text string) tea.Cmd {
		u.copied = text
		return nil
	}
	u.runner.Timer = func(after time.Duration, fire func(time.Time) tea.Msg) tea.Cmd {
		u.timers = append(u.timers, timer{after, fire})
		return nil
	}
	u.runner.Execute = func(cmd *exec.Cmd, done tea.ExecCallback) tea.Cmd {
		u.deliver(done(cmd.Run()))
		return nil
	}
	t.Cleanup(func() { _ = u.close(nil, func(string) {}) })
	u.run(u.Init())
	return u.resize(80, 24)
}

func (u *user) patient() *user {
	u.Helper()
	u.hurried = false
	return u.until(func() bool { return !u.runner.Busy() })
}

func (u *user) run(cmd tea.Cmd) {
	if cmd != nil {
		go func() { u.messages <- cmd() }()
	}
}

func (u *user) deliver(msg tea.Msg) {
	if batch, ok := msg.(tea.BatchMsg); ok {
		for _, cmd := range batch {
			u.run(cmd)
		}
		return
	}
	_, cmd := u.Update(msg)
	u.run(cmd)
	u.View()
}

// until handles background results until done says so.
func (u *user) until(done func() bool) *user {
	u.Helper()
	for !done() {
		select {
		case msg := <-u.messages:
			_, quits := msg.(tea.QuitMsg)
			u.quit = u.quit || quits
			u.deliver(msg)
		case <-time.After(30 * time.Second):
			u.Fatalf("the editor is stuck at:\n%s", u.screen())
		}
	}
	return u
}

func (u *user) send(messages ...tea.Msg) *user {
	u.Helper()
	for _, msg := range messages {
		u.deliver(msg)
		u.until(func() bool { return u.hurried || !u.runner.Busy() })
	}
	return u
}

func (u *user) resize(width, height int) *user {
	return u.send(tea.WindowSizeMsg{Width: width, Height: height})
}

// press sends keys by name, with spaces between.
func (u *user) press(names string) *user {
	u.Helper()
	special := map[string]rune{
		"enter": tea.KeyEnter, "tab": tea.KeyTab, "esc": tea.KeyEscape, "backspace": tea.KeyBackspace, "space": tea.KeySpace,
		"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "pgdown": tea.KeyPgDown, "pgup": tea.KeyPgUp,
		"f1": tea.KeyF1, "f2": tea.KeyF2, "f3": tea.KeyF3, "f4": tea.KeyF4,
	}
	for name := range strings.FieldsSeq(names) {
		var key tea.KeyPressMsg
		if rest, ok := strings.CutPrefix(name, "ctrl+"); ok {
			key.Mod, name = tea.ModCtrl, rest
		} else if rest, ok := strings.CutPrefix(name, "shift+"); ok {
			key.Mod, name = tea.ModShift, rest
		} else if rest, ok := strings.CutPrefix(name, "alt+"); ok {
			key.Mod, name = tea.ModAlt, rest
		}
		if key.Code = special[name]; key.Code == 0 {
			if len([]rune(name)) > 1 {
				u.Fatalf("no key is called %q", name)
			}
			if key.Code = []rune(name)[0]; key.Mod == 0 {
				key.Text = name
			}
		}
		u.send(key)
	}
	return u
}

func (u *user) write(text string) *user {
	u.Helper()
	for _, r := range text {
		u.send(tea.KeyPressMsg{Code: r, Text: string(r)})
	}
	return u
}

func (u *user) paste(text string) *user { return u.send(tea.PasteMsg{Content: text}) }

func (u *user) screen() string { return ansi.Strip(u.View().Content) }

// focused returns the lines that have the cursor.
func (u *user) focused() (line string) {
	for l := range strings.SplitSeq(u.screen(), "\n") {
		if _, rest, ok := strings.Cut(l, "┃"); ok {
			line += rest
		}
	}
	return line
}

// moveTo presses a key until the cursor is on a row with that text.
func (u *user) moveTo(key, text string) *user {
	u.Helper()
	for range 80 {
		if strings.Contains(u.focused(), text) {
			return u
		}
		u.press(key)
	}
	u.Fatalf("%s never reaches %q:\n%s", key, text, u.screen())
	return u
}

// to goes to the next field with that label.
func (u *user) to(label string) *user {
	u.Helper()
	return u.moveTo("tab", " "+label)
}

// draft returns the draft as it is now.
func (u *user) draft() model.Draft { return u.rooms.draft.Current() }

func (u *user) changes() []model.Change { return u.rooms.draft.Changes() }

// fill replaces the text of a field.
func (u *user) fill(label, text string) *user {
	u.Helper()
	return u.to(label).press("ctrl+e ctrl+u").write(text)
}

// choose picks an option of a field.
func (u *user) choose(label, option string) *user {
	u.Helper()
	u.to(label)
	if strings.Contains(u.focused(), "‹") {
		return u.moveTo("right", "‹ "+option)
	}
	return u.moveTo("right", "◉ "+option)
}

// flat is the screen as one line, so that a sentence is found wherever it wraps.
func (u *user) flat() string {
	return strings.Join(strings.Fields(strings.NewReplacer("│", " ", "┃", " ").Replace(u.screen())), " ")
}

func (u *user) sees(texts ...string) *user {
	u.Helper()
	for _, text := range texts {
		if !strings.Contains(u.flat(), text) {
			u.Fatalf("no %q in:\n%s", text, u.screen())
		}
	}
	return u
}

func (u *user) misses(texts ...string) *user {
	u.Helper()
	for _, text := range texts {
		if strings.Contains(u.flat(), text) {
			u.Fatalf("%q is in:\n%s", text, u.screen())
		}
	}
	return u
}

// commit reviews and commits a draft that has no lock-out risk, without a confirmation after it.
func (u *user) commit() *user { u.Helper(); return u.review().press("c y") }

func (u *user) review() *user {
	u.Helper()
	if u.press("ctrl+s"); strings.Contains(u.flat(), "turns this off") {
		u.press("u")
	}
	return u
}

// holds compares the settings on the simulator with JSON in which each stored password is written
// as its plain text, and each other reference as "KEY".
func (u *user) holds(want string) {
	u.Helper()
	const resource = model.SettingsResource
	var got, wanted any
	if err := json.Unmarshal([]byte(want), &wanted); err != nil {
		u.Fatal(err)
	}
	doc, err := model.ParseDocument(resource, u.server.Body(resource))
	if err != nil {
		u.Fatal(err)
	}
	_ = json.Unmarshal(doc.Map(func(_ model.Path, v model.Value) model.Value {
		if plain, ok := u.server.Secret(v.Text()); ok {
			return model.Text(plain)
		} else if v.Kind() == model.KindReference {
			return model.Text("KEY")
		} else if len(model.Certificates(v)) > 0 {
			return model.Text("PEM")
		}
		return v
	}).Body(), &got)
	if diff := cmp.Diff(wanted, got); diff != "" {
		u.Fatalf("%s (-want +got):\n%s", resource, diff)
	}
}

// meddle changes the settings as another administrator would.
func (u *user) meddle(edit func(settings map[string]any)) *user {
	u.Helper()
	if err := u.server.Change(model.SettingsResource, edit); err != nil {
		u.Fatal(err)
	}
	return u
}

func later(t testing.TB) *user { return rehearse(t, model.Admin, sim.Options{Scenario: "v8"}) }

func (u *user) openObject(title string) *user { return u.moveTo("down", title).press("enter") }

// enters types each text, with Enter after it.
func (u *user) enters(texts ...string) *user {
	u.Helper()
	for _, text := range texts {
		u.write(text).press("enter")
	}
	return u
}
