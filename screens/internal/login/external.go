package login

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const textPreamble = `# Save and quit to take this into the draft. Nothing is sent before the review.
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
	e.sh.Tasks.Exec(e.editorCommand(path), func(failed error) {
		edited, err := userfile.ReadFile(path)
		err = errors.Join(err, os.RemoveAll(dir))
		if failed != nil {
			err = fmt.Errorf("the editor failed (%w), so the draft is as it was; set EDITOR to one that works", failed)
		}
		if err != nil {
			e.sh.Notices.Complain(err)
			return
		}
		e.readText(edited)
	})
}

// editorCommand leaves the variable to the shell, as git does, since it may hold arguments.
func (e *editor) editorCommand(path string) []string {
	program := cmp.Or(e.session.Getenv("VISUAL"), e.session.Getenv("EDITOR"))
	if runtime.GOOS == "windows" {
		return append(strings.Fields(cmp.Or(strings.TrimSpace(program), "notepad")), path)
	}
	return []string{"sh", "-c", cmp.Or(program, "vi") + ` "$1"`, "spsauth", path}
}

func (e *editor) readText(text []byte) {
	draft := e.draft.Current()
	widget.Await(e.sh, "Reading the text", func(ctx context.Context) (shell.Event, error) {
		options := e.session.FileOptions(ctx, e.resource)
		options.Getenv = nil // The form asks for a new secret.
		options.Exact = true
		loaded, problems := settings.ParseFile("-", text).Load(draft, options)
		unreadable := slices.DeleteFunc(problems, func(p settings.Problem) bool { return !p.Unreadable })
		if len(unreadable) > 0 {
			return func() { e.offerToEditAgain(text, unreadable) }, nil
		}
		return func() {
			e.form.Replace(loaded.KeepSecrets(e.resource, draft))
			e.form.Form.ShowAllFindings(true)
			e.sh.Notices.Say(ui.Good, "The draft has "+ui.Count(len(e.draft.Changes()), "change")+".")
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
