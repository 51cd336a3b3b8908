package login

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// files loads and saves settings files: those of all of AAA and, where a form is open, those of its resource.
type files struct {
	sh      shell.Shell
	session *workflow.Session
	draft   *workspace.Draft

	resource string            // empty in the list of objects
	form     *widget.DraftForm // nil likewise
}

func (e *editor) files() files {
	return files{sh: e.sh, session: e.session, draft: e.draft, resource: e.resource, form: e.form}
}

func (f files) actions() []ui.Action {
	keys := f.sh.Keys
	return []ui.Action{
		{Key: keys.Load, Hint: "load", Rank: shell.RankRest, Unavailable: f.draft.WhyNotEdit(), Do: f.load},
		{Key: keys.Save, Hint: "save", Rank: shell.RankRest, Do: f.save},
	}
}

func (f files) save() { widget.SaveSettings(f.sh, f.session, f.draft.Current(), f.resource) }

func (f files) load() {
	draft := f.draft.Current()
	ask := widget.PathPrompt{
		Title: "Load a settings file",
		Verb:  "load",
		Intro: "A file of all of AAA replaces your whole draft. Nothing is sent before the review.",
	}
	if f.form != nil {
		ask.Intro = "A file of one resource replaces what is in this form. " + ask.Intro
	}
	widget.AskPath(f.sh, ask, func(ctx context.Context, path string) (shell.Event, error) {
		data, err := userfile.Await(ctx, func() ([]byte, error) { return settings.Read(path) })
		if err != nil {
			return nil, err
		}
		file := settings.ParseFile(path, data)
		switch {
		case file.HasAll():
			return func() { widget.Drive(f.sh, f.session.DraftFromAll(file), f.onAllLoaded) }, nil
		case f.form == nil && file.Parsed():
			return nil, workflow.Problem("this is the file of one resource",
				"Open that object, and load the file there.")
		}
		loaded, problems := file.Until(ctx).Load(draft, f.session.FileOptions(ctx, f.resource))
		return func() { f.onLoaded(settings.Loaded{Draft: loaded, Problems: problems}) }, nil
	})
}

func (f files) onAllLoaded(loaded settings.Loaded, err error) {
	if widget.Succeeded(f.sh, err) {
		f.onLoaded(loaded)
	}
}

func (f files) onLoaded(loaded settings.Loaded) {
	var texts []string
	for _, p := range workflow.ErrorsAmong(loaded.Problems) {
		texts = append(texts, "", p.String())
	}
	if slices.ContainsFunc(loaded.Problems, func(p settings.Problem) bool { return p.Unreadable }) {
		widget.Inform(f.sh, "Not loaded", append([]string{"Your draft has not changed."}, texts...)...)
		return
	}
	f.draft.Edit(loaded.Draft)
	if f.form != nil {
		f.form.Form.ShowAllFindings(true)
	}
	done := "Loaded. The draft has " + ui.Count(f.draft.Count(), "change") + "."
	texts = append(texts, keptFields(loaded.Left)...)
	texts = append(texts, aclDifferences(loaded.Left)...)
	switch {
	case len(workflow.ErrorsAmong(loaded.Problems)) > 0:
		widget.Inform(f.sh, "Loaded, with errors", append([]string{"Fix these before you commit."}, texts...)...)
	case len(texts) > 0:
		widget.Inform(f.sh, "Loaded", append([]string{done}, texts...)...)
	default:
		f.sh.Notices.Say(ui.Good, done)
	}
}

// keptFields returns paragraphs on the unknown fields that only the appliance has, if there are any.
func keptFields(left []settings.Left) []string {
	var lines []string
	for _, difference := range left {
		if difference.Reason == settings.UnknownField {
			lines = append(lines, difference.Section+": "+difference.Label)
		}
	}
	if len(lines) == 0 {
		return nil
	}
	const note = "The file does not have these fields. spsauth does not know them, so the draft keeps them."
	return append([]string{"", note, ""}, lines...)
}

// aclDifferences returns paragraphs on how the file's ACLs differ from the appliance's, if they do.
func aclDifferences(left []settings.Left) []string {
	var lines []string
	for _, difference := range left {
		if difference.Reason == settings.WebInterface {
			lines = append(lines,
				difference.Label+": "+difference.Old+" on the appliance, "+difference.New+" in the file.")
		}
	}
	if len(lines) == 0 {
		return nil
	}
	const note = "The ACLs differ from the file's. Only the web interface can change them."
	return append([]string{"", note, ""}, lines...)
}
