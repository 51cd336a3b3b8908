package audit

import (
	"strconv"

	"github.com/spsauth/spsauth/model"
)

// passwordRule judges one of the appliance's own rules for passwords, where those apply. judge reports
// false for a value that it does not know.
func (s *subject) passwordRule(key, question string, judge func(model.Value) (Result, bool)) Result {
	if why, ok := s.keepsPasswords(question); !ok {
		return why
	}
	r, ok := judge(s.settings.Get("backend", key))
	if !ok {
		r = s.fieldUnknown(question)
	}
	return r.at(model.SettingsResource, "backend", key)
}

// keepsPasswords reports whether people log in with passwords that the appliance keeps, or else the verdict.
func (s *subject) keepsPasswords(question string) (why Result, ok bool) {
	switch {
	case s.login.Method == byRADIUS:
		return notApplicable("The RADIUS server decides the rules for passwords."), false
	case s.login.Method == byCertificate:
		return notApplicable("People do not log in with passwords."), false
	case s.login.Directory:
		return notApplicable("The directory decides the rules for passwords."), false
	case s.login.Method != byPassword || len(s.partial) > 0:
		return s.fieldUnknown(question), false
	}
	return Result{}, true
}

func passwordStrength(s *subject, _ demand) Result {
	const fix = "Set the password strength to Strong."
	return s.passwordRule("minimum_password_strength", "how strong a password must be",
		func(v model.Value) (Result, bool) {
			switch v.Text() {
			case "strong":
				return passed("New passwords must be strong."), true
			case "good":
				return failed("New passwords only have to be good, not strong.", fix), true
			case "disabled":
				return failed("A new password is accepted however weak it is.", fix), true
			}
			return Result{}, false
		})
}

func passwordDictionary(s *subject, _ demand) Result {
	return s.passwordRule("cracklib_enabled", "whether passwords are tested against a dictionary",
		func(v model.Value) (Result, bool) {
			if v.True() {
				return passed("New passwords are tested against a dictionary."), true
			}
			return failed("New passwords are not tested against a dictionary.", "Turn the dictionary check on."),
				v.Kind() == model.KindBool
		})
}

func passwordHistory(s *subject, asked demand) Result {
	return s.passwordRule("remember_previous_passwords", "how many passwords are remembered",
		func(v model.Value) (Result, bool) {
			n, ok := wholeNumber(v)
			cause := "The appliance refuses " + count(n, "earlier password") + "."
			if n == 0 {
				cause = "Any earlier password can be used again."
			}
			if n < asked.limit {
				return failed(cause, "Set the password history to "+strconv.Itoa(asked.limit)+" or more."), ok
			}
			return passed(cause), ok
		})
}

// passwordExpiry takes a limit of 0 to mean that passwords must not expire.
func passwordExpiry(s *subject, asked demand) Result {
	return s.passwordRule("expiration_days", "when passwords expire", func(v model.Value) (Result, bool) {
		days, ok := wholeNumber(v)
		cause := "Passwords expire after " + count(days, "day") + "."
		if days == 0 {
			cause = "Passwords never expire."
		}
		switch {
		case asked.limit == 0 && days > 0:
			return failed(cause, "Set the expiry to 0: this baseline forbids forced changes at fixed times."), ok
		case asked.limit > 0 && (days == 0 || days > asked.limit):
			return failed(cause, "Set the expiry to between 1 and "+count(asked.limit, "day")+"."), ok
		}
		return passed(cause), ok
	})
}

func passwordLength(s *subject, asked demand) Result {
	if why, ok := s.keepsPasswords("how long a password must be"); !ok {
		return why
	}
	return unknown("spsauth knows no setting for a password's length, and the strength Strong proves no length.",
		"Make sure in another way that passwords have at least "+count(asked.limit, "character")+".")
}
