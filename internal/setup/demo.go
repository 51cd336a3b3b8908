package setup

import "cmp"

// Demo is what a newcomer has to type in a demo.
type Demo struct {
	ADServer, ADAccount     string
	LDAPServer, LDAPAccount string
	AccountPassword         string
	User, LocalUser         string
	Password                string
	RADIUS, Certificate     string
}

// Hints returns the sentence for each step that needs a value.
func (d Demo) Hints() map[string]string {
	return map[string]string{
		inAD + stepServer:    "type " + d.ADServer,
		inLDAP + stepServer:  "type " + d.LDAPServer,
		inAD + stepAccount:   "use " + d.ADAccount + " with the password " + d.AccountPassword,
		inLDAP + stepAccount: "use " + d.LDAPAccount + " with the password " + d.AccountPassword,
		stepUser:             "use " + d.User + " with the password " + d.Password,
		stepPerson:           "use " + d.LocalUser + " with the password " + d.Password + ", or a user that you added",
		stepRADIUS:           d.RADIUS,
		stepCertificates:     d.Certificate,
	}
}

func (g Guide) demoHint(stepID string) string {
	return cmp.Or(g.Hints[g.accountsIn()+stepID], g.Hints[stepID])
}
