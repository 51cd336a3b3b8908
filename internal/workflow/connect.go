package workflow

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Connection says where to connect and as whom. What it lacks is read from where the profile points,
// or asked for.
type Connection struct {
	Profile    store.Profile
	Password   model.Secret
	Passphrase model.Secret // of the client certificate's key

	// ChooseMethod holds the password back until the person has chosen among the appliance's login
	// methods, if it has several and the profile names none.
	ChooseMethod bool

	// PasswordFlag says how else to give the password, where the usual flags do not work.
	PasswordFlag string

	// Guard, if set, has [Env.ConnectAll] keep a record of a refused login, and heed it.
	Guard *LoginGuard
}

// Connect logs in. An unknown certificate is put to the person before any credential is sent.
// A refused password ends the flow, as each try counts towards the appliance's lock-out.
func (e *Env) Connect(c Connection) *Flow[*Session] {
	return newFlow(e, func(s *script) (*Session, error) { return s.connect(c) })
}

func (s *script) connect(c Connection) (*Session, error) { return s.connectBy(c, s.logIn) }

// connectBy may call logIn a second time, once the person has trusted the certificate.
func (s *script) connectBy(
	c Connection, logIn func(appliance.Target, Connection) (*appliance.Appliance, error),
) (*Session, error) {
	if c.Profile.URL == "" {
		return nil, Problem("no appliance was named", "Pass --url or --profile, or set SPSAUTH_URL.")
	}
	target, err := s.target(c)
	if err != nil {
		return nil, err
	}
	if target.Certificate == nil {
		if target.User, c.Password, err = s.userAndPassword(c); err != nil {
			return nil, err
		}
	}

	connected, err := logIn(target, c)
	if untrusted, ok := target.FirstUse(err); ok && s.Attended {
		if !s.trusts(c.Profile, untrusted) {
			return nil, declinedTrust{err}
		}
		target = s.trust(target, untrusted)
		connected, err = logIn(target, c)
	}
	if errors.Is(err, sps.ErrBadCredentials) && padded(c.Password) {
		s.tell(Warning, "the password "+paddedRemark)
	}
	if err != nil {
		return nil, err
	}

	for _, warning := range connected.Warnings() {
		s.tell(Warning, warning)
	}
	profile := c.Profile
	profile.User = connected.Target().User
	profile.Fingerprint = connected.Target().Fingerprint
	profile.LoginMethod = connected.Target().LoginMethod
	return &Session{Env: s.Env, Appliance: connected, Profile: profile}, nil
}

// target reads the files that the profile names.
func (s *script) target(c Connection) (appliance.Target, error) {
	p := c.Profile
	target := appliance.Target{
		Config: sps.Config{Timeout: s.Timeout, Debug: s.Debug},
		Store:  s.Store,
		Clock:  s.Clock,
	}.With(p)
	target.Fingerprint = cmp.Or(target.Fingerprint, s.trustedBefore(p.URL))
	var err error
	if p.CAFile != "" {
		target.RootCAs, err = fetchFile(s, func() (*x509.CertPool, error) { return certs.Roots(p.CAFile) })
	}
	if err == nil && p.ClientCert != "" {
		target.Certificate, err = s.keyPair(p.ClientCert, p.ClientKey, c.Passphrase)
	}
	return target, err
}

// keyPair reads a client certificate, and asks for the passphrase if its key has one.
func (s *script) keyPair(certificate, key string, passphrase model.Secret) (*tls.Certificate, error) {
	read := func(passphrase model.Secret) (*tls.Certificate, error) {
		return fetchFile(s, func() (*tls.Certificate, error) { return certs.KeyPair(certificate, key, passphrase) })
	}
	if passphrase.Empty() {
		passphrase = model.NewSecret(s.Getenv(certs.PassphraseVariable))
	}
	pair, err := read(passphrase)
	if !errors.Is(err, certs.ErrPassphraseNeeded) {
		return pair, err
	}
	answer, err := s.ask(Question{
		Kind:   AskSecret,
		Title:  "Encrypted private key",
		Why:    []string{"The passphrase unlocks the key on this machine. It is not sent anywhere."},
		Label:  "Passphrase",
		Prompt: "Passphrase of the private key",
		Flag:   "Set " + certs.PassphraseVariable + ".",
	})
	if err != nil {
		return nil, err
	}
	return read(answer.Secret)
}

func (s *script) userAndPassword(c Connection) (user string, password model.Secret, err error) {
	p := c.Profile
	where := model.Printable(cmp.Or(p.Name, p.URL))
	command, err := PasswordCommand(p)
	if err != nil {
		return "", password, err
	}
	user = p.User
	if user == "" {
		answer, err := s.ask(Question{
			Kind:   AskText,
			Title:  "Log in",
			Label:  "User",
			Prompt: "User on " + where,
			Flag:   "Pass --user, or --client-cert.",
		})
		if err != nil {
			return "", password, err
		}
		user = strings.TrimSpace(answer.Text)
	}
	if !c.Password.Empty() {
		return user, c.Password, nil
	}
	if command != nil {
		password, err = s.runPasswordCommand(Login{Command: command}, p)
		return user, password, err
	}
	password, err = fetch(s, "Reading", func(ctx context.Context) (model.Secret, error) {
		return s.ProfilePassword(ctx, p)
	})
	if err != nil || !password.Empty() {
		return user, password, err
	}
	variable := cmp.Or(p.PasswordEnv, PasswordVariable)
	flag := cmp.Or(c.PasswordFlag, "Pass --password-file or --password-command, or set "+variable+".")
	password, err = s.askPassword(model.Printable(user)+" on "+where, flag)
	return user, password, err
}

func (s *script) askPassword(whose, flag string) (model.Secret, error) {
	prompt := "Password of " + whose
	answer, err := s.ask(Question{Kind: AskSecret, Title: prompt, Label: "Password", Prompt: prompt, Flag: flag})
	return answer.Secret, err
}

func (s *script) logIn(target appliance.Target, c Connection) (*appliance.Appliance, error) {
	doing := "Connecting to " + model.Printable(strings.TrimPrefix(target.Address, "https://"))
	chooses := c.ChooseMethod && target.LoginMethod == ""
	first, err := fetch(s, doing, func(ctx context.Context) (attempt, error) {
		return logInUnlessChoice(ctx, target, c.Password, chooses)
	})
	if err != nil || first.connected != nil {
		return first.connected, err
	}
	answer, err := s.ask(Question{
		Kind:    AskLoginMethod,
		Title:   "Login method",
		Prompt:  "This appliance has several login methods. Which is yours?",
		Methods: first.methods,
		Flag:    "Pass --login-method.",
	})
	if err != nil {
		return nil, err
	}
	target.LoginMethod = answer.Text
	return fetch(s, doing, func(ctx context.Context) (*appliance.Appliance, error) {
		return appliance.Connect(ctx, target, c.Password)
	})
}

// attempt is either a login, or the login methods among which the person has to choose first.
type attempt struct {
	connected *appliance.Appliance
	methods   []sps.LoginMethod
}

// logInUnlessChoice lists the login methods, if the person chooses, and logs in on the same connection.
func logInUnlessChoice(
	ctx context.Context, target appliance.Target, password model.Secret, chooses bool,
) (attempt, error) {
	connected, err := appliance.New(target)
	if err != nil {
		return attempt{}, err
	}
	if chooses {
		methods, _ := connected.LoginMethods(ctx) // A failure shows at the login that follows.
		if len(methods) > 1 || ctx.Err() != nil {
			connected.Close()
			return attempt{methods: methods}, ctx.Err()
		}
	}
	if err := connected.Login(ctx, password); err != nil {
		connected.Close()
		return attempt{}, err
	}
	return attempt{connected: connected}, nil
}

// loginMethods fails only if it is cancelled. Any other failure shows at the login that follows.
func (s *script) loginMethods(doing string, target appliance.Target) ([]sps.LoginMethod, error) {
	return fetch(s, doing, func(ctx context.Context) ([]sps.LoginMethod, error) {
		methods, _ := appliance.LoginMethods(ctx, target)
		return methods, ctx.Err()
	})
}
