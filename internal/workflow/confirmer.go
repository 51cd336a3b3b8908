package workflow

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// wayIn describes a login for package impact. methods, which may be nil, give its method's title.
func (l Login) wayIn(methods []sps.LoginMethod) impact.Login {
	way := impact.Login{Account: l.User, ByCertificate: l.Certificate != "", Method: l.Method}
	for _, method := range methods {
		if method.ID == l.Method {
			way.MethodTitle = method.Title
		}
	}
	return way
}

// wayIn is that of the login, with the account that a certificate names.
func (c *credentials) wayIn(methods []sps.LoginMethod) impact.Login {
	way := c.login.wayIn(methods)
	way.Account = c.target.Account()
	way.ByCertificate = c.target.Certificate != nil
	return way
}

// chooseConfirmer settles, before the commit, whose login is tried unasked and whose is offered.
// With nobody to ask, it uses only what the flags and the profile give.
func (g *guardPlan) chooseConfirmer(sc *script, r Review, a Approval) (err error) {
	s := r.session
	if model.LoginOf(r.Draft.Document(model.SettingsResource)).Method == "" {
		if g.methods, err = sc.loginMethods("Reading the login methods", s.Appliance.Target()); err != nil {
			return err
		}
	}
	named := a.Confirmer
	switch {
	case named.named():
		if g.mayAsk && named.Method == "" {
			if named.Method, err = g.offerMethod(sc, r, named); err != nil {
				return err
			}
		}
		g.suggested = named
		g.suggested.Method = cmp.Or(named.Method, s.Appliance.Target().LoginMethod)
		g.confirmer, err = s.credentials(sc, named, a.ConfirmerPassword)
	case g.mayAsk:
		g.suggested, err = g.suggest(sc, r)
		g.suggested.Method = cmp.Or(named.Method, g.suggested.Method)
		if g.suggested.Password.Empty() {
			g.suggested.Password = g.testedPassword(r, g.suggested)
		}
	default:
		g.confirmer = s.ownConfirmer(r, named.Method)
	}
	return err
}

// testedPassword returns the password that the login test saw accepted for a login. It is empty unless the
// appliance will pass it on to the same servers, as well protected.
func (g *guardPlan) testedPassword(r Review, login Login) model.Secret {
	test := r.Test
	if !test.Report.PasswordAccepted || login.User != test.Login.User {
		return model.Secret{}
	}
	if test.Resource != model.SettingsResource && !r.impact.Uses(login.wayIn(g.methods), test.Resource) {
		return model.Secret{}
	}
	return r.session.memory.recall(r.testedRecipient()).Secret()
}

// testedRecipient is where the tested person's password goes once the draft is live.
func (r Review) testedRecipient() recipient {
	return loginRecipient(r.Test.Login.User, r.Draft.Document(r.Test.Resource), r.Test.directoryCAs)
}

// provingMethods returns the offered methods through which a login would pass through the change.
func (g *guardPlan) provingMethods(r Review, login Login) []sps.LoginMethod {
	return slices.DeleteFunc(slices.Clone(g.methods), func(method sps.LoginMethod) bool {
		login.Method = method.ID
		return r.impact.Misses(login.wayIn(g.methods)) != ""
	})
}

// offerMethod asks for the method of someone who was named without one, if the profile's would prove nothing.
func (g *guardPlan) offerMethod(sc *script, r Review, login Login) (string, error) {
	login.Method = r.session.Appliance.Target().LoginMethod
	missed := r.impact.Misses(login.wayIn(g.methods))
	proving := g.provingMethods(r, login)
	if missed == "" || len(proving) == 0 {
		return "", nil
	}
	others := slices.DeleteFunc(slices.Clone(g.methods), func(m sps.LoginMethod) bool {
		return slices.Contains(proving, m)
	})
	who := model.Printable(cmp.Or(login.User, login.Certificate))
	answer, err := sc.ask(Question{
		Kind:    AskLoginMethod,
		Title:   "Login method",
		Why:     []string{missed},
		Prompt:  "Through which login method should " + who + " confirm?",
		Methods: slices.Concat(proving, others),
		Flag:    "Pass --confirm-login-method.",
	})
	return answer.Text, err
}

// suggest returns the login to offer: one that passes through the change if any is known, and in any
// case one that is expected to work afterwards.
func (g *guardPlan) suggest(sc *script, r Review) (Login, error) {
	login, proves := g.likeliest(r)
	after := model.LoginOf(r.Draft.Document(model.SettingsResource))
	if proves || after.Method != "radius" || after.Directory || r.impact.KnowsAccounts() {
		return login, nil
	}
	// RADIUS checks the passwords of local users, so the appliance knows who could prove the change.
	listing, err := fetch(sc, "Reading the local users", func(ctx context.Context) (appliance.Listing, error) {
		return r.session.Appliance.ReadAccess(ctx, nil)
	})
	if errors.Is(err, ErrCancelled) {
		return login, err
	}
	if err == nil { // The person can still type a name.
		r.impact = impact.Of(listing.Into(r.Draft))
		login, _ = g.likeliest(r)
	}
	return login, nil
}

func (g *guardPlan) likeliest(r Review) (login Login, proves bool) {
	able := g.candidates(r)
	for _, login := range able {
		if r.impact.Misses(login.wayIn(g.methods)) == "" {
			return login, true
		}
	}
	proving := g.provingMethods(r, Login{})
	switch {
	case len(proving) > 0:
		return Login{Method: proving[0].ID}, false // Only the person knows who logs in through it.
	case len(able) > 0:
		return able[0], false
	}
	return Login{}, false
}

// candidates returns the logins that are expected to work after the change, the likeliest to be at
// hand first. A tested person who was not seen to write AAA comes after those who are known to.
func (g *guardPlan) candidates(r Review) []Login {
	var able []Login
	add := func(login Login, worksUnder model.Value) {
		if login.named() && r.impact.Admits(login.wayIn(g.methods), worksUnder) {
			able = append(able, login)
		}
	}
	before := r.Draft.Live(model.SettingsResource)
	after := r.Draft.Document(model.SettingsResource)
	local := ""
	if len(g.methods) > 0 {
		local = impact.LocalMethod
	}
	acls := r.session.Appliance.Situation().ACLs
	writers := r.impact.Writers(acls)
	writes := func(name string) bool { return slices.Contains(writers, name) }

	tested := g.through(r, r.Test.Login, r.Test.Resource)
	if r.Test.Report.WritesAAA {
		add(tested, r.Test.Document)
	}
	own := r.session.ownLogin()
	own.Method = r.session.Appliance.Target().LoginMethod
	losesAAA := acls != nil && !writes(own.User) && slices.Contains(r.impact.Users(), own.User)
	if !losesAAA && !r.demotes(own.User) {
		add(own, before)
	}
	administrator := r.directoryAdministrator()
	if administrator != "" {
		add(g.through(r, Login{User: administrator}, r.Affected().resource), after)
	}
	affected := r.impact.Users()
	first := slices.IndexFunc(affected, writes)
	if first >= 0 {
		add(Login{User: affected[first], Method: local}, after)
	}
	add(Login{User: model.Admin, Method: local}, after)
	other := slices.IndexFunc(writers, func(name string) bool { return name != model.Admin })
	if other >= 0 {
		add(Login{User: writers[other], Method: local}, after)
	}
	if !r.Test.Report.WritesAAA {
		add(tested, r.Test.Document)
	}
	return able
}

// through gives a login the method that leads to a resource. For an LDAP server that is one that refers
// to it, and the login is nobody's if there is none.
func (g *guardPlan) through(r Review, login Login, resource string) Login {
	if resource == model.SettingsResource {
		login.Method = r.session.Appliance.Target().LoginMethod
		return login
	}
	for _, method := range g.methods {
		login.Method = method.ID
		if r.impact.Uses(login.wayIn(g.methods), resource) {
			return login
		}
	}
	return Login{}
}

// ownConfirmer is the login of whoever commits, with the password that they will have afterwards.
func (s *Session) ownConfirmer(r Review, method string) *credentials {
	own := s.ownCredentials(method)
	login := model.LoginOf(r.Draft.Document(model.SettingsResource))
	localPassword := own.target.User == model.Admin ||
		login.Method == "passwd" && !login.Directory ||
		login.Method == "" && cmp.Or(own.target.LoginMethod, impact.LocalMethod) == impact.LocalMethod
	changed := appliance.NewPassword(r.Plan.Writes, own.target.User)
	if localPassword && !changed.Empty() {
		own.password = changed
	}
	return own
}

// confirmerDoubts says beforehand what the login that is tried unasked will not show, and which flags would.
func (g *guardPlan) confirmerDoubts(r Review, a Approval) []model.Finding {
	if g.confirmer == nil {
		return nil
	}
	way := g.confirmer.wayIn(g.methods)
	cause := r.impact.Misses(way)
	if !a.Confirmer.named() && !r.impact.Admits(way, r.Draft.Live(model.SettingsResource)) {
		cause = model.Printable(way.Account) + " may be unable to log in after the change, which is then undone."
	}
	if cause == "" {
		return nil
	}
	cause = strings.TrimSpace(cause + " " + g.flagsThatProve(r, way))
	return []model.Finding{{Severity: model.Warning, Label: "Confirmation", Cause: cause}}
}

// flagsThatProve is empty if no one login would pass through the whole change.
func (g *guardPlan) flagsThatProve(r Review, way impact.Login) string {
	const someoneElse = "Name someone else with --confirm-as."
	if len(g.methods) == 0 {
		if model.LoginOf(r.Draft.Document(model.SettingsResource)).Method == "x509" {
			return "Pass --confirm-certificate with the certificate of someone whom the change affects."
		}
		return someoneElse
	}
	proving := g.provingMethods(r, Login{User: way.Account})
	switch {
	case len(proving) == 0 && r.ChangesLogin():
		return ""
	case len(proving) == 0:
		return someoneElse
	}
	flag := "--confirm-login-method " + cmdline.Quote(proving[0].ID)
	if way.Account == model.Admin && proving[0].ID != impact.LocalMethod {
		return "To prove it, name a user of that method with --confirm-as, and pass " + flag
	}
	return "To prove it, pass " + flag
}

// missesEntry returns why the login of this session does not pass through an entry's change, if so.
func (s *Session) missesEntry(ctx context.Context, entry store.Entry) (string, error) {
	draft, err := s.Appliance.Complete(ctx, appliance.Replayed(model.Draft{}, entry.Writes))
	if err != nil && !errors.Is(err, sps.ErrForbidden) {
		return "", err
	}
	own := s.ownCredentials("")
	var methods []sps.LoginMethod
	if own.target.LoginMethod != "" {
		methods, _ = appliance.LoginMethods(ctx, own.target) // They only add a second name to find it by.
	}
	return caveatOf(impact.Of(draft), own.wayIn(methods)), nil
}
