package probe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

const (
	chapHint = "CHAP needs a server that keeps passwords in reversible form."

	// failoverTimeout is how long a real login waits before it goes on to the next server.
	failoverTimeout = 2 * time.Second
)

// radiusTimes lets tests change how long RADIUS waits. A zero field means the usual time.
type radiusTimes struct{ approval, resend time.Duration }

func (t radiusTimes) approvalTimeout() time.Duration { return cmp.Or(t.approval, time.Minute) }

// resendAt says how long after a request its copies go out. They end early: a server forgets a
// request after half a minute or so, and would try the password again for a later copy.
func (t radiusTimes) resendAt() []time.Duration {
	first := cmp.Or(t.resend, 3*time.Second)
	return []time.Duration{first, 3 * first, 6 * first}
}

// checkRADIUS proves the shared secrets in parallel, and then tries the password on one server at a time.
func checkRADIUS(ctx context.Context, steps *serverSteps, r Request) finding {
	var servers []*radiusCheck
	for i, server := range radiusServersOf(r.Settings) {
		section := steps.addSection(server.String())
		section.entry = i
		servers = append(servers, &radiusCheck{
			server:  server,
			network: r.Network,
			times:   r.radiusTimes,
			steps:   section,
		})
	}
	if len(servers) == 0 {
		return finding{stop: steps.record("Servers", noServer("RADIUS"))}
	}
	inParallel(servers, func(_ int, c *radiusCheck) {
		c.resolve(ctx)
		if !c.stopped() {
			c.note(c.steps.run(ctx, stepSecret, "", func() outcome { return c.proveSecret(ctx) }))
		}
	})
	accepted := false
	if !r.Password.Empty() {
		accepted = tryRADIUSPassword(ctx, servers, r)
	} else if slices.ContainsFunc(servers, func(c *radiusCheck) bool { return c.server.chap }) {
		steps.addSection("").record("CHAP", notTried("only a real login shows whether it works.", chapHint))
	}
	var findings []finding
	proven := 0 // Each server has a secret of its own, where a directory's servers share one.
	for _, c := range servers {
		if r.Password.Empty() {
			c.leftOut = []string{passwordNotTried}
		}
		findings = append(findings, c.finding)
		proven += c.secretsProven
	}
	answer := firstAnswer(findings)
	answer.secretsProven = proven
	answer.passwordAccepted = accepted
	return answer
}

// tryRADIUSPassword reports whether a server accepted the password.
func tryRADIUSPassword(ctx context.Context, servers []*radiusCheck, r Request) bool {
	// Some servers ignore names that they do not know. So if none has answered, the silent ones
	// are asked for the real user all the same, until one stays silent for that too.
	askSilent := !slices.ContainsFunc(servers, func(c *radiusCheck) bool { return !c.stopped() })
	timeout := r.radiusTimes.approvalTimeout()
	guard := lockoutGuard{anyFailureCounts: true}
	for _, c := range servers {
		wasSilent := c.silent
		if guard.accepted || c.stopped() && (!wasSilent || !askSilent) {
			continue
		}
		o := c.steps.run(ctx, stepPassword, awaitingApproval(timeout), func() outcome {
			return guard.try(c.steps.server, func() outcome { return c.logIn(ctx, r.User, r.Password, timeout) })
		})
		authentic := !o.unanswered && (o.status == Pass || o.refused)
		if wasSilent && authentic {
			proved := passed("The secret is right: the server's answer for %s is authentic.", r.User)
			c.stop = c.steps.record(stepSecret, proved)
		}
		c.note(o)
		if c.silent {
			askSilent = false
		}
	}
	return guard.accepted
}

// radiusCheck is the steps taken on one RADIUS server.
type radiusCheck struct {
	finding
	server  radiusServer
	network Network
	times   radiusTimes
	steps   *serverSteps

	addresses []netip.Addr // set by resolve
	silent    bool         // the last request had no answer of any kind
}

func (c *radiusCheck) resolve(ctx context.Context) {
	c.note(c.steps.run(ctx, stepResolve, "", func() (o outcome) {
		c.addresses, o = resolve(ctx, c.network, c.server.Host)
		if o.stops() {
			o.field = FieldRADIUSAddress
		}
		return o
	}))
}

// radiusAnswer is an authentic reply, or else why there is none.
type radiusAnswer struct {
	reply   *radius.Packet
	failure outcome
	silent  bool
}

// send changes nothing in c, so several requests can be under way.
func (c *radiusCheck) send(ctx context.Context, plan radiusRequestPlan) radiusAnswer {
	if c.server.secret.Empty() {
		const why = "the shared secret was not given."
		return radiusAnswer{failure: notTried(why, "Enter the shared secret for this test.")}
	}
	request, err := c.server.accessRequest(plan)
	if err != nil {
		return radiusAnswer{failure: failed("The name or the password is too long for RADIUS.",
			"A name has at most 253 bytes, and a PAP password 128.")}
	}
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	conn, err := c.network.Dial(ctx, "udp", c.addresses, c.server.Port)
	if err != nil {
		return radiusAnswer{failure: radiusUnreachable(err)}
	}
	reply, err := c.server.exchange(conn, request, plan)
	switch {
	case directory.TimedOut(err):
		o := unanswered(fmt.Sprintf("The server stayed silent for %s, which is not a reject.", plan.timeout),
			"Likely causes: a wrong shared secret, a client address that the server does not know, or a firewall.")
		return radiusAnswer{failure: o, silent: true}
	case errors.Is(err, errNotAuthentic):
		o := unanswered("The server's reply is signed with another shared secret.",
			"Enter the secret that the server has on file.")
		o.refused = true
		o.field = FieldSharedSecret
		return radiusAnswer{failure: o}
	case err != nil:
		return radiusAnswer{failure: radiusUnreachable(directory.Unreachable(err))}
	}
	return radiusAnswer{reply: reply}
}

// radiusUnreachable is stoppedBy with the fields of a RADIUS server.
func radiusUnreachable(err error) outcome {
	o := stoppedBy(err)
	if o.field == directory.FieldPort {
		o.field = FieldRADIUSPort
	} else {
		o.field = FieldRADIUSAddress
	}
	return o
}

// RADIUSServers returns the RADIUS servers of the settings, and whether all of them use CHAP.
func RADIUSServers(settings model.Value) (servers []directory.Endpoint, chap bool) {
	chap = true
	for _, server := range radiusServersOf(settings) {
		servers = append(servers, server.Endpoint)
		chap = chap && server.chap
	}
	return servers, chap
}

// noteAnswer keeps what an answer shows about the server and its secret.
func (c *radiusCheck) noteAnswer(answer radiusAnswer) {
	c.silent = answer.silent
	c.secretRefused = c.secretRefused || answer.failure.refused
	if answer.reply != nil {
		c.secretsProven = 1
	}
}

func (c *radiusCheck) logIn(ctx context.Context, user string, password model.Secret, timeout time.Duration) outcome {
	plan := radiusRequestPlan{user: user, password: password, timeout: timeout, resendAt: c.times.resendAt()}
	answer := c.send(ctx, plan)
	c.noteAnswer(answer)
	reply, o := answer.reply, answer.failure
	if reply == nil {
		return o
	}
	protocol := "PAP"
	fix := "Check the name, the password and the server's policy. A one-time code works on one server only."
	if c.server.chap {
		protocol = "CHAP"
		fix += " " + chapHint
	}
	words := directory.Quoted(rfc2865.ReplyMessage_GetString(reply), password)
	switch reply.Code {
	case radius.CodeAccessAccept:
		return passed("The server accepts %s, by %s.", user, protocol)
	case radius.CodeAccessChallenge:
		o = failed("The server answered with a challenge"+words+", which SPS cannot answer.",
			"Have it decide at once, or use push approval.")
	default:
		o = failed("The server rejected "+user+words+".", fix)
	}
	o.refused = true
	return o
}
