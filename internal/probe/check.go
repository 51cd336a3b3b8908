package probe

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

const (
	stepResolve   = "Resolve"
	stepConnect   = "Connect"
	stepTLS       = "TLS"
	stepStartTLS  = "STARTTLS"
	stepBind      = "Bind"
	stepUserBase  = "User base DN"
	stepLocalUser = "Local user"
	stepValidity  = "Validity"
	stepName      = "Name"
	stepGroupBase = "Group base DN"
	stepUser      = "User"
	stepAccount   = "Account"
	stepSecret    = "Shared secret"
	stepPassword  = "Password"

	passwordNotTried = "The password was not tried."
)

// Check tries the settings on all servers in parallel, and returns at once when ctx ends. A user's
// password goes to one server, and a bind password no further than its first refusal. Progress,
// which may be nil, gets snapshots that it may keep, one at a time and before Check returns.
func Check(ctx context.Context, r Request, progress func(Report)) Report {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	if r.Now.IsZero() {
		r.Now = time.Now()
	}
	loginMethod := model.LoginOf(r.Settings).Method
	if loginMethod == "x509" && len(r.Certificate) > 0 {
		r.User = NameIn(r.Settings, r.Certificate[0])
	}
	log := newStepLog(r.User, progress)
	methodSteps := log.root.addSection("")
	backendSteps := log.root.addSection("")

	var method, backend finding
	var w workers
	switch loginMethod {
	case "radius":
		w.start(func() { method = checkRADIUS(ctx, methodSteps, r.forServers()) })
	case "x509":
		method = checkCertificate(ctx, methodSteps, r)
	}
	checksPassword := loginMethod != "radius" && loginMethod != "x509"
	if settings, ok := directory.SettingsOf(r.Settings, r.DirectoryCAs); ok {
		backend = checkLDAP(ctx, backendSteps, settings, r.forServers(), checksPassword)
	} else {
		backend = checkLocal(backendSteps, r.forServers(), checksPassword)
	}
	w.wait()
	return conclude(ctx, log.report(), r, method, backend)
}

// forServers returns the request without admin, about whom no server has a say, and so without
// admin's password.
func (r Request) forServers() Request {
	if r.User == model.Admin || r.User == "" {
		r.User = ""
		r.Password = model.Secret{}
	}
	return r
}

func (r Request) aclGroups() []string {
	names := make([]string, len(r.ACLs))
	for i, row := range r.ACLs {
		names[i] = row.Group
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func awaitingApproval(timeout time.Duration) string {
	return fmt.Sprintf("Waiting up to %.0f s, in case the login has to be approved by push.", timeout.Seconds())
}

// finding is what a server, a method or a backend says about a login.
type finding struct {
	stop             outcome // the first step that stopped it, if any
	groups           []Group
	leftOut          []string // sentences on what was left out without stopping it
	passwordAccepted bool
	secretRefused    bool
	secretsProven    int // how many of the settings' secrets a server has accepted
}

func (f *finding) stopped() bool { return f.stop.stops() }

// note keeps the outcome of a step if it is the first that stops.
func (f *finding) note(o outcome) {
	if o.stops() && !f.stopped() {
		f.stop = o
	}
}

// firstAnswer returns the finding of the first server that answers, as SPS would take it. If none
// does, it returns the first.
func firstAnswer(servers []finding) finding {
	answered := slices.IndexFunc(servers, func(f finding) bool { return !f.stop.unanswered })
	first := servers[max(0, answered)]
	first.secretRefused = slices.ContainsFunc(servers, func(f finding) bool { return f.secretRefused })
	for _, f := range servers {
		first.secretsProven = max(first.secretsProven, f.secretsProven)
	}
	return first
}

// lockoutGuard lets a password go to one server after another, until one of them refuses it.
type lockoutGuard struct {
	// anyFailureCounts takes every failure for a refusal. It suits servers that have answered
	// before, whose silence may well hide one.
	anyFailureCounts bool
	refusedBy        string
	// accepted says that a server has taken the password. A user's then goes to no other, as it may
	// end in a one-time code.
	accepted bool
}

func (g *lockoutGuard) try(server string, sendPassword func() outcome) outcome {
	if g.refusedBy != "" {
		return notTried(g.refusedBy+" did not accept this password, and another try could lock the account.", "")
	}
	o := sendPassword()
	if o.refused || g.anyFailureCounts && o.status == Failure {
		g.refusedBy = server
	}
	g.accepted = g.accepted || !o.stops()
	return o
}

func resolve(ctx context.Context, n Network, host string) ([]netip.Addr, outcome) {
	addresses, err := n.Resolve(ctx, host)
	if err != nil {
		return nil, stoppedBy(err)
	}
	var texts []string
	for _, address := range addresses {
		texts = append(texts, address.String())
	}
	return addresses, passed("%s", Listed(texts))
}

func noServer(kind string) outcome {
	return failed("The settings name no "+kind+" server.", "Add one.")
}

// textOf is empty for a value of any other kind than text.
func textOf(v model.Value) string {
	if v.Kind() != model.KindText {
		return ""
	}
	return v.Text()
}
