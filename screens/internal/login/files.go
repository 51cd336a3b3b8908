package login

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

func (e *editor) saveFile() { widget.SaveSettings(e.sh, e.draft.Current(), e.resource) }

func (e *editor) loadFile() {
	draft := e.draft.Current()
	ask := widget.PathPrompt{
		Title: "Load a settings file",
		Verb:  "load",
		Intro: "The file replaces what is in this form. Nothing is sent before the review.",
	}
	widget.AskPath(e.sh, ask, func(ctx context.Context, path string) (shell.Event, error) {
		data, err := userfile.Await(ctx, func() ([]byte, error) { return userfile.ReadFile(path) })
		if err != nil {
			return nil, err
		}
		options := e.session.FileOptions(ctx, e.resource)
		loaded, problems := settings.ParseFile(path, data).Until(ctx).Load(draft, options)
		return func() { e.onLoaded(loaded, problems) }, nil
	})
}

func (e *editor) onLoaded(draft model.Draft, problems []settings.Problem) {
	var texts []string
	for _, p := range workflow.ErrorsAmong(problems) {
		texts = append(texts, "", p.String())
	}
	if slices.ContainsFunc(problems, func(p settings.Problem) bool { return p.Unreadable }) {
		widget.Inform(e.sh, "Not loaded", append([]string{"Your draft has not changed."}, texts...)...)
		return
	}
	e.form.Replace(draft)
	e.form.Form.ShowAllFindings(true)
	if len(texts) > 0 {
		widget.Inform(e.sh, "Loaded, with errors", append([]string{"Fix these in the form."}, texts...)...)
		return
	}
	e.sh.Notices.Say(ui.Good, "Loaded. The draft has "+ui.Count(e.draft.Count(), "change")+".")
}
