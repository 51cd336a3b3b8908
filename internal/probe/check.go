package probe

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/sourcegraph/conc"

	"github.com/spsauth/spsauth/model"
)

const (
	stepBind     = "Bind"
	stepSecret   = "Shared secret"
	stepPassword = "Password"

	gapPassword = "The password was not tried."
)

// finding is what a server, a method or a backend says about a login.
type finding struct {
	stop          outcome // the first step that stopped it, if any
	groups        []Group
	gaps          []string // sentences on what was left out without stopping it
	secretRefused bool
}

func (f *finding) stopAt(o outcome) {
	if o.stops() && !f.stop.stops() {
		f.stop = o
	}
}

// decide returns the finding of the first server that answers, as SPS would take it.
func decide(servers []finding) finding {
	f := servers[max(0, slices.IndexFunc(servers, func(f finding) bool { return !f.stop.unanswered }))]
	f.secretRefused = slices.ContainsFunc(servers, func(f finding) bool { return f.secretRefused })
	return f
}

// attempt lets a password go to one server after another, until one of them refuses it.
type attempt struct {
	// wary counts any failure as a refusal. It suits servers that have answered before, whose
	// silence may well hide one.
	wary      bool
	refusedBy string
}

func (a *attempt) on(l *lane, try func() outcome) outcome {
	if a.refusedBy != "" {
		return untried(a.refusedBy+" did not accept this password, and another try could lock the account.", "")
	}
	o := try()
	if o.refused || a.wary && o.status == Failure {
		a.refusedBy = l.server
	}
	return o
}

// Check tries the settings on every server, side by side, and returns at once when ctx ends. A
// password goes to the servers in their order and no further than its first refusal. Progress,
// which may be nil, gets snapshots that it may keep, one at a time and before Check returns.
func Check(ctx context.Context, r Request, progress func(Report)) Report {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	if r.Now.IsZero() {
		r.Now = time.Now()
	}
	kind := model.LoginOf(r.Settings).Method
	if kind == "x509" && len(r.Certificate) > 0 {
		r.User = NameIn(r.Settings, r.Certificate[0])
	}
	j := newJournal(r.User, progress)
	methodLane, backendLane := j.root.branch(""), j.root.branch("")
	// No server has a say about admin, so none is told admin's password.
	asked := r
	if r.User == model.Admin {
		asked.User = ""
	}
	if asked.User == "" {
		asked.Password = model.Secret{}
	}

	var method, backend finding
	var wg conc.WaitGroup
	ownPassword := kind != "radius" && kind != "x509"
	switch kind {
	case "radius":
		wg.Go(func() { method = checkRADIUS(ctx, methodLane, asked) })
	case "x509":
		method = checkCertificate(methodLane, r)
	}
	if d, ok := directoryOf(r.Settings, r.DirectoryCAs); ok {
		backend = d.check(ctx, backendLane, asked, ownPassword)
	} else {
		backend = checkLocal(backendLane, asked, ownPassword)
	}
	wg.Wait()
	return conclude(ctx, j, r, method, backend)
}

func (d directory) check(ctx context.Context, l *lane, r Request, ownPassword bool) finding {
	if len(d.servers) == 0 {
		return finding{stop: l.record("Servers", noServer("LDAP"))}
	}
	byServer := make([][]*visit, len(d.servers))
	var wg conc.WaitGroup
	for i, at := range d.servers {
		own := l.branch(at.String())
		wg.Go(func() {
			byServer[i] = d.visitsTo(ctx, r.Network, own, at)
			sideBySide(byServer[i], func(v *visit) { v.open(ctx, r.Now) })
		})
	}
	wg.Wait()
	visits := slices.Concat(byServer...)
	service, user := attempt{}, attempt{wary: true}
	for _, v := range visits {
		if d.anonymous {
			service = attempt{}
		}
		v.step(ctx, stepBind, func() outcome { return service.on(v.lane, v.bind) })
		wg.Go(func() { v.search(ctx, r.User) })
	}
	wg.Wait()
	var findings []finding
	for _, v := range visits {
		if ownPassword && r.Password.Empty() {
			v.gaps = []string{gapPassword}
		} else if ownPassword {
			v.step(ctx, stepPassword, func() outcome {
				return user.on(v.lane, func() outcome { return v.logIn(r.User, r.Password) })
			})
		}
		findings = append(findings, v.finding)
	}
	return decide(findings)
}

func checkRADIUS(ctx context.Context, l *lane, r Request) finding {
	var calls []*call
	for _, server := range radiusServersOf(r.Settings) {
		calls = append(calls, &call{radiusServer: server, network: r.Network, lane: l.branch(server.String())})
	}
	if len(calls) == 0 {
		return finding{stop: l.record("Servers", noServer("RADIUS"))}
	}
	sideBySide(calls, func(c *call) {
		if c.resolve(ctx); !c.stop.stops() {
			c.stopAt(c.lane.run(ctx, stepSecret, "", func() outcome { return c.proveSecret(ctx) }))
		}
	})
	// Some servers ignore names that they do not know. So if none has answered, the silent ones
	// are asked for the real user all the same, until one stays silent for that too.
	hopeful := !slices.ContainsFunc(calls, func(c *call) bool { return !c.stop.stops() })
	wait := r.waits.forApproval()
	meanwhile := fmt.Sprintf("Waiting up to %.0f s, in case the login has to be approved by push.", wait.Seconds())
	user := attempt{wary: true}
	var findings []finding
	for _, c := range calls {
		if r.Password.Empty() {
			c.gaps = []string{gapPassword}
		} else if wasSilent := c.silent; !c.stop.stops() || wasSilent && hopeful {
			o := c.lane.run(ctx, stepPassword, meanwhile, func() outcome {
				return user.on(c.lane, func() outcome { return c.logIn(ctx, r.User, r.Password, wait) })
			})
			if wasSilent && !o.unanswered && (o.status == Pass || o.refused) {
				c.stop = c.lane.record(stepSecret, passed("The secret is right: the server's answer for %s is authentic.", r.User))
			}
			c.stopAt(o)
			hopeful = hopeful && !c.silent
		}
		findings = append(findings, c.finding)
	}
	if r.Password.Empty() && slices.ContainsFunc(calls, func(c *call) bool { return c.chap }) {
		l.branch("").record("CHAP", untried("only a real login shows whether it works.", chapHint))
	}
	return decide(findings)
}

func checkLocal(l *lane, r Request, ownPassword bool) finding {
	const name = "Local user"
	var f finding
	if ownPassword {
		f.gaps = []string{"The password was not tried: only the appliance can check a local one."}
	}
	switch {
	case r.Settings.Get("backend", "selection").Text() != "local":
		return finding{stop: l.record("Settings", untried("these settings have no backend of a known kind.", "Check an LDAP server's settings instead."))}
	case r.User == "":
		return f
	case r.Accounts == nil:
		f.gaps = append(f.gaps, "The local users and groups are not known here.")
		l.record(name, untried("the local users and groups are not known here.", "Check against an appliance, as someone who may read them."))
		return f
	}
	i := slices.IndexFunc(r.Accounts.Users, func(a model.Account) bool { return a.Name == r.User && a.Action != model.Removed })
	if i < 0 {
		f.stopAt(l.record(name, failed("There is no local user "+r.User+".", "Create the user, and put them in a group.")))
		return f
	}
	for _, g := range r.Accounts.Users[i].Links {
		if group := r.Accounts.Groups[g]; group.Action != model.Removed {
			f.groups = append(f.groups, Group{group.Name, "on the appliance"})
		}
	}
	l.record(name, passed("%s", strings.TrimSpace(r.User+" exists. "+membersOf(f.groups))))
	return f
}

// membersOf names the groups, each under the rule that found it.
func membersOf(groups []Group) string {
	if len(groups) == 0 {
		return ""
	}
	var rules, parts []string
	for _, g := range groups {
		if !slices.Contains(rules, g.Rule) {
			rules = append(rules, g.Rule)
		}
	}
	for _, rule := range rules {
		by := slices.DeleteFunc(slices.Clone(groups), func(g Group) bool { return g.Rule != rule })
		parts = append(parts, Listed(namesOf(by))+" ("+rule+")")
	}
	return "Member of " + strings.Join(parts, "; ") + "."
}
