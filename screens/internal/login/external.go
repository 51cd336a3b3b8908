package login

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const textPreamble = `# Save and quit to put your changes into the draft. Nothing is sent before the review.
# Secrets are never written here. For a new one write {env: NAME}; the form then asks for it.
`

// editAsText opens the draft's document in the user's own editor, for what a form cannot express.
func (e *editor) editAsText() {
	text := settings.YAML(e.resource, e.draft.Current().Document(e.resource))
	e.runEditor(append([]byte(textPreamble), text...))
}

// runEditor lends the terminal to the user's editor. The file exists only for that long.
func (e *editor) runEditor(text []byte) {
	dir, err := e.sh.Tasks.TempDir()
	if err != nil {
		e.sh.Notices.Complain(err)
		return
	}
	path := filepath.Join(dir, "object.yaml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		e.sh.Notices.Complain(errors.Join(err, os.RemoveAll(dir)))
		return
	}
	command := editorCommand(cmp.Or(e.session.Getenv("VISUAL"), e.session.Getenv("EDITOR")), path)
	e.sh.Tasks.Exec(command, e.session.WithoutSecrets(os.Environ()), func(failed error) {
		edited, err := userfile.ReadFile(path)
		removal := os.RemoveAll(dir)
		switch {
		case failed != nil && (err != nil || bytes.Equal(edited, text)):
			e.sh.Notices.Complain(
				fmt.Errorf("the editor failed (%w), so the draft has not changed; set EDITOR to one that works",
					failed))
		case err != nil || removal != nil:
			e.sh.Notices.Complain(errors.Join(err, removal))
		case failed != nil:
			e.offerSavedText(edited, failed)
		default:
			e.readText(edited)
		}
	})
}

// offerSavedText asks, since a failure may be meant, as with vim's :cq, or come of a Ctrl+C, as in ed.
func (e *editor) offerSavedText(text []byte, failed error) {
	about := "The editor ended with an error (" + failed.Error() + "), but it had saved changes."
	widget.Ask(e.sh, "The editor failed", widget.Texts(e.sh, about),
		widget.Answer{Label: "Edit it again", Do: func() { e.runEditor(text) }},
		widget.Answer{Label: "Use it", Do: func() { e.readText(text) }},
		widget.Answer{Label: "Drop it"})
}

// editorCommand leaves the variable to the shell, as git does, since it may hold arguments.
func editorCommand(program, path string) []string {
	program = strings.TrimSpace(program)
	if runtime.GOOS == "windows" {
		return append(windowsWords(cmp.Or(program, "notepad")), path)
	}
	program = cmp.Or(program, "vi")
	// The shell gets Ctrl+C too. It makes way for a plain command, and outlives the signal for any other.
	before := "trap : INT QUIT; "
	if isProgram(strings.Fields(program)[0]) && !strings.ContainsAny(program, ";&|\n") {
		before = "exec "
	}
	return []string{"sh", "-c", before + program + ` "$1"`, "spsauth", path}
}

var windowsWord = regexp.MustCompile(`"[^"]*"|\S+`)

// windowsWords splits a command at spaces, apart from those in quotes or in the path of its program.
func windowsWords(command string) []string {
	words := windowsWord.FindAllString(command, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, `"`)
	}
	for n := len(words); n > 1; n-- {
		program := strings.Join(words[:n], " ")
		if isProgram(program) {
			return append([]string{program}, words[n:]...)
		}
	}
	return words
}

func isProgram(name string) bool {
	_, err := exec.LookPath(name)
	return err == nil
}

func (e *editor) readText(text []byte) {
	draft := e.draft.Current()
	widget.Await(e.sh, "Reading the text", func(ctx context.Context) (shell.Event, error) {
		options := e.session.FileOptions(ctx, e.resource)
		options.Getenv = func(name string) string {
			e.session.NoteSecretVariable(name)
			return "" // The form asks for a new secret.
		}
		options.Exact = true
		loaded, problems := settings.ParseFile("-", text).Until(ctx).Load(draft, options)
		unreadable := slices.DeleteFunc(problems, func(p settings.Problem) bool { return !p.Unreadable })
		if len(unreadable) > 0 {
			return func() { e.offerToEditAgain(text, unreadable) }, nil
		}
		return func() {
			e.form.Replace(loaded.KeepSecrets(e.resource, draft))
			e.form.Form.ShowAllFindings(true)
			e.sh.Notices.Say(ui.Good, "The draft has "+ui.Count(e.draft.Count(), "change")+".")
		}, nil
	})
}

func (e *editor) offerToEditAgain(text []byte, problems []settings.Problem) {
	var texts []string
	for _, p := range problems {
		texts = append(texts, fmt.Sprintf("Line %d, column %d: %s %s", p.Line, p.Column, p.Cause, p.Fix), "")
	}
	widget.Ask(e.sh, "The text cannot be read", widget.Texts(e.sh, texts...),
		widget.Answer{Label: "Edit it again", Do: func() { e.runEditor(text) }},
		widget.Answer{Label: "Drop it"})
}
