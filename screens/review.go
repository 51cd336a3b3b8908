package screens

import (
	"bytes"
	"encoding/json"
	"path"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// reviewScreen shows the plan and takes the decision to commit it.
type reviewScreen struct {
	*app
	plan     model.Plan
	findings []model.Finding // the plan's, and the doubts about the way back
	banner   string
	dryRun   *appliance.Result
	cursor   int
	scroll   ui.Scroll
	typing   *ui.Input // the message, while it has the keys
	missing  bool      // a commit was asked for without the message that it needs
}

// openReview reviews the draft. A banner says why, if the user did not ask for it.
func openReview(a *app, banner string) {
	a.home()
	if len(a.changes) == 0 {
		a.say(ui.Good, "Live already has everything that the draft had.")
		return
	}
	r := &reviewScreen{app: a, plan: a.plan(), banner: banner}
	r.gather()
	a.open("Review", r)
}

// guarded reports whether the commit will have to be confirmed. That is the default for a change of
// method or backend, and is on offer for any other.
func (r *reviewScreen) guarded() bool {
	if r.guardChoice != nil {
		return *r.guardChoice
	}
	return r.plan.ChangesLogin()
}

func (r *reviewScreen) gather() {
	r.findings, r.cursor = r.plan.Findings, 0
	if r.guarded() {
		lighter := slices.IndexFunc(append(slices.Clone(r.findings), model.Finding{}), func(f model.Finding) bool { return f.Severity <= model.Warning })
		r.findings = slices.Insert(slices.Clone(r.findings), lighter, r.appliance.WayBack(r.plan).Doubts()...)
	}
}

func (r *reviewScreen) take(msg tea.Msg) bool {
	if r.typing == nil || !r.typing.Update(msg) {
		return false
	}
	r.message, r.missing = r.typing.Text(), false
	r.saveDraft()
	return true
}

func (r *reviewScreen) whyNotCommit() string {
	if r.plan.Has(model.Error) {
		return "Errors block the commit. Enter on one goes to its field."
	}
	return ""
}

// reviewAgain moves the draft onto what someone else has changed.
func (a *app) reviewAgain(live map[string]model.Value) {
	a.merge(live, func() {
		openReview(a, "Someone else changed live meanwhile, so nothing was applied. Your draft is now on top of their change: review it again.")
	})
}

func (r *reviewScreen) actions() []ui.Action {
	commit := ui.Action{Key: r.keys.commit, Hint: "commit", Do: r.commit, Unavailable: r.whyNotCommit()}
	if r.typing != nil {
		enter, leave := commit, func() { r.typing = nil }
		enter.Key, commit.Hint = r.keys.enter, ""
		return []ui.Action{
			enter, commit, {Key: r.keys.message, Hint: "changes", Do: leave}, {Key: r.keys.up, Do: leave}, {Key: r.keys.back, Hint: "back", Do: r.back},
		}
	}
	stops := len(r.findings) + len(r.plan.Changes)
	return slices.Concat([]ui.Action{commit}, r.assurances(), []ui.Action{
		{Key: r.keys.message, Hint: "message", Do: r.editMessage},
		{Key: r.keys.enter, Hint: "go to field", Do: r.goToField},
		{Key: r.keys.json, Hint: "JSON", Do: r.showRequests},
		{Key: r.keys.back, Hint: "back", Do: r.back},
	}, r.keys.moving(func(by int) { r.cursor = max(0, min(r.cursor+by, stops-1)) }, r.scroll.PageSize()/2))
}

func (r *reviewScreen) showRequests() {
	openLines(r.app, "What will be sent", "New secrets are stored first; the body then holds only their keys.", r.paragraphs(requestLines(r.plan)...))
}

func (r *reviewScreen) editMessage() { r.typing = ui.NewInput(r.theme, r.message) }

func (r *reviewScreen) goToField() {
	switch {
	case r.cursor >= len(r.findings):
		change := r.plan.Changes[r.cursor-len(r.findings)]
		r.jump(change.Resource, change.Path)
	case r.findings[r.cursor].Resource == "":
		r.say(ui.Warn, "This concerns no one field.")
	default:
		r.jump(r.findings[r.cursor].Resource, r.findings[r.cursor].Path)
	}
}

func (r *reviewScreen) commit() {
	if r.plan.NeedsMessage && strings.TrimSpace(r.message) == "" {
		r.missing = true
		r.editMessage()
		return
	}
	if r.guarded() {
		collectWayBack(r.app, r.plan, func(back appliance.WayBack) { r.consent(&back) })
	} else {
		r.consent(nil)
	}
}

// consent asks the last question before the commit.
func (r *reviewScreen) consent(back *appliance.WayBack) {
	name, start := r.appliance.Name(), func() { openCommit(r.app, r.plan, back) }
	var intro []string
	for _, f := range r.plan.Findings {
		if f.Severity == model.Risk {
			intro = append(intro, f.Cause, "")
		}
	}
	if back != nil {
		for _, doubt := range back.Doubts() {
			intro = append(intro, doubt.Label+": "+doubt.Cause, "")
		}
	}
	if !r.plan.Has(model.Risk) {
		body := r.paragraphs(append(intro, "Commit "+ui.Count(len(r.plan.Changes), "change")+" to "+name+"?")...)
		r.ask("Commit", &question{app: r.app, body: body, answers: []answer{{"No", nil}, {"Yes", start}}})
		return
	}
	const label = "Appliance"
	p := newPrompt(r.app, "commit", append(intro, "To commit anyway, type the appliance's name: "+name)...)
	p.fields = func() []model.Row { return []model.Row{p.field(model.ControlText, label, "")} }
	p.submit = func() {
		if !r.appliance.Named(p.get(label)) {
			p.reject(label, "That is not its name. Type "+name+".")
			return
		}
		r.dismiss()
		start()
	}
	p.show("Lock-out risk")
}

func (r *reviewScreen) view(width, height int) ui.Page {
	var above []string
	if r.banner != "" {
		above = append(r.marked(ui.Warn, r.banner, width), "")
	}
	below := r.messageLines(width)
	cursor := r.cursor
	if r.typing != nil {
		cursor = far
	}
	review := r.theme.Review(r.findings, r.plan.Changes, width, cursor)
	// In a small window the banner goes first, then the assurances from the top.
	const leastRoom = 3
	above = above[:max(0, min(len(above), height-leastRoom-len(below)))]
	below = below[max(0, len(below)-(height-leastRoom)):]
	room, stop := height-len(above)-len(below), review.Stops[r.cursor]
	page := r.scroll.Show(review.Lines, stop.First, stop.Last, room)
	page.Lines = slices.Concat(above, page.Lines, make([]string, room-len(page.Lines)), below)
	page.Help = r.summary()
	return page
}

func (r *reviewScreen) messageLines(width int) []string {
	t, label, value := r.theme, "Message", model.Printable(r.message)
	switch {
	case r.typing != nil:
		label, value = t.Paint(ui.Accent, label), r.typing.View(width-18)
	case value == "" && r.plan.NeedsMessage:
		value = t.Paint(ui.Muted, "required by this appliance")
	case value == "":
		value = t.Paint(ui.Muted, "optional")
	}
	lines := slices.Concat([]string{""}, r.assuranceLines(width), []string{t.Gutter(r.typing != nil) + "  " + label + "     " + value})
	if r.missing {
		lines = append(lines, t.Paragraph(ui.Bad, strings.Repeat(" ", 14)+t.Mark(ui.Bad)+" ", "A message is required. Say why the change is made.", width)...)
	}
	return lines
}

func (r *reviewScreen) summary() string {
	parts := []string{ui.Count(len(r.plan.Changes), "change")}
	for _, severity := range []model.Severity{model.Error, model.Risk, model.Warning} {
		others := func(f model.Finding) bool { return f.Severity != severity }
		if n := len(slices.DeleteFunc(slices.Clone(r.findings), others)); n > 0 {
			parts = append(parts, ui.Count(n, severity.String()))
		}
	}
	return strings.Join(parts, ", ") + ". Nothing has been sent yet."
}

// requestLines spells out the writes of a plan, without secrets.
func requestLines(plan model.Plan) []string {
	var lines []string
	for _, w := range plan.Writes {
		const root = " /api/configuration/"
		switch {
		case !w.After.Exists():
			lines = append(lines, "DELETE"+root+w.Resource, "")
			continue
		case w.Before.Exists():
			lines = append(lines, "PUT"+root+w.Resource)
		default:
			lines = append(lines, "POST"+root+path.Dir(w.Resource))
		}
		var body bytes.Buffer
		_ = json.Indent(&body, []byte(w.Spellings()[0].String()), "", "  ") // String always returns JSON
		lines = append(append(lines, strings.Split(body.String(), "\n")...), "")
	}
	return lines
}
