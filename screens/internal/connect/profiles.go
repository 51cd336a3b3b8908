package connect

import (
	"cmp"
	"context"
	"time"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/sps"
)

func (p *page) readProfiles() {
	var err error
	if p.profiles, _, err = p.needs.Env.Store.Profiles(); err != nil {
		p.prompt.Fail(err)
	}
}

func (p *page) fill(profile store.Profile, password model.Secret) {
	p.base = profile
	p.commandPassword = model.Secret{}
	p.prompt.SetText(labelProfile, profile.Name)
	p.prompt.SetText(labelAddress, profile.URL)
	p.credentials.Fill(workflow.Login{
		User:        profile.User,
		Password:    password,
		Certificate: profile.ClientCert,
		Key:         profile.ClientKey,
		Method:      profile.LoginMethod,
	}, false)
}

func (p *page) fillFromProfile(name string) {
	var profile store.Profile
	for _, saved := range p.profiles {
		if saved.Name == name {
			profile = saved
		}
	}
	profile.ReadOnly = profile.ReadOnly || p.needs.Profile.ReadOnly

	// This reads on the update loop, so a file that never ends, such as a pipe, must not hold it for long.
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	password, err := p.needs.Env.ProfilePassword(ctx, profile)
	p.prompt.Failure = ""
	if err != nil {
		p.prompt.Fail(err)
	}
	p.fill(profile, password)
	p.profilePassword = password
}

// namesNothing reports whether the flags leave open where to connect and as whom.
func namesNothing(p store.Profile) bool {
	return cmp.Or(p.URL, p.User, p.ClientCert, p.CAFile, p.Fingerprint, p.LoginMethod) == ""
}

// startOn fills the form from a profile that the user did not name, so it waits for Enter.
func (p *page) startOn(profile store.Profile) {
	p.fillFromProfile(profile.Name)
	if profile.User == "" && profile.ClientCert == "" {
		p.credentials.FocusAccount()
	} else {
		p.prompt.FocusLast()
	}
}

// dropProfilePassword empties the password's row, unless the user typed what is in it.
func (p *page) dropProfilePassword() {
	if !p.profilePassword.Empty() && p.prompt.Secret(labelPassword).Reveal() == p.profilePassword.Reveal() {
		p.prompt.SetSecret(labelPassword, model.Secret{})
	}
	p.profilePassword = model.Secret{}
}

// profile returns the connection as the form has it, or complains of its address. A saved profile's
// name, trust and password do not follow the form to another address.
func (p *page) profile() (store.Profile, bool) {
	origin, err := sps.ParseAddress(p.prompt.Text(labelAddress))
	if err != nil {
		p.prompt.Reject(labelAddress, workflow.Sentences(err))
		return store.Profile{}, false
	}
	profile := p.base
	if profile.Name != "" && !workflow.SameOrigin(profile.URL, origin) {
		profile = store.Profile{ReadOnly: profile.ReadOnly}
	}
	profile.URL = origin

	login := p.credentials.Login()
	sameCertificate := login.Certificate != "" && login.Certificate == profile.ClientCert
	if !sameCertificate && login.User != profile.User {
		profile.User = login.User
		profile.PasswordFile, profile.PasswordEnv = "", ""
	}
	if !p.commandApplies() {
		profile.PasswordCommand = ""
	}
	profile.ClientCert, profile.ClientKey = login.Certificate, login.Key
	profile.LoginMethod = login.Method
	return profile, true
}

func (p *page) saveProfile() {
	if profile, ok := p.profile(); ok {
		widget.AskProfile(p.needs.Shell, p.needs.Env, profile, func(saved store.Profile) {
			p.readProfiles()
			p.fill(saved, p.credentials.Login().Password)
		})
	}
}
