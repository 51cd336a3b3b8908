package audit

import (
	"context"
	"slices"
	"time"

	rules "github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// reading is the latest reading of the directories. Nothing is contacted until the user asks for it.
type reading struct {
	bindAs   string // offered again the next time
	task     *shell.Task
	accounts int // read so far

	directories map[string]rules.Directory
	at          time.Time
	err         error
}

func (t *tab) readingActions() []ui.Action {
	keys := t.sh.Keys
	if t.reading.task.Running() {
		return []ui.Action{{Key: keys.Back, Hint: "cancel", Do: t.reading.task.Abandon}}
	}
	read := ui.Action{Key: keys.ReadDirectory, Hint: "directory", Rank: shell.RankEntry, Do: t.askToRead}
	if !t.needsDirectory() && t.reading.directories == nil {
		read.Unavailable = "No rule is waiting for a directory."
	}
	return []ui.Action{read}
}

func (t *tab) needsDirectory() bool {
	return slices.ContainsFunc(t.results, func(r rules.Result) bool { return r.NeedsDirectory })
}

func (t *tab) askToRead() {
	ask := accounts.ReaderPrompt{
		Title: "Read the directory",
		Verb:  "read",
		Intro: "This reads the servers' certificates, the service account and the people who have access, " +
			"from this machine. Nothing changes.",
		BindAs: t.reading.bindAs,
	}
	accounts.AskReader(t.sh, ask, func(p *widget.Prompt, request workflow.PeopleRequest) {
		flow := t.session.PrepareAuditLookup(t.session, t.facts, workflow.AuditPeopleRequest{PeopleRequest: request})
		widget.DriveIn(t.sh, p, flow, func(lookup *workflow.AuditLookup, err error) {
			if err != nil {
				p.Fail(err)
				return
			}
			p.Close()
			t.reading.bindAs = request.BindAs
			t.read(lookup)
		})
	})
}

// read runs in the background. The earlier results stay until there are new ones.
func (t *tab) read(lookup *workflow.AuditLookup) {
	t.reading.task.Abandon()
	t.reading.accounts = 0
	t.reading.task = t.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		directories, err := lookup.Run(ctx, func(accounts int) {
			report(func() { t.reading.accounts = max(t.reading.accounts, accounts) })
		})
		return func() {
			t.reading.directories = directories
			t.reading.at = time.Now()
			t.reading.err = err
			t.judge()
			t.browser.GoToTop()
		}
	})
}

// readingStatus draws what became of the reading, or that the rules are waiting for one.
func (t *tab) readingStatus(width int) []string {
	draw := t.sh.Draw
	switch {
	case t.reading.task.Running() && t.reading.accounts > 0:
		return []string{draw.Busy("Reading the directory: " + ui.Count(t.reading.accounts, "account") + " so far")}
	case t.reading.task.Running():
		return []string{draw.Busy("Reading the directory")}
	case t.reading.err != nil:
		return draw.Marked(ui.Bad, workflow.Sentences(t.reading.err), width)
	case t.needsDirectory():
		return draw.Text(ui.Muted, "Some rules need the directory. "+t.howToRead(), width)
	case t.reading.directories != nil:
		return draw.Text(ui.Muted, "The directory was read at "+t.reading.at.Format("15:04")+".", width)
	}
	return nil
}

func (t *tab) howToRead() string { return "Press " + t.sh.Keys.ReadDirectory.Label() + " to read it." }
