//go:build unix

package e2e

import (
	"os"
	"testing"
)

// TestTasks follows each page of docs/tasks. A page without a walk fails, and so does a walk that leaves
// a command out. With -v it prints what each command has shown.
func TestTasks(t *testing.T) {
	t.Parallel()
	walks := map[string]func(*testing.T, *pageReader){
		"move-to-active-directory.md": moveToActiveDirectory,
		"add-radius.md":               addRADIUS,
		"certificate-login.md":        logInWithCertificates,
		"rotate-a-secret-or-ca.md":    rotateSecretsAndCAs,
		"get-back-in.md":              getBackIn,
		"run-an-access-review.md":     runAccessReview,
		"keep-aaa-in-git.md":          keepAAAInGit,
		"watch-for-expiry.md":         watchForExpiry,
	}
	pages, err := os.ReadDir(tasksFolder)
	check(t, err)
	for _, page := range pages {
		if walks[page.Name()] == nil {
			t.Errorf("no test follows %s", page.Name())
		}
	}
	for page, walk := range walks {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			walk(t, followPage(t, page))
		})
	}
}
