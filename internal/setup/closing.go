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
			doing:   "Testing the login",
			notes:   accessNotes,
			rows:    repeatedTestRows,
			onEnter: findPeople,
		},
		{
			id:    stepPerson,
			title: "A test login",
			why: "This person's login is tested now, before anything changes. " +
				"After the commit, the same person logs in to confirm it.",
			doing:   "Testing the login",
			applies: hasTestLoginStep,
			rows:    testUserRows,
			onEnter: suggestTestUser,
		},
		{
			id:      stepResult,
			title:   "The test",
			why:     "This is how a login would go. Nothing has changed on the appliance yet.",
			notes:   resultNotes,
			onEnter: testLogin,
		},
	}
}

// hasTestLoginStep is false where an earlier step has named the test user: a directory's, or the sample certificate's.
func hasTestLoginStep(g Guide) bool { return !g.usesDirectory() && !g.usesCertificates() }
