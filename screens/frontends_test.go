//go:build unix

package screens

import (
	"cmp"
	"maps"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

// scenario is one piece of work, done once with the commands and once in the editor.
type scenario struct {
	start    string // the simulator's scenario
	account  string // admin, unless it says otherwise
	commands func(*atPrompt)
	editor   func(*inEditor)
	want     observed
}

func TestBothFrontEndsDoTheSame(t *testing.T) {
	all := scenarios()
	maps.Copy(all, riskScenarios())
	for name, s := range all {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			account := cmp.Or(s.account, model.Admin)
			commands := &atPrompt{stage: newStage(t, s.start, account)}
			s.commands(commands)
			editor := newInEditor(newStage(t, s.start, account))
			s.editor(editor)

			byCommands := commands.observe()
			byEditor := editor.observe()
			if diff := gocmp.Diff(byCommands, byEditor); diff != "" {
				t.Errorf("the front ends differ (-commands +editor):\n%s", diff)
			}
			if diff := gocmp.Diff(s.want, byCommands.inBrief(s.want), cmpopts.EquateEmpty()); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

const (
	// The write requests of a commit.
	settingsWritten = "POST transaction, PUT aaa/settings, PUT transaction"
	// A confirming login shows that it can write, in a transaction that is rolled back.
	settingsConfirmed = settingsWritten + ", POST transaction, PUT aaa/settings, DELETE transaction"
	secretWritten     = "POST transaction, POST passwords, PUT aaa/settings, PUT transaction"

	notEncrypted = "The bind is not encrypted" // is said of any change to the POSIX directory
	wideDN       = "dc=example,dc=com"
)

func scenarios() map[string]scenario {
	const guarded = "--confirm-within=1m"
	shortHistory := func(c *atPrompt) { c.edits("remember_previous_passwords", "3") }
	historyIs3 := []string{"backend.remember_previous_passwords=3"}
	baseIsWide := []string{"backend.user_base_dn=" + wideDN}
	confirmed := []string{"applied, confirmed"}
	undone := []string{"applied, undone", "applied, reverts 1: Undone on request"}
	unencrypted := []string{notEncrypted}

	return map[string]scenario{
		"a plain change": {
			commands: func(c *atPrompt) {
				shortHistory(c)
				c.applies().answers("[y/N]", "y").exits(0)
			},
			editor: func(e *inEditor) {
				e.fill("Password history", "3")
				e.reviews().press("c")
				e.consents().press("y")
			},
			want: observed{
				Writes: settingsWritten, Settings: historyIs3, History: []string{"applied"}, Outcome: "applied",
			},
		},
		"declined": {
			commands: func(c *atPrompt) {
				c.edits("expiration_days", "30")
				c.applies().answers("[y/N]", "").exits(2)
			},
			editor: func(e *inEditor) {
				e.fill("Expiry in days", "30")
				e.reviews().press("c")
				e.consents().press("enter")
			},
			want: observed{Findings: []string{"Expiry in days"}},
		},
		"a required message": {
			commands: func(c *atPrompt) {
				c.edits("require_commitlog", "true")
				c.applies().answers("Commit message", "audit 7", "[y/N]", "y").exits(0)
			},
			editor: func(e *inEditor) {
				e.choose("Require message", "On")
				e.reviews().press("c").enters("audit 7")
				e.consents().press("y")
			},
			want: observed{
				Writes: settingsWritten, Settings: []string{"require_commitlog=true"},
				History: []string{"applied: audit 7"}, Outcome: "applied",
			},
		},
		"a lock-out risk": {
			start: "x509",
			commands: func(c *atPrompt) {
				c.edits("admin_fallback", "false")
				c.applies().answers("the appliance's name", "sps-demo", "[y/N]", "y").exits(0)
			},
			editor: func(e *inEditor) {
				e.choose("Admin fallback", "Off")
				e.reviews().press("u c")
				e.consents().enters("sps-demo")
			},
			want: observed{
				Findings: []string{"Admin fallback"}, Writes: settingsWritten,
				Settings: []string{"method.admin_fallback=false"}, History: []string{"applied"}, Outcome: "applied",
			},
		},
		"the lock is held": {
			commands: func(c *atPrompt) {
				shortHistory(c)
				c.server.HoldLock()
				c.applies().answers("[y/N]", "y").exits(3)
			},
			editor: func(e *inEditor) {
				e.fill("Password history", "3").server.HoldLock()
				e.reviews().press("c")
				e.consents().press("y")
			},
			want: observed{Writes: "POST transaction", Outcome: "not applied"},
		},
		"a write fails": {
			commands: func(c *atPrompt) {
				shortHistory(c)
				c.failsTheWrite()
				c.applies().answers("[y/N]", "y").exits(2)
			},
			editor: func(e *inEditor) {
				e.fill("Password history", "3")
				e.stage.failsTheWrite()
				e.reviews().press("c")
				e.consents().press("y")
			},
			want: observed{Writes: "POST transaction, PUT aaa/settings, DELETE transaction", Outcome: "not applied"},
		},
		"guarded, and confirmed at the second try": {
			start: "posix",
			commands: func(c *atPrompt) {
				c.edits("user_base_dn", wideDN)
				c.applies(guarded).answers("[y/N]", "y", "Confirm as", "jsmith", "Password of jsmith", "typo",
					"[jsmith]", "", "Password of jsmith", sim.Password).exits(0)
			},
			editor: func(e *inEditor) {
				e.fill("User base DN", wideDN)
				e.reviews().press("c")
				e.consents().press("y ctrl+u").enters("jsmith", "typo", sim.Password)
			},
			want: observed{
				Findings: unencrypted, Writes: settingsConfirmed, Logins: 2,
				Settings: baseIsWide, History: confirmed, Outcome: "confirmed",
			},
		},
		"guarded, and undone": {
			start: "posix",
			commands: func(c *atPrompt) {
				c.edits("user_base_dn", wideDN)
				c.applies(guarded).answers("[y/N]", "y", "Confirm as", "no").exits(2)
			},
			editor: func(e *inEditor) {
				e.fill("User base DN", wideDN)
				e.reviews().press("c")
				e.consents().press("y esc y")
			},
			want: observed{
				Findings: unencrypted, Writes: settingsWritten + ", " + settingsWritten,
				History: undone, Outcome: "undone",
			},
		},
		"the old secret is entered again, and comes back": {
			start: "posix",
			commands: func(c *atPrompt) {
				c.editsSecret("bind_password", "rotated")
				c.applies(guarded).answers("The old Bind password", "typo", "2 Use it anyway", "",
					"The old Bind password", servers.BindPassword, "[y/N]", "y", "Confirm as", "no").exits(2)
			},
			editor: func(e *inEditor) {
				e.fill("Bind password", "rotated")
				e.reviews().press("c").enters("typo").sees("refused by its server").
					press("enter").enters(servers.BindPassword)
				e.consents().press("y esc y")
			},
			want: observed{
				Findings: unencrypted, Writes: secretWritten + ", " + secretWritten, History: undone, Outcome: "undone",
			},
		},
		"a refused old secret is used anyway": {
			start: "posix",
			commands: func(c *atPrompt) {
				c.editsSecret("bind_password", "rotated")
				c.applies(guarded).answers("The old Bind password", "typo", "2 Use it anyway", "2",
					"[y/N]", "y", "Confirm as", "no").exits(2)
			},
			editor: func(e *inEditor) {
				e.fill("Bind password", "rotated")
				e.reviews().press("c").enters("typo").sees("Use it anyway").press("u")
				e.consents().press("y esc y")
			},
			want: observed{
				Findings: []string{notEncrypted, "No sure way back: an old secret is refused"},
				Writes:   secretWritten + ", " + secretWritten, Settings: []string{"backend.bind_password=typo"},
				History: undone, Outcome: "undone",
			},
		},
		"admin's password is mistyped": {
			start: "posix", account: "jsmith",
			commands: func(c *atPrompt) {
				const admin = "Password of admin"
				c.edits("user_base_dn", wideDN)
				c.applies(guarded).answers("the appliance's name", "sps-demo",
					admin, "typo", admin, "typo", admin, sim.Password,
					"[y/N]", "y", "[jsmith]", "", "Password of jsmith", sim.Password).exits(0)
			},
			editor: func(e *inEditor) {
				e.fill("User base DN", wideDN)
				e.reviews().press("c").enters("typo", "typo").sees("not sent again").enters(sim.Password)
				e.consents().enters("sps-demo", "", sim.Password)
			},
			want: observed{
				Findings: []string{"jsmith", notEncrypted}, Writes: settingsConfirmed, Logins: 3,
				Settings: baseIsWide, History: confirmed, Outcome: "confirmed",
			},
		},
		"a name with a backslash confirms": {
			commands: func(c *atPrompt) {
				c.renamesOperator(`CORP\jsmith`)
				shortHistory(c)
				c.applies(guarded).
					answers("[y/N]", "y", "Confirm as", `CORP\jsmith`, `Password of CORP\jsmith`, sim.Password).exits(0)
			},
			editor: func(e *inEditor) {
				e.stage.renamesOperator(`CORP\jsmith`)
				e.fill("Password history", "3")
				e.reviews().press("u c")
				e.consents().press("y ctrl+u").enters(`CORP\jsmith`, sim.Password)
			},
			want: observed{
				Writes: settingsConfirmed, Logins: 1, Settings: historyIs3, History: confirmed, Outcome: "confirmed",
			},
		},
		"an encrypted key confirms": {
			start: "x509",
			commands: func(c *atPrompt) {
				c.edits("require_commitlog", "true")
				c.applies(guarded, "-m", "why", "--confirm-certificate", c.encryptedIdentity("open sesame")).
					answers("Passphrase", "open sesame", "[y/N]", "y").exits(0)
			},
			editor: func(e *inEditor) {
				e.choose("Require message", "On")
				e.reviews().press("u m").enters("why")
				e.consents().press("y").enters(e.stage.encryptedIdentity("open sesame"), "", "open sesame")
			},
			want: observed{
				Writes: settingsConfirmed, Logins: 1, Settings: []string{"require_commitlog=true"},
				History: []string{"applied, confirmed: why"}, Outcome: "confirmed",
			},
		},
		"a revert asks for the old secret": {
			start: "posix",
			commands: func(c *atPrompt) {
				c.editsSecret("bind_password", "rotated")
				c.applies().answers("[y/N]", "y").exits(0)
				c.runs("revert").answers("as it was before", servers.BindPassword, "[y/N]", "y").exits(0)
			},
			editor: func(e *inEditor) {
				e.fill("Bind password", "rotated")
				e.reviews().press("u c y enter esc 4 r").enters(servers.BindPassword)
				e.reviews().press("u c")
				e.consents().press("y")
			},
			want: observed{
				Findings: []string{notEncrypted, notEncrypted}, Writes: secretWritten + ", " + secretWritten,
				History: []string{"applied", "applied, reverts 1: Revert 1"}, Outcome: "applied",
			},
		},
		"a test with the stored secret": {
			start: "ad",
			commands: func(c *atPrompt) {
				c.runs("check", "--as", "jsmith").
					answers("Bind password", servers.BindPassword, "Password of jsmith", sim.Password).exits(0)
			},
			editor: func(e *inEditor) { e.try("jsmith", sim.Password).enters(servers.BindPassword) },
			want: observed{
				Steps: "✓ Resolve, ✓ Connect, ✓ STARTTLS, ✓ Bind, ✓ User base DN, ✓ Group base DN, " +
					"✓ User, ✓ Groups, ✓ Password",
				Outcome: "jsmith would log in",
			},
		},
		"a test without the stored secret": {
			start: "ad",
			commands: func(c *atPrompt) {
				c.runs("check", "--as", "jsmith").
					answers("Bind password", "", "Password of jsmith", sim.Password).exits(2)
			},
			editor: func(e *inEditor) { e.try("jsmith", sim.Password).enters("") },
			want: observed{
				Steps:   "✓ Resolve, ✓ Connect, ✓ STARTTLS, ! Bind",
				Outcome: "not known whether jsmith would log in",
			},
		},
	}
}
