package screens

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

const labelFile = "File"

// askPath asks for a file's path and does slow work with it. An error stays in the dialog, with the path.
func askPath(a *app, title, verb, intro, suggested string, work func(ctx context.Context, path string) (event, error)) {
	p := newPrompt(a, verb, intro)
	p.set(labelFile, suggested)
	p.fields = func() []model.Row { return []model.Row{p.field(model.ControlText, labelFile, "")} }
	p.submit = func() {
		path := strings.TrimSpace(p.get(labelFile))
		if path == "" {
			p.reject(labelFile, "Enter the file's path.")
			return
		}
		p.attempt("Working", func(ctx context.Context) (event, error) { return work(ctx, path) })
	}
	p.show(title)
}

// saveFile asks where to save, and asks again before it replaces a file.
func saveFile(a *app, title, intro, suggested string, content func(path string) []byte) {
	askPath(a, title, "save", intro, suggested, func(_ context.Context, path string) (event, error) {
		saved := func() { a.say(ui.Good, "Saved "+model.Printable(path)+".") }
		err := userfile.WriteFile(path, content(path), false)
		if !errors.Is(err, fs.ErrExist) {
			return saved, err
		}
		return func() {
			confirm(a, title, model.Printable(path)+" exists. Replace it?", func() {
				await(a, "Saving", func(context.Context) (event, error) { return saved, userfile.WriteFile(path, content(path), true) })
			})
		}, nil
	})
}

func saveSettings(a *app, resource string) {
	doc := a.draft.Document(resource)
	saveFile(a, "Save as a settings file", "YAML, or JSON if the name ends in .json. New secrets are not saved: the file names a variable for each.",
		"settings.yaml", func(path string) []byte { return settings.Render(path, resource, doc) })
}

func loadOptions(ctx context.Context, on *appliance.Appliance, resource string, getenv func(string) string) settings.Options {
	return settings.Options{
		Resource: resource, Getenv: getenv, Situation: on.Situation(),
		Choices: func(collection string) ([]model.Choice, error) { return on.Choices(ctx, collection) },
	}
}

func (e *editor) loadSettings() {
	on, draft, resource, getenv := e.appliance, e.draft, e.resource, e.options.Getenv
	askPath(e.app, "Load a settings file", "load", "The file takes the place of this form's draft. Nothing is sent before the review.", "",
		func(ctx context.Context, path string) (event, error) {
			data, err := userfile.ReadFile(path)
			if err != nil {
				return nil, err
			}
			loaded, problems := settings.ParseFile(path, data).Load(draft, loadOptions(ctx, on, resource, getenv))
			return func() { e.loaded(loaded, problems) }, nil
		})
}

func (e *editor) loaded(draft model.Draft, problems []settings.Problem) {
	var texts []string
	for _, p := range problems {
		if p.Severity == model.Error {
			texts = append(texts, "", p.String())
		}
	}
	if slices.ContainsFunc(problems, func(p settings.Problem) bool { return p.Unreadable }) {
		inform(e.app, "Not loaded", append([]string{"Your draft is as it was."}, texts...)...)
		return
	}
	e.change(draft)
	e.form.ShowAllFindings(true)
	if len(texts) > 0 {
		inform(e.app, "Loaded, with errors", append([]string{"Mend these in the form."}, texts...)...)
	} else {
		e.say(ui.Good, "Loaded. The draft has "+ui.Count(len(e.changes), "change")+".")
	}
}
