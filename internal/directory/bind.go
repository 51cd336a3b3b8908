package directory

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

// String says who the account is, for a sentence.
func (a Account) String() string {
	if a.Anonymous {
		return "an anonymous client"
	}
	return "the service account " + a.Name
}

// Bind binds as the settings' account. It never sends an empty password with a name.
func (c *Conn) Bind() ([]Warning, error) {
	warnings, err := c.bindAccount()
	problem, _ := errors.AsType[*Problem](err)
	if problem == nil || !problem.Unanswered {
		c.report(err == nil, problem != nil && problem.Refused)
	}
	return warnings, err
}

func (c *Conn) bindAccount() ([]Warning, error) {
	account := c.settings.Account
	reply := bindReply{graceLogins: -1}
	switch {
	case account.Anonymous:
		reply.err = c.ldap.UnauthenticatedBind("")
	case account.Name == "":
		return nil, failed("The bind name is empty.", "Give the service account's name, or bind anonymously.")
	case account.Password.Empty():
		return nil, notTried("the bind password was not given, and without one the bind would be anonymous.",
			"Enter the bind password for this test.")
	default:
		reply = c.simpleBind(account.Name, account.Password)
		c.bindInDoubt = reply.err != nil && !isLDAPResult(reply.err)
	}
	if reply.err == nil && reply.mustChange {
		return nil, failed("The directory takes the password of "+account.String()+
			", but lets it do nothing until it has changed that password.",
			mustChangePassword.Fix).about(FieldBindPassword)
	}
	if reply.err == nil {
		c.toldAtBind = reply.passwordEnd(time.Now())
		return reply.warnings(), nil
	}
	problem := c.withOwnEncryption(reply.problem(account.String(), account.Password, nil))
	if problem.Unanswered && c.Encryption() != Unencrypted && hungUp(reply.err) {
		return nil, c.hangUpProblem()
	}
	if account.Anonymous && (problem.Refused || problem.Field == FieldBindName) {
		problem.Field = FieldBindMode
	}
	return nil, problem
}

// CheckPassword binds as a user, and waits for as long as a second factor may take. Call it last,
// because the connection is the user's afterwards. What the user's entry says against a login
// explains a refusal for which the server gives no reason.
func (c *Conn) CheckPassword(user User, password model.Secret, obstacles []Obstacle) ([]Warning, error) {
	if password.Empty() {
		return nil, failed("The password is empty.", "Give one.")
	}
	wait := c.network.ApprovalTimeout()
	c.ldap.SetTimeout(wait)
	reply := c.simpleBind(user.DN(), password)
	switch {
	case reply.err == nil:
		return reply.warnings(), nil
	case strings.Contains(reply.err.Error(), "timed out"):
		return nil, unanswered(
			fmt.Sprintf("The server answers searches, but held the bind of %s for more than %s.", user.name, wait),
			"If the login has to be approved by push, test again and approve it.")
	}
	problem := c.withOwnEncryption(reply.problem("the user "+user.name, password, obstacles))
	if !problem.Unanswered && problem.Field != FieldEncryption {
		problem.Field = "" // It is about the user, not the service account.
	}
	return nil, problem
}

// withOwnEncryption does not advise turning on the encryption that this connection already has.
func (c *Conn) withOwnEncryption(problem *Problem) *Problem {
	if problem.Field == FieldEncryption && c.Encryption() != Unencrypted {
		problem.Fix = "This connection is encrypted, so the server wants a stronger cipher or a SASL bind. " +
			"Have it allow a simple bind over TLS."
	}
	return problem
}

// bindReply is all that a server said about a simple bind.
type bindReply struct {
	err    error
	reason *Obstacle // from a password policy control

	mustChange  bool
	expiresIn   time.Duration // zero if the server gave no warning
	graceLogins int64         // that are left for an expired password; negative if it has not expired
}

// simpleBind asks for the server's reasons. A server that does not know the control ignores it.
func (c *Conn) simpleBind(name string, password model.Secret) bindReply {
	result, err := c.ldap.SimpleBind(&ldap.SimpleBindRequest{
		Username: name,
		Password: password.Reveal(),
		Controls: []ldap.Control{ldap.NewControlBeheraPasswordPolicy()},
	})
	reply := bindReply{err: err, graceLogins: -1}
	if result == nil {
		return reply
	}
	for _, control := range result.Controls {
		switch control := control.(type) {
		case *ldap.ControlBeheraPasswordPolicy:
			reply.readPolicy(control)
		case *ldap.ControlVChuPasswordMustChange:
			reply.mustChange = err == nil
			reply.reason = &passwordExpired
		case *ldap.ControlVChuPasswordWarning:
			reply.expiresIn = time.Duration(max(0, control.Expire)) * time.Second
		}
	}
	return reply
}

func (r *bindReply) readPolicy(control *ldap.ControlBeheraPasswordPolicy) {
	r.expiresIn = time.Duration(max(0, control.Expire)) * time.Second
	r.graceLogins = control.Grace
	switch control.Error {
	case ldap.BeheraPasswordExpired:
		r.reason = &passwordExpired
	case ldap.BeheraAccountLocked:
		r.reason = &accountLocked
	case ldap.BeheraChangeAfterReset:
		r.reason = &mustChangePassword
		r.mustChange = true
	}
}

// warnings are about a bind that succeeded.
func (r bindReply) warnings() []Warning {
	const day = 24 * time.Hour
	switch {
	case r.mustChange:
		return []Warning{{"But the password has to be changed, which SPS may not allow for.", mustChangePassword.Fix}}
	case r.graceLogins >= 0:
		detail := fmt.Sprintf("But the password has expired. Grace logins left after this one: %d.", r.graceLogins)
		return []Warning{{detail, passwordExpired.Fix}}
	case r.expiresIn > 0:
		detail := fmt.Sprintf("Whole days until the password expires: %d.", r.expiresIn/day)
		return []Warning{{detail, "Change it before then."}}
	}
	return nil
}
