// Package workflow holds every step around a commit, for the editor and the commands alike. It has
// no terminal. It decides what is a risk, and whether to ask again or stop; a front end only asks
// and draws.
//
// Whatever may need a person is a [Flow]. A flow returns its next [Step], which is a [Question], some
// slow [Work] or a [Notice], and takes the answer. [Run] drives one where blocking is fine.
//
// The usual order is:
//
//	session  Env.Connect                            from a profile to a login session
//	change   Session.Open, PlanFile, Revert, ...    a draft, with its message and its last test
//	test     Env.PrepareTest, LoginTest.Run         optional
//	review   Session.Prepare                        the plan and its findings
//	commit   Session.Approve or ApproveAll          consent, and the way back
//	outcome  Commit.Run                             with a Confirmation on the way, if it is guarded
package workflow
