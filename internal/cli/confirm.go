package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const adminPasswordVariable = "SPSAUTH_ADMIN_PASSWORD"

// confirmOptions say how a commit is guarded.
type confirmOptions struct {
	within                  time.Duration
	user, certificate       string
	passwordFile, adminFile string
	loginMethod             string

	// A guided set-up has these at hand.
	password model.Secret
	network  probe.Network
}

func (o *confirmOptions) register(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&o.within, "confirm-within", 0, "undo the commit unless a new login succeeds within this time, such as 2m")
	cmd.Flags().StringVar(&o.user, "confirm-as", "", "the `user` whose login confirms the commit (default: the one who commits)")
	cmd.Flags().StringVar(&o.passwordFile, "check-password-file", "", "read the password for --confirm-as from this `file` (or set "+checkPasswordVariable+")")
	cmd.Flags().StringVar(&o.certificate, "confirm-certificate", "", "confirm the commit with the certificate and key in this `file`")
	cmd.Flags().StringVar(&o.loginMethod, "confirm-login-method", "", "confirm the commit through the login method with this `ID`, on SPS 7 and later")
	cmd.Flags().StringVar(&o.adminFile, "admin-password-file", "", "the `file` with admin's password, should undoing the commit need it (or set "+adminPasswordVariable+")")
}

// guarding is what a guarded commit has collected beforehand.
type guarding struct {
	back     appliance.WayBack
	as       appliance.Target // of the confirming login
	password model.Secret
	given    bool // the user said who confirms
}

// prepareGuard collects the way back and the confirming login, and says what is still not sure.
func (c *connection) prepareGuard(ctx context.Context, j *job, o commitOptions) (g *guarding, err error) {
	g = &guarding{back: j.on.WayBack(j.plan), as: j.on.Target(), password: j.on.Password(), given: o.confirm.user+o.confirm.certificate != ""}
	if g.as.LoginMethod = cmp.Or(o.confirm.loginMethod, g.as.LoginMethod); g.given {
		if g.as, g.password, err = c.confirmer(ctx, g.as, o.confirm); err != nil {
			return nil, err
		}
	}
	if g.back, err = c.collectOldSecrets(ctx, g.back, o); err != nil {
		return nil, err
	}
	if g.back.WantsAdmin() {
		password, err := c.secretFrom(o.confirm.adminFile, adminPasswordVariable)
		if err == nil && password.Empty() {
			password, err = c.offerSecret(ctx, o, "Password of admin, for the way back")
		}
		if err == nil && !password.Empty() {
			g.back, err = g.back.WithAdmin(ctx, password)
		}
		if err != nil {
			return nil, fmt.Errorf("admin's password: %w", err)
		}
	}
	doubts := g.back.Doubts()
	if caveat := j.plan.ProvesNothing(g.as.Account()); caveat != "" && (g.given || o.yes) {
		doubts = append(doubts, model.Finding{Severity: model.Warning, Label: "Confirmation", Cause: caveat + " Name someone else with --confirm-as."})
	}
	for _, doubt := range doubts {
		c.say("warning: " + doubt.Label + ": " + doubt.Cause)
		j.problems = append(j.problems, settings.Problem{Finding: doubt})
	}
	for _, row := range g.back.Needs() {
		c.say("hint: Pass --secret-file " + secretName(row) + "=FILE with the old one.")
	}
	return g, nil
}

// offerSecret asks for a secret that one can do without.
func (env *Environment) offerSecret(ctx context.Context, o commitOptions, what string) (model.Secret, error) {
	if o.yes || !env.interactive() {
		return model.Secret{}, nil
	}
	typed, err := env.read(ctx, what+" (Enter goes on without): ", true)
	return model.NewSecret(typed), err
}

func (c *connection) collectOldSecrets(ctx context.Context, back appliance.WayBack, o commitOptions) (appliance.WayBack, error) {
	for _, row := range back.Needs() {
		secret, err := c.secretFrom(o.secrets.file(row), "")
		if err == nil && secret.Empty() {
			secret, err = c.offerSecret(ctx, o, "The old "+row.Label+", for the way back")
		}
		if err != nil {
			return back, err
		}
		if !secret.Empty() {
			back = back.With(row, model.Password(secret))
		}
	}
	for _, old := range back.Triable() {
		if report := probe.Check(ctx, probe.Request{Network: o.confirm.network, Settings: old, Now: time.Now()}, nil); report.SecretRefused {
			c.showCheck(c.Err, report)
			return back, problem("an old secret is refused by its server, so it would be no way back; nothing was changed", "Give the right one, or leave it out.")
		} else if report.Status == probe.Failure {
			c.say("warning: the old secrets could not be tried from this machine. " + report.Verdict)
		}
	}
	return back, ctx.Err()
}

// confirmer returns the login that the options name.
func (env *Environment) confirmer(ctx context.Context, as appliance.Target, o confirmOptions) (_ appliance.Target, password model.Secret, err error) {
	as.User = o.user
	if as.Certificate, err = certs.KeyPair(o.certificate, "", model.NewSecret(env.Getenv(certs.PassphraseVariable))); err != nil || as.Certificate != nil {
		return as, password, err
	}
	if password = o.password; password.Empty() {
		password, err = env.secretFrom(o.passwordFile, checkPasswordVariable)
	}
	if err == nil && password.Empty() {
		password, err = env.askSecret(ctx, "Password of "+model.Printable(o.user), "Pass --check-password-file, or set "+checkPasswordVariable+".")
	}
	return as, password, err
}

// guard sees an applied commit through to its confirmation or its undoing.
func (c *connection) guard(ctx context.Context, out io.Writer, j *job, o commitOptions) status {
	g := j.guarding.back.Guard(j.result, o.confirm.within)
	asking, stopAsking := context.WithDeadline(ctx, g.Deadline)
	var working sync.WaitGroup
	if j.result.Outcome == appliance.Applied {
		c.say("It is undone at " + g.Deadline.Format(time.TimeOnly) + " unless a new login succeeds. " + appliance.GuardLimit)
		working.Go(func() { c.seekConfirmation(asking, g, j, !o.yes && c.interactive()) })
	}
	turnBack := sync.OnceFunc(func() {
		stopAsking()
		c.say("Putting the previous settings back:")
	})
	stopListening := func() {}
	v := g.Run(ctx, func(p appliance.Progress) {
		turnBack()
		if waits := p.Step == appliance.StepAwaitLock || p.Step == appliance.StepAwaitReply; waits && !p.Done {
			c.say("  " + string(p.Step) + ". Ctrl+C gives up.")
			stopListening = c.OnInterrupt(g.GiveUp)
		}
		c.showStep(p)
	})
	stopListening()
	stopAsking()
	working.Wait()
	remarks := v.Remarks()
	c.print(out, j.title()+": "+remarks[0])
	for _, remark := range remarks[1:] {
		c.say(remark)
	}
	switch {
	case v.Confirmed:
		j.state = stateConfirmed
	case v.Restored():
		j.state, j.err = stateUndone, problem(remarks[0], "")
		return exitFailed
	default:
		j.state, j.err = stateNotUndone, cmp.Or(v.Restore.Err, appliance.ErrNotRestored)
	}
	return statusOf(v.Unsettled())
}

// seekConfirmation tries logins until one succeeds. A refused password is never tried again.
func (c *connection) seekConfirmation(ctx context.Context, g *appliance.Guard, j *job, canAsk bool) {
	as, password := j.guarding.as, j.guarding.password
	for ask := canAsk && !j.guarding.given; ctx.Err() == nil; {
		if ask {
			var err error
			if as, password, err = c.askConfirmer(ctx, j.guarding); errors.Is(err, errSaidNo) || errors.Is(err, errInputEnded) {
				g.Reject("you said no")
				return
			} else if err != nil {
				c.complainUnlessEnded(ctx, err)
				continue
			}
		}
		if caveat := j.plan.ProvesNothing(as.Account()); caveat != "" && ask {
			c.say("warning: " + caveat)
		}
		err := g.Confirm(ctx, as, password)
		if err == nil {
			return
		}
		c.complainUnlessEnded(ctx, err)
		if ask = canAsk; !ask && !errors.Is(err, sps.ErrUnreachable) && ctx.Err() == nil {
			g.Reject("the new login as " + model.Printable(as.Account()) + " failed")
			return
		} else if !ask {
			select {
			case <-ctx.Done():
			case <-time.After(time.Second):
			}
		}
	}
}

func (env *Environment) complainUnlessEnded(ctx context.Context, err error) {
	if ctx.Err() == nil {
		env.complain("spsauth", err)
	}
}

var errSaidNo = errors.New("no")

func (env *Environment) askConfirmer(ctx context.Context, g *guarding) (appliance.Target, model.Secret, error) {
	who := model.Printable(g.as.Account())
	typed, err := env.read(ctx, "Confirm as (a user, the path of a certificate with its key, or 'no' to undo) ["+who+"]: ", false)
	switch typed = strings.TrimSpace(typed); {
	case err != nil:
		return g.as, model.Secret{}, err
	case strings.EqualFold(typed, "no"), strings.EqualFold(typed, "n"):
		return g.as, model.Secret{}, errSaidNo
	case strings.ContainsAny(typed, `/\`): // no user name has these
		return env.confirmer(ctx, g.as, confirmOptions{certificate: typed})
	case typed == "" && g.as.Certificate != nil:
		return g.as, model.Secret{}, nil
	}
	as := g.as
	as.User, as.Certificate = cmp.Or(typed, as.User), nil
	password, err := env.askSecret(ctx, "Password of "+model.Printable(as.User), "")
	return as, password, err
}
