package model

import (
	"strings"
	"testing"
	"time"
)

func TestAWeakNewPasswordGetsAWarning(t *testing.T) {
	tests := []struct {
		strength, password string
		weak               bool
	}{
		{"strong", "abc", true},
		{"good", "abc", true},
		{"disabled", "abc", false},
		{"good", "onlyletters", true},
		{"good", "letters42", false},
		{"strong", "letters42andmore", true},
		{"strong", "Aa1-Aa1-Aa1-Aa1-Aa1-Aa1-", true},
		{"strong", "Tr4in-yard-9", false},
		{"strong", "averylongphraseofplainwords", false},
		{"strong", UnknownPassword().Reveal(), false},
	}
	for _, test := range tests {
		settings := Object().With(methodSelection, Text("passwd")).With(backendSelection, Text("local")).
			With(passwordStrength, Text(test.strength))
		admin := Object().With(Path{nameKey}, Text(Admin)).With(Path{passwordKey}, Text("key"))
		draft := Draft{}.Track(SettingsResource, settings).Track(UsersCollection+"/1", admin)
		draft, user := draft.AddUser("jo", NewSecret(test.password), time.Time{})
		findings := draft.Findings(user, Situation{})
		if (len(findings) > 0) != test.weak {
			t.Errorf("%q under %s: %v", test.password, test.strength, findings)
		}
		for _, f := range findings {
			if f.Severity != Warning || strings.Contains(f.Cause+f.Fix, test.password) {
				t.Errorf("%q under %s blocks, or is repeated: %v", test.password, test.strength, f)
			}
		}
	}
}
