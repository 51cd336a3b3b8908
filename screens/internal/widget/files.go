package widget

import (
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// PathPrompt is a dialog that asks for the path of a file.
type PathPrompt struct {
	Title     string
	Verb      string // what Enter does
	Intro     string
	Suggested string
}

// CompletePath returns a function that lists the paths which start with the typed text. Each form needs its own.
func CompletePath() func(typed string) []string { return new(userfile.Completer).Complete }

// AskPath asks for a path and does slow work with it. An error stays in the dialog, with the path.
func AskPath(sh shell.Shell, ask PathPrompt, work func(ctx context.Context, path string) (shell.Event, error)) {
	const label = "File"
	p := NewPrompt(sh, ask.Verb, ask.Intro)
	p.SetText(label, ask.Suggested)
	p.SetExample(label, ask.Suggested)
	p.Rows = func() []model.Row { return []model.Row{p.PathField(label, "")} }
	p.Submit = func() {
		path := strings.TrimSpace(p.Text(label))
		if path == "" {
			p.Reject(label, "Enter the file's path.")
			return
		}
		p.Attempt("Working", func(ctx context.Context) (shell.Event, error) { return work(ctx, path) })
	}
	p.Show(ask.Title)
}

// SaveFile asks where to save, and asks again before it replaces a file.
func SaveFile(sh shell.Shell, ask PathPrompt, content func(path string) []byte) {
	ask.Verb = "save"
	AskPath(sh, ask, func(_ context.Context, path string) (shell.Event, error) {
		saved := func() { sh.Notices.Say(ui.Good, "Saved "+model.Printable(path)+".") }
		err := userfile.WriteFile(path, content(path), false)
		if !errors.Is(err, fs.ErrExist) {
			return saved, err
		}
		replace := func() {
			Await(sh, "Saving", func(context.Context) (shell.Event, error) {
				return saved, userfile.WriteFile(path, content(path), true)
			})
		}
		return func() { Confirm(sh, ask.Title, model.Printable(path)+" exists. Replace it?", replace) }, nil
	})
}

// SaveSettings saves one resource of a draft as a settings file.
func SaveSettings(sh shell.Shell, draft model.Draft, resource string) {
	ask := PathPrompt{
		Title: "Save as a settings file",
		Intro: "YAML, or JSON if the name ends in .json. " +
			"New secrets are not saved: the file names a variable for each.",
		Suggested: "settings.yaml",
	}
	SaveFile(sh, ask, func(path string) []byte { return settings.Render(path, resource, draft.Document(resource)) })
}
