//go:build unix

package screens

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/creack/pty"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// observed is what a scenario came to.
type observed struct {
	Findings []string // of the review, and the doubts that were left at the last question
	Steps    string   // of a login test
	Writes   string   // every request other than GET
	Logins   int      // beyond the one that each run starts with
	Settings []string // the values that differ from the start, with stored passwords as their text
	History  []string
	Outcome  string
}

// inBrief cuts each finding down to the words that are wanted of it, if it has them.
func (o observed) inBrief(want observed) observed {
	o.Findings = slices.Clone(o.Findings)
	for i := range min(len(o.Findings), len(want.Findings)) {
		if strings.Contains(o.Findings[i], want.Findings[i]) {
			o.Findings[i] = want.Findings[i]
		}
	}
	return o
}

// wideWindow is so many columns that no finding wraps.
const wideWindow = 400

var (
	reviewTitle = regexp.MustCompile(`: \d+ changes?\s`)
	findingLine = regexp.MustCompile(`(?m)^[ ┃]*[!✗▲] ([^:\n]+: .*\S)`)
	serverName  = regexp.MustCompile(`^LDAP server \S+ / `) // apply leaves it out, since its file has only that server
	doubtText   = regexp.MustCompile(`No sure way back: [^.]*\.`)
	stepLine    = regexp.MustCompile(`(?m)^[ ┃]+([✓!✗] \S+(?: \S+)*)  +\S`)
	dialogLine  = regexp.MustCompile(`│(.*)│`)
	outcomeText = regexp.MustCompile(
		`(?m)^ *(?:[✓!✗] (?:It is )?|\S+: )?((?i:not applied|applied|confirmed|undone)|[\w ]+ would log in)`)
)

// stage is a simulator and folders for one front end, with what that has shown.
type stage struct {
	*testing.T
	server  *sim.Server
	account string
	home    string
	before  map[string]string

	starts   int // of the editor or a command
	findings []string
	ending   string // the last screen, or the last command's output
}

func newStage(t *testing.T, scenario, account string) *stage {
	server := simulate(t, sim.Options{Scenario: scenario, Servers: true})
	s := &stage{T: t, server: server, account: account, home: t.TempDir()}
	s.before = s.settings()
	return s
}

func (s *stage) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *stage) getenv(name string) string {
	return map[string]string{
		"SPSAUTH_URL":         s.server.URL(),
		"SPSAUTH_FINGERPRINT": s.server.Fingerprint(),
		"SPSAUTH_USER":        s.account,
		"SPSAUTH_PASSWORD":    sim.Password,
		"XDG_CONFIG_HOME":     filepath.Join(s.home, "config"),
		"XDG_STATE_HOME":      filepath.Join(s.home, "state"),
		"LANG":                "C.UTF-8",
	}[name]
}

func (s *stage) folders() store.Store {
	folders, err := store.Locate(s.getenv)
	s.check(err)
	return folders
}

func (s *stage) save(name string, content []byte) (path string) {
	path = filepath.Join(s.home, name)
	s.check(os.WriteFile(path, content, 0o600))
	return path
}

func (s *stage) encryptedIdentity(passphrase string) (path string) {
	certificate, key := s.server.ClientCertificate("operator")
	return s.save("operator.pem", certtest.WithEncryptedKey(certificate, key, passphrase))
}

func (s *stage) renamesOperator(name string) {
	for _, key := range s.server.Keys(model.UsersCollection) {
		s.check(s.server.Change(model.UsersCollection+"/"+key, func(user map[string]any) {
			if user["name"] == "operator" {
				user["name"] = name
			}
		}))
	}
}

func (s *stage) failsTheWrite() {
	s.server.Intercept(func(r sim.Request) sim.Fault {
		if r.Method == http.MethodPut && strings.HasSuffix(r.Path, model.SettingsResource) {
			return sim.Fault{Kind: sim.Fail}
		}
		return sim.Fault{}
	})
}

func (s *stage) settings() map[string]string {
	var body model.Value
	s.check(json.Unmarshal(s.server.Body(model.SettingsResource), &body))
	values := map[string]string{}
	for path, value := range body.Leaves() {
		text, isPassword := s.server.Secret(value.Text())
		if !isPassword {
			text = strings.Trim(value.String(), `"`)
		}
		values[path.String()] = text
	}
	return values
}

// noteFindings leaves out the doubts about the way back, which the questions that follow may remove.
func (s *stage) noteFindings(review string) {
	for _, match := range findingLine.FindAllStringSubmatch(review, -1) {
		if !doubtText.MatchString(match[1]) {
			s.findings = append(s.findings, serverName.ReplaceAllString(match[1], ""))
		}
	}
}

func (s *stage) noteDoubts(text string) {
	s.findings = append(s.findings, doubtText.FindAllString(text, -1)...)
}

func (s *stage) observe() observed {
	o := observed{Findings: s.findings, Logins: -s.starts}
	var writes []string
	for _, r := range s.server.Requests() {
		path := strings.TrimPrefix(strings.TrimPrefix(r.Path, "/api/"), "configuration/")
		if r.Method != http.MethodGet {
			writes = append(writes, r.Method+" "+path)
		} else if path == "authentication" {
			o.Logins++
		}
	}
	o.Writes = strings.Join(writes, ", ")

	after := s.settings()
	for path := range s.before {
		if _, ok := after[path]; !ok {
			o.Settings = append(o.Settings, path+" is gone")
		}
	}
	for path, value := range after {
		if s.before[path] != value {
			o.Settings = append(o.Settings, path+"="+value)
		}
	}
	slices.Sort(o.Settings)

	o.History = s.history()
	for _, match := range outcomeText.FindAllStringSubmatch(s.ending, -1) {
		o.Outcome = strings.ToLower(match[1])
	}
	if strings.Contains(o.Outcome, "log in") {
		var steps []string
		for _, match := range stepLine.FindAllStringSubmatch(s.ending, -1) {
			steps = append(steps, match[1])
		}
		o.Steps = strings.Join(steps, ", ")
	}
	return o
}

func (s *stage) history() (lines []string) {
	entries, _, err := s.folders().History()
	s.check(err)
	for _, entry := range slices.Backward(entries) {
		line := appliance.EntryStatus(entry)
		if entry.Reverts > 0 {
			line += fmt.Sprint(", reverts ", entry.Reverts)
		}
		lines = append(lines, strings.TrimSuffix(line+": "+entry.Message, ": "))
	}
	return lines
}

// inEditor is a person in the editor.
type inEditor struct {
	*user
	stage *stage
}

func newInEditor(s *stage) *inEditor {
	options := as(s.account, s.server)
	options.ConfigDir = s.folders().ConfigDir
	options.StateDir = s.folders().StateDir
	s.starts++
	return &inEditor{user: launch(s.T, s.server, options), stage: s}
}

// wideScreen is the screen in a window where nothing wraps or scrolls.
func (e *inEditor) wideScreen() string {
	defer e.resize(80, 24)
	return e.resize(wideWindow, 60).screen()
}

// reviews opens the review unless it is open, and notes its findings.
func (e *inEditor) reviews() *user {
	e.Helper()
	if !strings.Contains(e.flat(), "Nothing has been sent yet") {
		e.press("ctrl+s").sees("Nothing has been sent yet")
	}
	e.stage.noteFindings(e.wideScreen())
	return e.user
}

// consents is called at the last question, and notes its doubts.
func (e *inEditor) consents() *user {
	e.Helper()
	var words []string
	for _, match := range dialogLine.FindAllStringSubmatch(e.screen(), -1) {
		words = append(words, strings.Fields(match[1])...)
	}
	if len(words) == 0 {
		e.Fatalf("there is no question in:\n%s", e.screen())
	}
	e.stage.noteDoubts(strings.Join(words, " "))
	return e.user
}

func (e *inEditor) observe() observed {
	e.stage.ending = e.wideScreen()
	return e.stage.observe()
}

// atPrompt is a person who runs commands in a terminal.
type atPrompt struct {
	*stage
	file string // the settings file, as edited

	args     []string
	dialogue []string
}

// edits sets a field in the file that get prints.
func (c *atPrompt) edits(name, value string) {
	c.Helper()
	c.runs("get").exits(0)
	line := regexp.MustCompile(`(?m)^( *` + name + `): .*$`)
	if !line.MatchString(c.ending) {
		c.Fatalf("no %s in:\n%s", name, c.ending)
	}
	c.file = c.save("login.yaml", []byte(line.ReplaceAllString(c.ending, "$1: "+value)))
}

func (c *atPrompt) editsSecret(name, secret string) {
	c.Helper()
	c.save("secret.txt", []byte(secret))
	c.edits(name, "{file: secret.txt}")
}

func (c *atPrompt) runs(args ...string) *atPrompt {
	c.args = args
	return c
}

func (c *atPrompt) applies(flags ...string) *atPrompt {
	return c.runs(append([]string{"apply", c.file}, flags...)...)
}

// answers takes the prompts that must come, each followed by its answer.
func (c *atPrompt) answers(dialogue ...string) *atPrompt {
	c.dialogue = dialogue
	return c
}

// exits runs the command in a pseudo-terminal, and wants an exit code.
func (c *atPrompt) exits(want int) {
	c.Helper()
	const endMark = "\x00"
	window, terminal, err := pty.Open()
	c.check(err)
	defer window.Close()
	defer terminal.Close()
	c.check(pty.Setsize(window, &pty.Winsize{Cols: wideWindow, Rows: 60}))
	ctx, cancel := context.WithTimeout(c.Context(), 30*time.Second) // for a prompt that is not in the dialogue
	defer cancel()
	exit := make(chan int, 1)
	go func() {
		exit <- cli.Run(ctx, c.args, &cli.Environment{In: terminal, Out: terminal, Err: terminal, Getenv: c.getenv})
		_, _ = terminal.WriteString(endMark)
	}()

	var output string
	answered := 0 // the length of the output at the last answer
	buffer := make([]byte, 1<<12)
	for !strings.HasSuffix(output, endMark) {
		n, err := window.Read(buffer)
		c.check(err)
		output += string(buffer[:n])
		lineStart := strings.LastIndex(output, "\n") + 1
		if len(c.dialogue) > 0 && lineStart >= answered && strings.Contains(output[lineStart:], c.dialogue[0]) {
			since := ansi.Strip(output[answered:])
			if reviewTitle.MatchString(since) {
				c.noteFindings(since)
			}
			_, err := window.WriteString(c.dialogue[1] + "\n")
			c.check(err)
			c.dialogue = c.dialogue[2:]
			answered = len(output)
		}
	}

	c.ending = strings.NewReplacer("\r", "", endMark, "").Replace(ansi.Strip(output))
	if got := <-exit; got != want || len(c.dialogue) > 0 || ctx.Err() != nil {
		c.Fatalf("%s: exit %d, want %d; never asked %q\n%s", c.args, got, want, c.dialogue, c.ending)
	}
	c.starts++
	c.noteDoubts(c.ending)
}
