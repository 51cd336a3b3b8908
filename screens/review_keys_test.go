package screens

import "testing"

// lastStep opens the review as the guided set-up does.
func (u *user) lastStep() *user {
	u.intents().ReviewAs("Step 5 of 5: Review and commit")
	return u.press("g").sees("Review and commit")
}

func TestEnterOnTheLastStepOfTheSetupCommitsAfterTheQuestion(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3").lastStep().sees("enter commit", "space go to field")
	u.press("enter").sees("Commit 1 change").committed(0).press("y").sees("Applied").committed(1)
}

func TestEnterOnTheLastStepLeadsToAnErrorThatBlocksTheCommit(t *testing.T) {
	edit(t, "fresh").fill("Expiry in days", "999").lastStep().sees("enter go to field").misses("enter commit")
}
