package audit

import (
	"slices"

	"github.com/spsauth/spsauth/model"
)

// eachServiceAccount judges the account of each directory that has one, once that has been contacted.
func (s *subject) eachServiceAccount(judge func(l ldap, name string, d Directory) Result) Result {
	return worst(s.eachDirectory(func(l ldap) Result {
		name := l.fields.Get("bind_dn")
		switch name.Kind() {
		case model.KindNull:
			return notApplicable(capital(l.name) + " is read anonymously, without a service account.")
		case model.KindText:
		default:
			return s.fieldUnknown("which account reads " + l.name)
		}
		d, why, ok := s.contacted(l)
		if !ok {
			return why
		}
		return judge(l, name.Text(), d)
	}))
}

// accountUnseen is the verdict on something that the directory did not tell about the service account.
func accountUnseen(l ldap, d Directory, what string) Result {
	const need = "Read the directory with an account that may see this, or ask its administrators."
	switch {
	case d.Failure != "":
		return readFailed(l, d)
	case !d.Account.Found:
		return unknown("The service account's entry was not found in "+l.name+".", need).missingEnd(true)
	}
	return unknown(capital(l.name)+" does not show "+what+".", need)
}

func bindPasswordExpiry(s *subject, _ demand) Result {
	return s.eachServiceAccount(func(l ldap, name string, d Directory) Result {
		var endings []ending
		var unseen []Result
		add := func(end End, what, question string, ifSoon Result) {
			switch {
			case !end.Known:
				unseen = append(unseen, accountUnseen(l, d, question))
			case !end.At.IsZero():
				endings = append(endings, ending{what: what, at: end.At, ifSoon: ifSoon})
			}
		}
		const fix = "Switch to a second service account. Or set a new password in the directory and commit it " +
			"here at once, as logins fail in between."
		add(d.Account.PasswordEnds, "The password of "+name, "when the service account's password ends",
			l.at(failed("", fix), "bind_password"))
		add(d.Account.AccountEnds, "The service account "+name, "when the service account ends",
			l.at(failed("", "Extend the account in the directory, or change to another one."), "bind_dn"))
		if len(endings) == 0 {
			return worst(append(unseen, passed("Neither "+name+" nor its password has an end date.")))
		}
		return worst(slices.Concat(s.judgeEndings(endings), unseen))
	})
}

func bindAccountAccess(s *subject, _ demand) Result {
	return s.eachServiceAccount(func(l ldap, name string, d Directory) Result {
		groups := d.Account.ACLGroups
		switch {
		case len(groups) > 0:
			r := failed("The service account "+name+" has privileges on the appliance, through "+some(groups)+".",
				"Take it out of every group that the ACLs name. It only has to read the directory.")
			r.Group = groups[0]
			return r
		case s.ACLs == nil:
			return s.aclsUnread()
		case !d.Account.GroupsKnown:
			return accountUnseen(l, d, "all of the service account's groups")
		}
		return passed("The service account " + name + " has no privilege on the appliance.")
	})
}
