package screens

import (
	"context"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func (u *user) addUser(name, password, group string) *user {
	u.Helper()
	return u.press("a").write(name).press("enter").write(password).press("enter").write(password).press("enter").
		tick(group)
}

func (u *user) tick(name string) *user { return u.press("/").write(name).press("space enter enter") }

// logsIn asserts whether an account can log in and read the settings.
func (u *user) logsIn(name, password string, want bool) *user {
	u.Helper()
	on, err := appliance.Connect(context.Background(), appliance.Target{}.With(as(name, u.server).Profile), model.NewSecret(password))
	if err == nil {
		defer on.Close()
		_, err = on.Read(context.Background(), settingsResource)
	}
	if (err == nil) != want {
		u.Fatalf("%s: want access %v, got %v", name, want, err)
	}
	return u
}

func TestTheUsersTab(t *testing.T) {
	edit(t, "fresh").press("esc 2").moveTo("down", "operator").looksLike("users").press("enter").
		looksLike("users-membership").
		press("esc").addUser("dana", "Dana-pass1", "auth-view").moveTo("down", "guest").press("d ctrl+s").
		looksLike("users-review")
}

func TestRADIUSAndThreeAdministratorsAreOneCommit(t *testing.T) {
	u := edit(t, "fresh").choose("Method", "RADIUS").fill("Server 1", "127.0.0.1").fill("Shared secret", "s!").
		press("esc 2").sees("only names and membership matter")
	for _, name := range []string{"ana", "bo", "cy"} {
		u.addUser(name, "", "auth-write")
	}
	u.sees("With write on AAA").commit().sees("Applied").committed(1).press("enter 3").moveTo("down", "auth-write").
		sees("aaa-only, ana, bo, cy, operator")
}

func TestNamesAndPasswordsAreCheckedInTheDialog(t *testing.T) {
	u := edit(t, "fresh").press("esc 2 a").write("a:b").press("enter").write("one").press("enter").write("two").
		press("enter").sees("two passwords differ").
		press("ctrl+u").write("one").press("enter").sees("cannot contain :").
		press("ctrl+u").write("guest").press("enter enter enter").sees("of this name already").press("esc").
		sees("no changes")
	long := strings.Repeat("x", 151)
	u.press("p").paste(long).press("enter").paste(long).press("enter").sees("at most 150").press("esc tab a").
		write("a@b").press("enter").sees("cannot contain @")
}

func TestAdminCannotBeRemoved(t *testing.T) {
	edit(t, "fresh").press("esc 2").moveTo("down", "admin").press("d").sees("admin cannot be removed", "no changes")
}

func TestLosingYourOwnAccessIsALockOutRisk(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := launch(t, server, as("operator", server)).press("esc 2").moveTo("down", "operator")
	u.press("d ctrl+s").sees("Lock-out risks", "removes your own account").press("enter ctrl+r").sees("no changes")
	u.press("enter").tick("policies-view").press("ctrl+s").misses("Lock-out").press("esc ctrl+r")
	u.press("enter").tick("auth-write").press("ctrl+s").sees("Lock-out risks", "loses write access to AAA").
		press("esc ctrl+r")
	u.press("tab").moveTo("down", "auth-write").press("d ctrl+s").sees("loses write access to AAA")
}

func TestUnderLDAPLocalUsersAreDisabledUntilTheBackendChanges(t *testing.T) {
	u := edit(t, "posix").press("esc 2").sees("other than admin are disabled").press("a").
		sees("cannot be edited while").
		press("1").choose("Backend", "Local").press("esc 2").addUser("dana", "Dana-pass1", "auth-view").commit().
		sees("Applied")
	u.logsIn("dana", "Dana-pass1", true)
}

func TestUnderLDAPGroupsAreEditedWithAWarning(t *testing.T) {
	edit(t, "posix").press("esc 2").
		moveTo("down", "guest").press("d").sees("cannot be edited while").
		press("tab").sees("local groups have no effect").press("a").write("ops").press("enter").tick("guest").
		press("ctrl+s").sees("ops member guest", "Local groups have no effect").press("esc").commit().sees("Applied")
}

func TestAccountsAreWrittenBeforeASwitchToLDAP(t *testing.T) {
	edit(t, "fresh").press("esc 2").addUser("dana", "Dana-pass1", "auth-view").press("1").
		choose("Backend", "LDAP").choose("Encryption", "None").fillDirectory().commit().sees("Applied")
}

func TestARevertBringsAUserBackWithANewPassword(t *testing.T) {
	u := edit(t, "fresh").press("esc 2").moveTo("down", "auditor").press("d tab a").write("ops").press("enter").
		tick("guest").
		commit().sees("Applied").logsIn("auditor", sim.Password, false)
	u.restart().press("esc 4").sees("cannot restore the password of auditor").press("enter").
		sees("auth-view member auditor", "ops member guest").
		press("esc r").sees("Password (auditor)").write("New-pass1").press("enter c y").sees("Applied").
		logsIn("auditor", "New-pass1", true).
		press("enter 2 tab").misses("ops")
}

func TestAPasswordIsSetAndADraftOfAccountsComesBack(t *testing.T) {
	edit(t, "fresh").press("esc 2").addUser("dana", "Dana-pass1", "auth-view").restart().sees("auth-view member dana").
		press("enter").write("Dana-pass2").press("enter esc 2").moveTo("down", "auditor").
		press("p").write("Audit-pass2").press("enter").write("Audit-pass2").press("enter").sees("Gets a new password").
		commit().sees("Applied").logsIn("dana", "Dana-pass2", true).logsIn("auditor", "Audit-pass2", true)
}
