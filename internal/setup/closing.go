package setup

const (
	stepWho    = "who"
	stepPerson = "person"
	stepResult = "result"
)

func closingSteps() []step {
	return []step{
		{
			id:    stepWho,
			title: "Who will administer it",
			why: "The appliance grants privileges to groups by name. " +
				"Someone besides admin should be able to change these settings.",
			doing:   "Trying the login",
			notes:   accessNotes,
			rows:    repeatedTestRows,
			onEnter: findPeople,
		},
		{
			id:    stepPerson,
			title: "A test login",
			why: "This person is tried now, while nothing has changed, " +
				"and confirms the commit by logging in afterwards.",
			doing:   "Trying the login",
			applies: hasTestLoginStep,
			rows:    testUserRows,
			onEnter: suggestTestUser,
		},
		{
			id:      stepResult,
			title:   "The test",
			why:     "What would happen at a login with these settings. Nothing has changed on the appliance yet.",
			notes:   resultNotes,
			onEnter: testLogin,
		},
	}
}

// hasTestLoginStep is false where an earlier step has named the test user: a directory's, or the sample certificate's.
func hasTestLoginStep(g Guide) bool { return !g.usesDirectory() && !g.usesCertificates() }
