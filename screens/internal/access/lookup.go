package access

import (
	"context"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
)

const (
	labelReadAs      = "Read as"
	labelAccount     = "Account"
	labelDirectoryCA = "Directory's CA"

	asService = "Service account"
	asMyself  = "Myself"
)

// lookup is the state of the latest reading of the directory. It keeps no secret.
type lookup struct {
	request  workflow.PeopleRequest // offered again the next time
	task     *shell.Task
	accounts int    // read so far
	setback  string // why it gave no list, or why its list is gone
	failed   bool
}

// ldapServers returns the live documents of the LDAP servers of SPS 7 and later.
func ldapServers(draft model.Draft) []model.Value {
	var servers []model.Value
	for _, resource := range draft.Resources() {
		if path.Dir(resource) == model.LDAPServersCollection && draft.Live(resource).Exists() {
			servers = append(servers, draft.Live(resource))
		}
	}
	return servers
}

// hasDirectory reports whether live names a directory in which people could be looked up.
func hasDirectory(draft model.Draft) bool {
	login := model.LoginOf(draft.Live(model.SettingsResource))
	if login.Method != "" {
		return login.Directory
	}
	return len(ldapServers(draft)) > 0
}

// askToLookUp asks as whom to read the directory. Nothing is contacted before that is answered.
func (t *tab) askToLookUp() {
	const intro = "This reads the members of the ACLs' groups from the directory, from this machine. Nothing changes."
	needsCA := slices.ContainsFunc(ldapServers(t.draft.Current()), model.UnknownEncryption)
	p := widget.NewPrompt(t.sh, "look up", intro)
	if t.lookup.request.BindAs != "" {
		p.SetText(labelReadAs, asMyself)
	}
	p.SetText(labelAccount, t.lookup.request.BindAs)
	p.SetText(labelDirectoryCA, t.lookup.request.DirectoryCA)
	p.Rows = func() []model.Row { return lookupRows(p, needsCA) }
	p.Submit = func() { t.prepare(p) }
	p.Show("Look people up")
}

func lookupRows(p *widget.Prompt, needsCA bool) []model.Row {
	const help = "Without the service account's secret, read as yourself. You may see less."
	rows := []model.Row{p.Choice(labelReadAs, help, asService, asMyself)}
	if p.Text(labelReadAs) == asMyself {
		const help = "Your name in the directory: name@example.com, or a full DN."
		rows = append(rows, p.Field(model.ControlText, labelAccount, help))
	}
	if needsCA {
		const help = "For a server whose TLS settings spsauth cannot read: the file with its CA."
		rows = append(rows, p.Field(model.ControlText, labelDirectoryCA, help))
	}
	return rows
}

// prepare keeps the prompt open until the reading can start, so that an error does not lose the input.
func (t *tab) prepare(p *widget.Prompt) {
	request := workflow.PeopleRequest{DirectoryCA: strings.TrimSpace(p.Text(labelDirectoryCA))}
	if p.Text(labelReadAs) == asMyself {
		request.BindAs = strings.TrimSpace(p.Text(labelAccount))
		if request.BindAs == "" {
			p.Reject(labelAccount, "Enter your name in the directory.")
			return
		}
	}
	basis := t.basis()
	widget.DriveIn(t.sh, p, t.session.PrepareLookup(t.draft.Current(), request), func(l *workflow.Lookup, err error) {
		if err != nil {
			p.Fail(err)
			return
		}
		p.Close()
		t.lookup = lookup{request: request}
		t.read(l, basis)
	})
}

// read runs in the background. An earlier list stays until there is a new one.
func (t *tab) read(l *workflow.Lookup, basis basis) {
	t.lookup.task = t.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		list, err := l.Run(ctx, func(accounts int) {
			report(func() { t.lookup.accounts = max(t.lookup.accounts, accounts) })
		})
		if err != nil {
			return func() {
				t.lookup.setback = workflow.Sentences(err)
				t.lookup.failed = true
			}
		}
		found := newRoster(list, basis, time.Now())
		return func() { t.onFound(found) }
	})
}

func (t *tab) onFound(found *roster) {
	if t.roster == nil {
		t.view = byUser
		t.browser.GoToTop()
	}
	t.roster = found
	t.rebuild()
	t.dropStaleRoster()
}

func (t *tab) cancelLookup() {
	t.lookup.task.Abandon()
	t.lookup.setback = "The look-up was cancelled."
}

func (t *tab) dropStaleRoster() {
	if t.roster == nil || t.roster.basis.equal(t.basis()) {
		return
	}
	t.roster = nil
	t.lookup.setback = "The settings or ACLs have changed, so the list of people was dropped."
	t.lookup.failed = false
	t.rebuild()
}
