package workflow

import (
	"cmp"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
)

// missesChange returns why a login would not pass through the change, or "" if it would.
func missesChange(plan model.Plan, login Login) string {
	if login.Certificate != "" {
		return ""
	}
	return plan.ProvesNothing(login.User)
}

// suggestion is whoever was named or last tried, as the likeliest to confirm, or else whoever committed.
func (c *Confirmation) suggestion() Login {
	review := c.commit.review
	named := c.commit.guard.named
	login := named
	if !login.named() {
		login = review.Test.Login
	}
	if !login.named() {
		login = review.session.ownLogin()
	}
	login.Method = cmp.Or(named.Method, review.session.Profile.LoginMethod)
	return login
}

// ownConfirmer is the login of whoever commits, with the password that they will have afterwards.
func (s *Session) ownConfirmer(r Review, method string) *credentials {
	own := s.ownCredentials(method)
	login := model.LoginOf(r.Draft.Document(model.SettingsResource))
	localPassword := own.target.User == model.Admin ||
		login.Method == "passwd" && !login.Directory ||
		login.Method == "" && cmp.Or(own.target.LoginMethod, "local") == "local"
	changed := appliance.NewPassword(r.Plan.Writes, own.target.User)
	if localPassword && !changed.Empty() {
		own.password = changed
	}
	return own
}
