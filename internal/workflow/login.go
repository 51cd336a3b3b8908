package workflow

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/model"
)

// Login names someone who logs in: a user with a password, or the file of a client certificate.
type Login struct {
	User     string
	Password model.Secret
	Command  *passcmd.Command // prints the password, for [AskCommand]
	Fresh    bool             // what Command printed before will not do

	Certificate, Key string // Key is empty if the certificate's file holds it too
	Passphrase       model.Secret

	Method string // the ID of a login method, on firmware 7 and later
}

func (l Login) named() bool { return l.User != "" || l.Certificate != "" }

// ParseLogin reads one answer that is a user's name or the path of a certificate.
// A backslash alone does not make a path, since CORP\jsmith is a name.
func ParseLogin(typed string) Login {
	typed = strings.TrimSpace(typed)
	switch strings.ToLower(filepath.Ext(typed)) {
	case ".pem", ".crt", ".cer", ".p12", ".pfx":
		if _, err := os.Stat(typed); err == nil || strings.Contains(typed, `\`) {
			return Login{Certificate: typed}
		}
	}
	if strings.Contains(typed, "/") || strings.Contains(typed, `:\`) || strings.HasPrefix(typed, `.\`) {
		return Login{Certificate: typed}
	}
	return Login{User: typed}
}

// credentials are a login that is ready to be tried.
type credentials struct {
	login    Login // who it is, without secrets
	target   appliance.Target
	password model.Secret
}

// ownLogin names the account of the session, without its secrets.
func (s *Session) ownLogin() Login {
	p := s.Profile
	return Login{User: p.User, Certificate: p.ClientCert, Key: p.ClientKey, Method: p.LoginMethod}
}

func (s *Session) ownCredentials(method string) *credentials {
	target := s.Appliance.Target()
	target.LoginMethod = cmp.Or(method, target.LoginMethod)
	login := s.ownLogin()
	login.Method = target.LoginMethod
	return &credentials{login: login, target: target, password: s.Appliance.Password()}
}

// credentials reads the files of a login and asks for what it lacks, as at the first login.
func (s *Session) credentials(sc *script, login Login, password Source) (*credentials, error) {
	c := s.ownCredentials(login.Method)
	if login.Certificate != "" && login.Certificate == s.Profile.ClientCert && login.Key == s.Profile.ClientKey {
		return c, nil
	}
	c.login = Login{User: login.User, Certificate: login.Certificate, Key: login.Key, Method: c.login.Method}
	c.target.User = login.User
	c.target.Certificate = nil
	c.password = login.Password
	var err error
	if login.Certificate != "" {
		c.target.User = "" // The certificate says who it is.
		c.target.Certificate, err = sc.keyPair(login.Certificate, login.Key, login.Passphrase)
		return c, err
	}
	if c.password.Empty() {
		c.password, err = sc.readSecret(password)
	}
	if err == nil && c.password.Empty() {
		flag := ""
		if password.Variable != "" {
			flag = "Pass --check-password-file, or set " + password.Variable + "."
		}
		c.password, err = sc.askPassword(model.Printable(login.User), flag)
	}
	return c, err
}
