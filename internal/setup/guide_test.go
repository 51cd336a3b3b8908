package setup_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// answerPage gives the current step the answers that make jsmith an administrator.
func (u *user) answerPage(directory sim.Directory) {
	u.Helper()
	switch u.guide.Page().Title {
	case "The directory":
		u.fill("Domain or server", fmt.Sprint("localhost:", directory.TLSPort))
	case "The connection":
		u.choose("Trust this CA", "Yes")
	case "The service account":
		u.fill("Bind name", directory.BindDN).fill("Bind password", directory.BindPassword)
	case "A test user", "A test login":
		u.fill("Test user", "jsmith")
		if u.method() != "x509" {
			u.fill("Their password", sim.Password)
		}
	case "RADIUS servers":
		u.fillRADIUS()
	case "Certificates":
		u.choose("Trusted CA", "staff-ca").fill("A user's certificate", u.certificateFile("jsmith"))
	case "The first administrators":
		u.fill("Administrator 1", "jsmith")
		if u.method() == "passwd" {
			u.fill("Password", sim.Password).fill("Password again", sim.Password)
		}
	}
}

func (u *user) method() string {
	return model.LoginOf(u.guide.Draft.Document(model.SettingsResource)).Method
}

// answerUntil answers each step before the one with that title.
func (u *user) answerUntil(title string, directory sim.Directory) *user {
	u.Helper()
	for u.guide.Page().Title != title {
		if u.guide.Done() {
			u.Fatalf("no later step is called %q", title)
		}
		u.answerPage(directory)
		u.next()
	}
	return u
}

func TestEveryKindOfLoginEndsInAPassedTest(t *testing.T) {
	directorySteps := []string{
		"The directory", "The connection", "The service account", "A test user", "Group membership",
	}
	certificateSteps := []string{"Certificates", "The name in the certificate"}
	const administrators, who = "The first administrators", "Who will administer it"
	type login struct {
		where, method string
		steps         []string // between the first and the test
	}
	logins := []login{
		{"The appliance", "Password", []string{"Password rules", administrators, who, "A test login"}},
		{"The appliance", "RADIUS", []string{"RADIUS servers", administrators, who, "A test login"}},
		{"The appliance", "X.509", slices.Concat(certificateSteps, []string{administrators, who})},
	}
	for _, where := range []string{"Active Directory", "Other LDAP"} {
		logins = append(logins,
			login{where, "Password", slices.Concat(directorySteps, []string{who})},
			login{where, "RADIUS", slices.Concat(directorySteps, []string{"RADIUS servers", who})},
			login{where, "X.509", slices.Concat(directorySteps, certificateSteps, []string{who})})
	}
	for _, login := range logins {
		t.Run(login.where+" and "+login.method, func(t *testing.T) {
			u := startWith(t, login.where, login.method)
			directory := u.demo.AD
			if login.where == "Other LDAP" {
				directory = u.demo.POSIX
			}
			total := len(login.steps) + 3 // with the first step, the test and the review
			for i, title := range login.steps {
				u.sees(fmt.Sprintf("Step %d of %d: %s\n", i+2, total, title)).answerPage(directory)
				u.misses(sim.Password, directory.BindPassword, u.demo.RADIUSSecret).next()
			}
			u.passesTest("jsmith")

			name, password, certificate := u.guide.Person()
			if login.method == "X.509" {
				if name != "" || !password.Empty() || certificate == "" {
					t.Errorf("the commit would be confirmed as %q, with the certificate %q", name, certificate)
				}
			} else if name != "jsmith" || password.Reveal() != sim.Password || certificate != "" {
				t.Errorf("the commit would be confirmed as %q, with the certificate %q", name, certificate)
			}
		})
	}
}

func TestGoingBackToTheStartLosesNothing(t *testing.T) {
	u := startWith(t, "Active Directory", "RADIUS")
	u.answerUntil("The test", u.demo.AD)
	before := u.guide.Draft.Document(model.SettingsResource)
	u.backTo("Your administrators").sees("Accounts are in = Active Directory")
	if _, moved := u.guide.Back(); moved {
		t.Error("there is a step before the first")
	}
	u.passesTest("jsmith")
	if after := u.guide.Draft.Document(model.SettingsResource); !after.Equal(before) {
		t.Errorf("the settings went from\n%s\nto\n%s", before, after)
	}
	if guide, moved := u.guide.Next(t.Context()); !moved || !guide.Done() {
		t.Error("going on from the end left the end")
	}
}

func TestAnEarlierGuideIsNotChangedByLaterAnswers(t *testing.T) {
	u := startWith(t, "The appliance", "Password").next().fill("Administrator 1", "dana")
	earlier := *u
	u.fill("Administrator 1", "jsmith").answerUntil("The test", sim.Directory{})
	earlier.sees("The first administrators", "Administrator 1 = dana", "Password = \n").creates()
}

func (u *user) editElsewhere(path model.Path, value model.Value) *user {
	u.guide = u.guide.Resume(u.guide.Draft.Set(model.SettingsResource, path, value))
	return u
}

func TestAnEditElsewhereMakesTheTestStale(t *testing.T) {
	const stale = "warning: The settings have changed since this test."
	u := startWith(t, "The appliance", "Password").answerUntil("The test", sim.Directory{}).misses(stale)
	u.editElsewhere(model.Path{"backend", "expiration_days"}, model.Number("90")).sees("The test", stale)
	u.backTo("A test login").next().misses(stale).has("backend.expiration_days", "90")
}

func TestAnotherMethodChosenElsewhereStartsOver(t *testing.T) {
	u := startWith(t, "The appliance", "Password").next().fill("Administrator 1", "jsmith")
	u.editElsewhere(model.Path{"method", "selection"}, model.Text("radius")).sees("Step 1 of", "Method = RADIUS")
	u.next().fillRADIUS().next().sees("Administrator 1 = jsmith")
}

func TestAPathThatWasGivenUpLeavesNothingBehind(t *testing.T) {
	u := startWith(t, "The appliance", "X.509").fillNewList().goTo("The first administrators")
	u.fill("Administrator 1", "jsmith").next().creates("admins-ca", "jsmith")

	u.backTo("Your administrators").choose("Accounts are in", "Other LDAP").choose("Method", "Password")
	u.next().creates()

	// The answers are kept, and bring both back.
	u.backTo("Your administrators").choose("Accounts are in", "The appliance").choose("Method", "X.509")
	u.passesTest("jsmith").creates("admins-ca", "jsmith")
}

func TestOnlyAStepThatWaitsSaysWhatFor(t *testing.T) {
	local := startWith(t, "The appliance", "Password").goTo("Who will administer it")
	if doing := local.guide.Page().Doing; doing != "" {
		t.Errorf("before the step that asks for the person, it is %q", doing)
	}
	if doing := local.next().guide.Page().Doing; doing != "Testing the login" {
		t.Errorf("before the test, it is %q", doing)
	}
}

func TestDemoHintsFollowTheKindOfDirectory(t *testing.T) {
	hints := setup.Demo{ADServer: "localhost:1", LDAPServer: "localhost:2", RADIUS: "localhost:3"}.Hints()
	for where, want := range map[string]string{
		"Active Directory": "Demo: type localhost:1",
		"Other LDAP":       "Demo: type localhost:2",
		"The appliance":    "Demo: localhost:3",
	} {
		u := startWith(t, where, "RADIUS").misses("Demo:")
		u.guide.Hints = hints
		u.sees(want)
	}
}
