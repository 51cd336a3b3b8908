package cli

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
)

// auditRun is one run of the audit command. It is also the [workflow.Asker] of its flows.
type auditRun struct {
	*program
	options auditOptions
	began   time.Time
	audits  []*oneAudit

	mu   sync.Mutex
	held []workflow.Notice // kept back by --quiet, and printed only if they may explain an error
}

// oneAudit is the audit of one appliance, or of a file alone.
type oneAudit struct {
	profile store.Profile
	session *workflow.Session // nil for a file alone, and if the login failed
	facts   audit.Facts
	results []audit.Result // none if the facts could not be read

	errs     []error            // what could not be read
	problems []settings.Problem // the file's errors

	// missedEnds are the errors that --quiet gives in place of unknown results. They leave the exit code alone.
	missedEnds []error
}

func (r *auditRun) Ask(ctx context.Context, q workflow.Question) workflow.Answer {
	return r.console.Ask(ctx, q)
}

func (r *auditRun) Tell(n workflow.Notice) {
	if !r.options.quiet {
		r.console.Tell(n)
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.held = append(r.held, n)
}

// read reads and judges everything. What goes wrong with one appliance is kept in its audit.
func (r *auditRun) read(ctx context.Context, request workflow.FileRequest) error {
	r.began = time.Now()
	profiles, err := r.profiles()
	if err != nil {
		return err
	}
	env, err := r.workflow()
	if err != nil {
		return err
	}
	if request.File != nil {
		env.NoteSecretVariable(request.File.Variables()...) // before a password command runs
	}
	for i := range profiles {
		profiles[i].ReadOnly = true
		r.audits = append(r.audits, &oneAudit{profile: profiles[i]})
	}
	defer r.closeSessions()

	if request.File != nil && len(profiles) == 1 && profiles[0].URL == "" {
		r.audits[0].take(env.AuditFileAlone(ctx, request))
	} else {
		guard := &workflow.LoginGuard{Retry: r.options.retryBind, Began: r.began}
		eachLogin(env, profiles, guard, func(i int, login *workflow.Flow[*workflow.Session]) {
			r.audits[i].take(r.readAppliance(ctx, r.audits[i], login, request))
		})
	}
	// One at a time, so that a password which they share is not tried again once it has been refused.
	for _, a := range r.audits {
		if len(a.errs) > 0 {
			continue
		}
		if r.options.people.wanted && ctx.Err() == nil {
			r.readDirectories(ctx, env, a)
		}
		a.results = audit.Judge(a.facts, r.options.rules)
		for i, result := range a.results {
			if result.NeedsDirectory && len(a.errs) > 0 { // It was asked for, so --people is no advice.
				a.results[i].Fix = "Fix the error that kept the directory from being read."
			}
		}
		if r.options.quiet && !a.hasErrors() {
			a.missedEnds = missedEnds(a.results)
		}
	}
	return ctx.Err()
}

// profiles returns one without an address if the file is to be judged alone.
func (r *auditRun) profiles() ([]store.Profile, error) {
	if !r.options.fileOnly {
		return r.connection.resolve()
	}
	_, err := r.connection.variables() // for the time limit and the debug log
	return []store.Profile{{}}, err
}

// missedEnds keeps a job from falling silent when it can no longer read what it watches.
func missedEnds(results []audit.Result) []error {
	var errs []error
	for _, r := range results {
		if r.MissesEnd {
			errs = append(errs, workflow.Problem(r.ID+" could not be judged. "+r.Cause, r.Fix))
		}
	}
	return errs
}

func (a *oneAudit) take(facts audit.Facts, problems []settings.Problem, err error) {
	a.facts = facts
	a.problems = problems
	if err != nil {
		a.errs = append(a.errs, err)
	}
}

// readAppliance gives no warning of an unconfirmed commit, as other commands do, since a rule reports that.
func (r *auditRun) readAppliance(
	ctx context.Context, a *oneAudit, login *workflow.Flow[*workflow.Session], request workflow.FileRequest,
) (facts audit.Facts, problems []settings.Problem, err error) {
	if a.session, err = workflow.Run(ctx, login, r); err != nil {
		return facts, nil, err
	}
	if !r.options.quiet {
		r.showReading(a.session)
	}
	if request.File != nil {
		return a.session.AuditFile(ctx, request)
	}
	facts, err = a.session.AuditFacts(ctx)
	return facts, nil, err
}

func (r *auditRun) readDirectories(ctx context.Context, env *workflow.Env, a *oneAudit) {
	request := workflow.AuditPeopleRequest{
		PeopleRequest:  r.options.people.request,
		RecordRefusals: true,
		RetryBind:      r.options.retryBind,
	}
	lookup, err := workflow.Run(ctx, env.PrepareAuditLookup(a.session, a.facts, request), r)
	if err == nil {
		a.facts.Directories, err = lookup.Run(ctx, nil)
	}
	if err == nil {
		return
	}
	a.errs = append(a.errs, err)
	// The error is that of the first directory that failed.
	for _, resource := range slices.Sorted(maps.Keys(a.facts.Directories)) {
		failure := a.facts.Directories[resource].Failure
		if failure != "" && failure != workflow.Sentences(err) {
			a.errs = append(a.errs, workflow.Problem(failure, ""))
		}
	}
}

func (r *auditRun) closeSessions() {
	for _, a := range r.audits {
		if a.session != nil {
			a.session.Close()
		}
	}
}

// with returns the results that have an outcome.
func (a *oneAudit) with(outcome audit.Outcome) []audit.Result {
	return slices.DeleteFunc(slices.Clone(a.results), func(r audit.Result) bool { return r.Outcome != outcome })
}

// told returns all the errors that are printed.
func (a *oneAudit) told() []error { return slices.Concat(a.errs, a.missedEnds) }

func (a *oneAudit) tellsErrors() bool { return len(a.told()) > 0 }
func (a *oneAudit) hasErrors() bool   { return len(a.errs) > 0 }
func (a *oneAudit) hasFailures() bool { return len(a.with(audit.Fail)) > 0 }

// status returns the exit code as an error, or nil. What could not be read weighs more than a failed rule.
func (r *auditRun) status() error {
	switch {
	case slices.ContainsFunc(r.audits, (*oneAudit).hasErrors):
		return exitFailed
	case slices.ContainsFunc(r.audits, (*oneAudit).hasFailures):
		return exitNo
	}
	return nil
}
