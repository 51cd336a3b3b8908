package probe

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

func TestEachReasonForARefusedBindIsToldApart(t *testing.T) {
	const ad = "80090308: LdapErr: DSID-0C09044E, comment: AcceptSecurityContext error, data %s, v4563"
	for _, c := range []struct {
		result      int
		words, says string
	}{
		{49, fmt.Sprintf(ad, "52f"), "Protected Users"},
		{49, fmt.Sprintf(ad, "568"), "too many groups"},
		{49, fmt.Sprintf(ad, "569"), "right to log on"},
		{49, fmt.Sprintf(ad, "abc"), "does not know (result 49, data abc)"},
		{53, "Account inactivated. Contact system administrator.", "account is disabled"},
		{19, "Exceed password retry limit. Please try later.", "account is locked"},
		{53, "unwilling to perform simple authentication", "takes no simple bind"},
		{49, "NDS error: login lockout (-197)", "account is locked"},
	} {
		d := corp()
		d.onBind = func(name, _ string) (int, string) {
			if name == jsmithDN {
				return c.result, c.words
			}
			return 0, ""
		}
		address := d.start(t)
		wantStep(t, Check(t.Context(), ldapRequest(address), nil), address, stepPassword, Failure, c.says)
	}
}

func TestEncryptionIsNotAdvisedWhereItIsOn(t *testing.T) {
	ca, d := issued{}.authority("Corp CA"), corp()
	d.tls = ca.issue(named(serverHost, serverHost)).serving()
	d.onBind = func(string, string) (int, string) { return 13, "stronger confidentiality required" }
	report := Check(t.Context(), tlsRequest(byName(d.start(t)), "ssl", ca), nil)
	wantJudgement(t, report, unfit, "demands encryption", "This connection is encrypted")
}

func TestAnEntryIsJudgedWithoutAPassword(t *testing.T) {
	for _, c := range []struct {
		schema string
		marks  record
		status Status
		says   string
	}{
		{"ad", record{"userAccountControl": {"512"}, "accountExpires": {"9223372036854775807"}}, Pass, "would log in"},
		{"ad", record{"userAccountControl": {"514"}}, Failure, "account is disabled"},
		{"ad", record{"userAccountControl": {"66048"}, "pwdLastSet": {"0"}}, Pass, "would log in"},
		{"ad", record{"userAccountControl": {"4096"}}, Warning, "a computer"},
		{"ad", record{"objectClass": {"top", "group"}}, Failure, "no person"},
		{"ad", record{}, Pass, "state could not be read"},
		{"posix", record{"nsAccountLock": {"TRUE"}}, Failure, "account is disabled"},
		{"posix", record{"krbPrincipalExpiration": {"20200101000000Z"}}, Failure, "account has expired"},
		{"posix", record{"pwdAccountLockedTime": {"20200101000000Z"}}, Warning, "may still be"},
		{"posix", record{"shadowExpire": {"1"}}, Warning, "shadowExpire"},
	} {
		d := corp()
		maps.Copy(d.entries[jsmithDN], c.marks)
		r := ldapRequest(d.start(t))
		r.Password = model.Secret{}
		r.set("backend.schema.selection", model.Text(c.schema))
		r.set("backend.schema.membership_check.member_uid_attribute", model.Text("memberUid"))
		wantVerdict(t, Check(t.Context(), r, nil), c.status, c.says)
	}
}

func TestABindThatAwaitsApprovalGetsLongerThanASearch(t *testing.T) {
	for _, approved := range []bool{true, false} {
		d := corp()
		const answerTime = 200 * time.Millisecond
		d.onBind = func(name, _ string) (int, string) {
			switch {
			case name == jsmithDN && approved:
				time.Sleep(5 * answerTime) // A search is given four.
			case name == jsmithDN:
				<-t.Context().Done()
			}
			return 0, ""
		}
		address := d.start(t)
		r := ldapRequest(address)
		r.Timeout = answerTime
		report := Check(t.Context(), r, nil)
		if approved {
			wantStep(t, report, address, stepPassword, Pass)
		} else {
			wantStep(t, report, address, stepPassword, Failure, "held the bind", "push")
		}
	}
}

func TestADynamicGroupExistsAndIsExplained(t *testing.T) {
	d := corp()
	d.addGroup("auth-view", "groupOfURLs", record{})
	address := d.start(t)
	r := ldapRequest(address)
	found, err := FindGroups(t.Context(), r.Network, r.Settings, []string{"auth-view", "unique"})
	if err != nil || len(found.Names) != 2 || !slices.Equal(found.Dynamic, []string{"auth-view"}) {
		t.Errorf("found %+v, %v", found, err)
	}
	r.ACLs = r.ACLs[1:]
	wantStep(t, Check(t.Context(), r, nil), address, GroupsStep, Warning, "groupOfURLs: auth-view")
}

func TestTheCaveatSpeaksOnlyOfWhatApplies(t *testing.T) {
	caveat := Check(t.Context(), ldapRequest(corp().start(t)), nil).Caveat
	if !strings.Contains(caveat, "network path") || strings.Contains(caveat, "RADIUS") {
		t.Errorf("the caveat of an LDAP test is %q", caveat)
	}
}
