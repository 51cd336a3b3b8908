package widget

import (
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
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

	// Kinds are the options of a choice above the path, if there is one. KindLabel names it.
	Kinds               []string
	KindLabel, KindHelp string
}

// CompletePath returns a function that lists the paths which start with the typed text. Each form needs its own.
func CompletePath() func(typed string) []string { return new(userfile.Completer).Complete }

// AskPath asks for a path and does slow work with it. An error stays in the dialog, with the path.
func AskPath(sh shell.Shell, ask PathPrompt, work func(ctx context.Context, path string) (shell.Event, error)) {
	askPathAndKind(sh, ask, func(ctx context.Context, path, _ string) (shell.Event, error) { return work(ctx, path) })
}

func askPathAndKind(
	sh shell.Shell, ask PathPrompt, work func(ctx context.Context, path, kind string) (shell.Event, error),
) {
	const label = "File"
	p := NewPrompt(sh, ask.Verb, ask.Intro)
	p.SetText(label, ask.Suggested)
	p.SetExample(label, ask.Suggested)
	p.Rows = func() []model.Row {
		if len(ask.Kinds) == 0 {
			return []model.Row{p.PathField(label, "")}
		}
		help := "Press Up to choose what to " + ask.Verb + "."
		return []model.Row{p.Choice(ask.KindLabel, ask.KindHelp, ask.Kinds...), p.PathField(label, help)}
	}
	p.Submit = func() {
		path := strings.TrimSpace(p.Text(label))
		if path == "" {
			p.Reject(label, "Enter the file's path.")
			return
		}
		kind := p.Text(ask.KindLabel)
		p.Attempt("Working", func(ctx context.Context) (shell.Event, error) { return work(ctx, path, kind) })
	}
	p.Show(ask.Title)
	p.Focus(label)
}

// SaveFile asks where to save, and asks again before it replaces a file.
func SaveFile(sh shell.Shell, ask PathPrompt, content func(path string) []byte) {
	ask.Verb = "save"
	AskPath(sh, ask, func(_ context.Context, path string) (shell.Event, error) {
		return saveTo(sh, ask.Title, path, content(path), nil)
	})
}

// saveTo is the slow part of saving. leftOut are sentences on what the file lacks.
func saveTo(sh shell.Shell, title, path string, content []byte, leftOut []string) (shell.Event, error) {
	saved := func() {
		if len(leftOut) > 0 {
			Inform(sh, "Saved, but not all of it", leftOut...)
			return
		}
		sh.Notices.Say(ui.Good, "Saved "+model.Printable(path)+".")
	}
	err := userfile.WriteFile(path, content, false)
	if !errors.Is(err, fs.ErrExist) {
		return saved, err
	}
	replace := func() {
		Await(sh, "Saving", func(context.Context) (shell.Event, error) {
			return saved, userfile.WriteFile(path, content, true)
		})
	}
	return func() { Confirm(sh, title, model.Printable(path)+" exists. Replace it?", replace) }, nil
}

// SaveSettings saves a draft as a settings file: one resource of it or, by choice, all of AAA.
// Without a resource there is no choice.
func SaveSettings(sh shell.Shell, session *workflow.Session, draft model.Draft, resource string) {
	const all = "All of AAA"
	ask := PathPrompt{
		Title: "Save all of AAA as a file",
		Verb:  "save",
		Intro: "YAML, or JSON if the name ends in .json. " +
			"New secrets are not saved: the file names a variable for each.",
		Suggested: "aaa.yaml",
	}
	if resource != "" {
		ask.Title = "Save as a settings file"
		ask.Suggested = "settings.yaml"
		ask.Kinds = []string{"These settings", all}
		ask.KindLabel = "Content"
		ask.KindHelp = "All of AAA adds the users, groups, ACLs, servers and CA lists."
	}
	askPathAndKind(sh, ask, func(ctx context.Context, path, kind string) (shell.Event, error) {
		if resource != "" && kind != all {
			return saveTo(sh, ask.Title, path, settings.Render(path, resource, draft.Document(resource)), nil)
		}
		file, err := session.AllWithEdits(ctx, draft)
		if err != nil {
			return nil, err
		}
		return saveTo(sh, ask.Title, path, file.Render(path), file.LeftOut)
	})
}
