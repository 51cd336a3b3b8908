package audit

import (
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// activeDirectoryLag is how many days lastLogonTimestamp can be behind the last login.
const activeDirectoryLag = 14

func dormantAccount(s *subject, asked demand) Result {
	return worst(s.eachSource(judges{
		local: func(local localPeople) Result {
			names := local.members(func(group model.Holder) bool { return len(group.Grants) > 0 })
			if len(names) == 0 {
				return notApplicable("No local user but admin has access.")
			}
			return unknown("The local database does not show the last login of "+some(names)+".",
				"Look it up in the appliance's logs.")
		},
		directory: func(r roll) Result { return s.dormantIn(r, asked.limit) },
	}))
}

// dormantIn leaves out those who cannot log in, whom disabled-member names.
func (s *subject) dormantIn(r roll, limit int) Result {
	lag := 0
	if r.fields.Get("schema", "selection").Text() == "ad" {
		lag = activeDirectoryLag
	}
	var dormant, perhaps, unrecorded []people.Person
	for _, p := range inState(r.members, directory.Enabled, directory.Locked, directory.UnknownState) {
		days := daysBetween(p.LastLogin, s.Now)
		switch {
		case p.LastLogin.IsZero():
			unrecorded = append(unrecorded, p)
		case days >= limit+lag:
			dormant = append(dormant, p)
		case days >= limit:
			perhaps = append(perhaps, p)
		}
	}
	period := count(limit, "day")
	switch {
	case len(dormant) > 0:
		return failed(capital(r.name)+" has no login in the last "+period+" by "+s.lastLogins(dormant)+".",
			"Ask whether they still need access. If not, take them out of the groups that give it.").
			ofPerson(dormant[0])
	case len(perhaps) > 0:
		return unknown("Active Directory shows no login in the last "+period+" by "+s.lastLogins(perhaps)+
			", but its record can be "+strconv.Itoa(lag)+" days behind.",
			"Ask them, or run the audit again in "+count(lag, "day")+".").ofPerson(perhaps[0])
	case len(unrecorded) > 0:
		return unknown(capital(r.name)+" shows no last login of "+some(namesOf(unrecorded))+
			". They may never have logged in.",
			"Have the directory record logins, and read it with an account that may see them.").ofPerson(unrecorded[0])
	}
	return r.ifWhole(passed("Everyone with access has logged in to " + r.name + " in the last " + period + "."))
}

// lastLogins sorts people by their last login, the earliest first, and names them with it.
func (s *subject) lastLogins(all []people.Person) string {
	slices.SortStableFunc(all, func(a, b people.Person) int { return a.LastLogin.Compare(b.LastLogin) })
	names := make([]string, len(all))
	for i, p := range all {
		names[i] = p.Name + " (last seen " + count(daysBetween(p.LastLogin, s.Now), "day") + " ago)"
	}
	return some(names)
}
