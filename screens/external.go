package screens

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/ui"
)

const externalPreamble = `# Save and quit to take this into the draft. Nothing is sent before the review.
# Secrets are never written here. For a new one write {env: NAME}; the form then asks for it.
`

// editOutside opens the draft's document in the user's own editor, for what a form cannot express.
func (e *editor) editOutside() {
	e.editText(append([]byte(externalPreamble), settings.YAML(e.resource, e.draft.Document(e.resource))...))
}

// editText lends the terminal to the user's editor. The file exists only for that long.
func (e *editor) editText(text []byte) {
	dir, err := os.MkdirTemp("", "spsauth-edit-")
	if err != nil {
		e.complain(err)
		return
	}
	e.scratch = append(e.scratch, dir)
	path := filepath.Join(dir, "object.yaml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		e.complain(errors.Join(err, os.RemoveAll(dir)))
		return
	}
	e.emit(e.execute(e.editorCommand(path), func(failed error) tea.Msg {
		edited, err := userfile.ReadFile(path)
		err = errors.Join(err, os.RemoveAll(dir))
		return event(func() {
			switch {
			case failed != nil:
				e.complain(fmt.Errorf("the editor failed (%w), so the draft is as it was; set EDITOR to one that works", failed))
			case err != nil:
				e.complain(err)
			default:
				e.takeText(edited)
			}
		})
	}))
}

// editorCommand leaves the variable to the shell, as git does, since it may hold arguments.
func (a *app) editorCommand(path string) *exec.Cmd {
	editor := cmp.Or(a.options.Getenv("VISUAL"), a.options.Getenv("EDITOR"))
	if runtime.GOOS == "windows" {
		words := strings.Fields(cmp.Or(strings.TrimSpace(editor), "notepad"))
		return exec.CommandContext(a.ctx, words[0], append(words[1:], path)...)
	}
	return exec.CommandContext(a.ctx, "sh", "-c", cmp.Or(editor, "vi")+` "$1"`, "spsauth", path)
}

func (e *editor) takeText(text []byte) {
	on, draft, resource := e.appliance, e.draft, e.resource
	await(e.app, "Reading the text", func(ctx context.Context) (event, error) {
		options := loadOptions(ctx, on, resource, nil)
		options.Exact = true
		loaded, problems := settings.ParseFile("-", text).Load(draft, options)
		unreadable := slices.DeleteFunc(problems, func(p settings.Problem) bool { return !p.Unreadable })
		if len(unreadable) == 0 {
			return func() {
				e.change(loaded.KeepSecrets(resource, draft))
				e.form.ShowAllFindings(true)
				e.say(ui.Good, "The draft has "+ui.Count(len(e.changes), "change")+".")
			}, nil
		}
		var texts []string
		for _, p := range unreadable {
			texts = append(texts, fmt.Sprintf("Line %d, column %d: %s %s", p.Line, p.Column, p.Cause, p.Fix), "")
		}
		return func() {
			e.ask("The text cannot be read", &question{app: e.app, body: e.paragraphs(texts...), answers: []answer{
				{"Edit it again", func() { e.editText(text) }}, {"Drop it", nil},
			}})
		}, nil
	})
}
