package workflow_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// crowd is a simulator with many accounts, and admin's session on it. Nobody is there to be asked.
type crowd struct {
	testing.TB
	server  *sim.Server
	env     *workflow.Env
	session *workflow.Session
}

func startCrowd(tb testing.TB) *crowd {
	server, err := sim.Start(sim.Options{})
	c := &crowd{TB: tb, server: server}
	c.check(err)
	tb.Cleanup(server.Close)
	c.env = &workflow.Env{
		Store:       store.Store{ConfigDir: tb.TempDir(), StateDir: tb.TempDir()},
		Getenv:      func(string) string { return "" },
		ShowsPeople: true,
	}
	c.session = finish(c, c.env.Connect(workflow.Connection{
		Profile:  store.Profile{URL: server.URL(), Fingerprint: server.Fingerprint(), User: model.Admin},
		Password: model.NewSecret(sim.Password),
	}))
	tb.Cleanup(c.session.Close)
	return c
}

func (c *crowd) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *crowd) Tell(workflow.Notice) {}

func (c *crowd) Ask(_ context.Context, q workflow.Question) workflow.Answer {
	c.Fatalf("asked %q", q.Prompt)
	return workflow.Answer{}
}

func finish[T any](c *crowd, flow *workflow.Flow[T]) T {
	c.Helper()
	result, err := workflow.Run(c.Context(), flow, c)
	c.check(err)
	return result
}

func readAccounts(tb testing.TB, session *workflow.Session) model.Draft {
	tb.Helper()
	draft, err := session.Appliance.Open(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	listing, err := session.Appliance.ReadAccess(tb.Context(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	return listing.Into(draft)
}

func (c *crowd) read() model.Draft { return readAccounts(c, c.session) }

func (c *crowd) approve(change workflow.Change, within time.Duration) *workflow.Commit {
	c.Helper()
	review := finish(c, c.session.Prepare(change))
	if review.Plan.Has(model.Error) {
		c.Fatal(review.Findings()[0])
	}
	approval := workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: within}
	return finish(c, c.env.ApproveAll([]workflow.Review{review}, approval))[0]
}

func (c *crowd) commit(change workflow.Change) {
	c.Helper()
	c.check(c.approve(change, 0).Run(c.Context(), workflow.Observer{}).Err())
}

// commitAndUndo has the guard take a commit back at once.
func (c *crowd) commitAndUndo(draft model.Draft) workflow.Outcome {
	c.Helper()
	ctx, cancel := context.WithCancel(c.Context())
	defer cancel()
	outcome := c.approve(workflow.Change{Draft: draft}, time.Hour).Run(ctx, workflow.Observer{
		Guarding: func(workflow.Outcome, *workflow.Confirmation) { cancel() },
	})
	if !outcome.Verdict.WentBack() {
		c.Fatal(outcome.Remarks())
	}
	return outcome
}

func (c *crowd) revertLast() {
	c.Helper()
	entry, err := c.session.EntryToRevert()
	c.check(err)
	c.commit(finish(c, c.session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry, KeepSecrets: true})))
}

// storeAndRestore takes a draft through its file. Its passwords are then missing.
func (c *crowd) storeAndRestore(draft model.Draft) model.Draft {
	c.Helper()
	file := c.env.Store.NewDraft(c.session.Appliance.Origin())
	c.check(file.Save(c.session.StoredDraft(workflow.Change{Draft: draft})))
	file.Close()
	left, stored, unreadable := c.session.LeftDraft()
	if left == nil {
		c.Fatal("no draft was left", unreadable)
	}
	defer left.Close()
	restored, err := workflow.Run(c.Context(), c.session.RestoreDraft(workflow.Change{Draft: draft.ResetAll()}, stored), c)
	if err == nil || !strings.Contains(err.Error(), "no terminal") {
		c.Fatalf("restoring ended with %v, want a question for a password", err)
	}
	return restored.Draft
}

// createAll adds n users and n groups. The first group has every user, and each other has one.
// The passwords are supplied afterwards, as they are for a file.
func createAll(draft model.Draft, n int) model.Draft {
	draft, users := draft.Reserve(model.UsersCollection, n)
	draft, groups := draft.Reserve(model.GroupsCollection, n)
	var resources []string
	var docs []model.Value
	for i := range n {
		members := users[i : i+1]
		if i == 0 {
			members = users
		}
		resources = append(resources, resourceOf(users[i]), resourceOf(groups[i]))
		docs = append(docs,
			model.ObjectOf([]string{"name", "password", "password_created"}, []model.Value{
				model.Text(fmt.Sprintf("many-user-%d", i)), model.Password(model.Secret{}), model.Number("1"),
			}),
			model.ObjectOf([]string{"name", "members"}, []model.Value{
				model.Text(fmt.Sprintf("many-group-%d", i)), model.List(members...),
			}))
	}
	draft = draft.ReplaceAll(resources, docs)
	return draft.EditRows(draft.MissingSecrets(), func(user model.Draft, row model.Row) model.Draft {
		return user.Supply(row, model.Password(model.NewSecret(sim.Password)))
	})
}

func resourceOf(reference model.Value) string { return reference.Collection() + "/" + reference.Text() }

// editAll replaces each account that createAll made.
func editAll(draft model.Draft, edit func(model.Value) model.Value) model.Draft {
	resources := slices.DeleteFunc(draft.Resources(), func(resource string) bool {
		return !strings.HasPrefix(draft.Document(resource).Name(), "many-")
	})
	docs := make([]model.Value, len(resources))
	for i, resource := range resources {
		docs[i] = edit(draft.Document(resource))
	}
	return draft.ReplaceAll(resources, docs)
}

// changeAll renames each account, gives each user a new password, and halves each group.
func changeAll(draft model.Draft) model.Draft {
	return editAll(draft, func(doc model.Value) model.Value {
		doc = doc.With(model.Path{"name"}, model.Text(doc.Name()+"-renamed"))
		if doc.Get("password").Exists() {
			return doc.With(model.Path{"password"}, model.Password(model.UnknownPassword()))
		}
		members := doc.Get("members").Items()
		return doc.With(model.Path{"members"}, model.List(members[:len(members)/2]...))
	})
}

func deleteAll(draft model.Draft) model.Draft {
	return editAll(draft, func(model.Value) model.Value { return model.Value{} })
}

// roster spells the accounts of a draft by their names alone.
func roster(draft model.Draft) string {
	var text strings.Builder
	accounts := draft.Accounts()
	for _, user := range accounts.Users {
		fmt.Fprintln(&text, user.Name)
	}
	for _, group := range accounts.Groups {
		fmt.Fprintln(&text, group.Name, group.Links)
	}
	return text.String()
}

func (c *crowd) wantRoster(when, want string) {
	c.Helper()
	got := roster(c.read())
	if got != want {
		c.Fatalf("%s, the accounts are\n%.600s\nwant\n%.600s", when, got, want)
	}
}

func TestManyAccountsAreCommittedRevertedAndUndone(t *testing.T) {
	t.Parallel()
	const n = 100
	c := startCrowd(t)
	empty := roster(c.read())
	created := createAll(c.read(), n)
	c.commitAndUndo(created)
	c.wantRoster("after the creation was undone", empty)
	restored := c.storeAndRestore(created)
	if roster(restored) != roster(created) || len(restored.MissingSecrets()) != n {
		t.Error("the restored draft is not the stored one without its passwords")
	}
	c.commit(workflow.Change{Draft: created})
	c.wantRoster("after the creation", roster(created))

	changed := changeAll(c.read())
	c.commit(workflow.Change{Draft: changed})
	c.wantRoster("after the change", roster(changed))
	c.revertLast()
	c.wantRoster("after the change was reverted", roster(created))

	remarks := c.commitAndUndo(deleteAll(c.read())).Remarks()
	c.wantRoster("after the deletion was undone", roster(created))
	if len(remarks) > 3 || !strings.HasPrefix(remarks[1], "100 users (") {
		t.Errorf("the undoing says %q, want one sentence for all users", remarks)
	}
	c.commit(workflow.Change{Draft: deleteAll(c.read())})
	c.wantRoster("after the deletion", empty)
	c.revertLast()
	c.wantRoster("after the deletion was reverted", roster(created))
}

func TestManyLostPasswordsGetOneQuestionAndOneWarning(t *testing.T) {
	const n = 12
	f := start(t, sim.Options{})
	session, _ := f.open(model.Admin)
	f.check(f.commit(session, workflow.Change{Draft: createAll(readAccounts(t, session), n)}).Err())
	deletion := workflow.Change{Draft: deleteAll(readAccounts(t, session)), Guard: new(true)}
	want(f, "findings, with the doubts", len(must(f, session.Prepare(deletion)).Findings()), 2)
	f.check(f.commit(session, deletion).Err())
	entry, err := session.EntryToRevert()
	f.check(err)
	revert := func() *workflow.Flow[workflow.Change] {
		return session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry})
	}

	each := slices.Concat(dialogue{"12 users", "Enter each one"}, slices.Repeat(dialogue{"many-user-", "typed"}, n))
	want(f, "missing after each was entered", len(must(f, revert(), each...).Draft.MissingSecrets()), 0)
	want(f, "told", f.told, "")
	without := must(f, revert(), "12 users", "Go on without them")
	want(f, "missing after going on", len(without.Draft.MissingSecrets()), 0)
	f.wantIn(f.told, "12 deleted users a random password")

	f.env.Attended = false
	_, err = run(f, revert())
	f.wantError(err, "--keep-secrets")
}

// BenchmarkManyAccounts takes n users and n groups from the draft to the end of the commit.
// The times include the simulator's.
func BenchmarkManyAccounts(b *testing.B) {
	commit := func(c *crowd, draft model.Draft) { c.commit(workflow.Change{Draft: draft}) }
	for _, n := range []int{1250, 2500, 5000} {
		create := func(c *crowd, live model.Draft) { commit(c, createAll(live, n)) }
		remove := func(c *crowd, live model.Draft) { commit(c, deleteAll(live)) }
		type step func(c *crowd, live model.Draft)
		for _, bench := range []struct {
			name   string
			before []step
			timed  step
		}{
			{"create", nil, create},
			{"restore", nil, func(c *crowd, live model.Draft) { c.storeAndRestore(createAll(live, n)) }},
			{"change", []step{create}, func(c *crowd, live model.Draft) { commit(c, changeAll(live)) }},
			{"delete", []step{create}, remove},
			{"revert", []step{create, remove}, func(c *crowd, _ model.Draft) { c.revertLast() }},
			{"guard", []step{create}, func(c *crowd, live model.Draft) { c.commitAndUndo(changeAll(live)) }},
		} {
			b.Run(fmt.Sprintf("%s/%d", bench.name, n), func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					c := startCrowd(b)
					for _, prepare := range bench.before {
						prepare(c, c.read())
					}
					live := c.read()
					b.StartTimer()
					bench.timed(c, live)
				}
			})
		}
	}
}
