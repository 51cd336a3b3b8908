package setup

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const (
	stepWho    = "who"
	stepPerson = "person"
	stepResult = "result"
)

func closingSteps() []step {
	return []step{
		{
			id: stepWho, title: "Who will administer it", arrive: findGroups, notes: whoNotes, doing: "Trying the login",
			why: "The appliance grants privileges to groups by name. Someone besides admin should be able to change these settings.",
		},
		{
			id: stepPerson, title: "A test login", arrive: suggestPerson, rows: personRows, doing: "Trying the login",
			why:     "This person is tried now, while nothing has changed, and confirms the commit by logging in afterwards.",
			applies: asksPerson,
		},
		{
			id: stepResult, title: "The test", arrive: tryLogin, notes: resultNotes,
			why: "What would happen at a login with these settings. Nothing has changed on the appliance yet.",
		},
	}
}

// asksPerson reports whether the test user has a step of their own, which a directory's has not.
func asksPerson(g Guide) bool { return !inDirectory(g) && g.login().Method != "x509" }

func resultNotes(g Guide) []Note {
	notes := []Note{{g.Report.Status, g.Report.Verdict}}
	if !g.Verified.Equal(g.Draft.Document(settings)) {
		notes = slices.Insert(notes, 0, Note{probe.Warning, "The settings have changed since this test. Go back and on again to repeat it."})
	}
	if g.Report.Status == probe.Failure {
		notes = append(notes, Note{Text: "Go back to fix it. If you go on, the commit is undone unless a login works."})
	}
	if inDirectory(g) || g.login().Method == "radius" {
		notes = append(notes, Note{Text: probe.Caveat})
	}
	return notes
}

func (g Guide) access() model.Access {
	return model.NewAccess(g.Situation.ACLs, g.Draft.Accounts(), g.login())
}

func (g Guide) aclGroups() []string {
	var names []string
	for _, group := range g.access().Groups {
		names = append(names, group.Name)
	}
	return names
}

// administratorsGroup is the group to suggest for write access to AAA.
func (g Guide) administratorsGroup() string {
	const stock = "auth-write"
	access := g.access()
	if i := slices.IndexFunc(access.Groups, func(h model.Holder) bool { return h.WritesAAA }); i >= 0 && !access.Group(stock).WritesAAA {
		return access.Groups[i].Name
	}
	return stock
}

func findGroups(ctx context.Context, g Guide) Guide {
	if inDirectory(g) {
		g.found.groups, g.found.groupsErr = probe.FindGroups(ctx, g.Network, g.triable(), g.aclGroups())
	}
	return g
}

func whoNotes(g Guide) []Note {
	access, advice := g.access(), "Create the group "+g.administratorsGroup()+" under "+g.get("backend.group_base_dn").Text()+", and put your administrators in it."
	switch {
	case g.Situation.ACLs == nil:
		return []Note{{probe.Warning, "The ACLs could not be read, so this cannot be worked out."}}
	case !inDirectory(g):
		return localNotes(access, g.administratorsGroup())
	case g.found.groupsErr != nil:
		return []Note{{probe.Warning, "The directory's groups could not be read: " + g.found.groupsErr.Error()}, {Text: advice + " If that is done already, go on."}}
	}
	var notes []Note
	for _, name := range g.found.groups {
		notes = append(notes, Note{probe.Pass, name + " is in the directory: " + access.Group(name).Summary() + "."})
	}
	if missing := slices.DeleteFunc(g.aclGroups(), func(name string) bool { return slices.Contains(g.found.groups, name) }); len(missing) > 0 {
		notes = append(notes, Note{Text: "Not in the directory, and only needed if you want them: " + probe.Listed(missing) + "."})
	}
	if !access.Join(g.found.groups).WritesAAA {
		notes = slices.Insert(notes, 0, Note{probe.Warning, "Nobody but admin could change these settings. " + advice})
	}
	return notes
}

func localNotes(access model.Access, group string) []Note {
	var notes []Note
	for _, user := range access.Users {
		if user.WritesAAA && user.Name != model.Admin {
			notes = append(notes, Note{probe.Pass, user.Name + " will have " + user.Summary() + "."})
		}
	}
	if notes == nil {
		return []Note{{probe.Warning, "Nobody but admin could change these settings. Go back, and put an administrator into " + group + "."}}
	}
	return notes
}

func suggestPerson(_ context.Context, g Guide) Guide {
	first := administratorAt(0)
	if g.text(askUser) == "" {
		g = g.answer(askUser, g.answers[first.name])
	}
	if name := g.text(first.name); name != "" && name == g.text(askUser) && g.login().Method == "passwd" {
		g = g.answer(askPassword, g.answers[first.password])
	}
	return g
}

// Person returns who the login was tried as, for the confirmation after the commit: a user and
// password, or the path of a certificate.
func (g Guide) Person() (user string, password model.Secret, certificate string) {
	if g.login().Method == "x509" {
		return "", model.Secret{}, g.text(askSample)
	}
	return g.text(askUser), g.answers[askPassword].Secret(), ""
}

func tryLogin(ctx context.Context, g Guide) Guide {
	request := probe.Request{Network: g.Network, Settings: g.triable(), ACLs: g.Situation.ACLs, Now: g.Situation.Now}
	request.User, request.Password, _ = g.Person()
	if accounts := g.Draft.Accounts(); len(accounts.Users) > 0 {
		request.Accounts = &accounts
	}
	if g.login().Method == "x509" {
		request.Certificate, request.TrustedCAs = g.sample, g.Authorities(ctx, g.Draft)
	}
	g.Report, g.Verified = probe.Check(ctx, request, nil), g.Draft.Document(settings)
	return g
}
