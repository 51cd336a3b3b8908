package audit

import (
	"crypto/x509"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// example is what a rule has to say of some facts. says is a part of its cause, fix or place.
type example struct {
	want     Outcome
	says     string
	facts    Facts
	baseline string
}

func is(want Outcome, says string, f Facts, changes ...change) example {
	return example{want: want, says: says, facts: f.with(changes...)}
}

func (e example) under(baseline string) example {
	e.baseline = baseline
	return e
}

func examples() map[string][]example {
	all := outageExamples()
	for _, more := range []map[string][]example{accessExamples(), settingExamples()} {
		for id, list := range more {
			all[id] = list
		}
	}
	return all
}

func outageExamples() map[string][]example {
	summary := parse(`{"subject": "CN=Root"}`)
	mutual := func(identity model.Value) change {
		return set(mutualField, parse(`{"enabled": true}`).With(model.Path{"x509_identity"}, identity))
	}
	stored := func(f *Facts) { f.Identities = map[string][]*x509.Certificate{"i1": {certificate("SPS", 5)}} }
	plain := setJSON("backend.encryption", `{"selection": "disabled"}`)
	anonymous := set("backend.bind_dn", model.Null())
	srv := set("backend.servers", servers("host", "_ldap._tcp.example.com"))
	oneTarget := seen(func(d *Directory) { d.Servers = d.Servers[:1] })
	noDNS := seen(func(d *Directory) { d.SRVUnknown = true })
	down := seen(func(d *Directory) { d.Servers[0] = Server{Address: "a.example.com:636", Failure: "It is silent."} })
	ending := seen(func(d *Directory) { d.Servers[1].Certificates[0] = certificate("b", 1) })
	passwordEnds := func(end End) change { return seen(func(d *Directory) { d.Account.PasswordEnds = end }) }
	accountEnded := seen(func(d *Directory) { d.Account.AccountEnds.At = inDays(-2) })
	return map[string][]example{
		"certificate-expiry": {
			is(Pass, "ends in 31 days", onLDAP(), set(caField, pemOf(certificate("Root", 31)))),
			is(Fail, "aaa/settings "+caField, onLDAP(), set(caField, pemOf(certificate("Root", 30)))),
			is(Fail, "ends in 12 days, on 2027-01-05", onLDAP(), set(caField, pemOf(certificate("Root", 12)))),
			is(Fail, "ended 3 days ago", onLDAP(),
				set(caField, pemOf(certificate("New", 900), certificate("Old", -3)))),
			is(Pass, "900 days", onLDAP(), set(caField, pemOf(certificate("Root", 900), certificate("Root", -3)))),
			is(Unknown, "whole CA certificate", onLDAP(), set(caField, summary)),
			is(Fail, "x509_identity", onLDAP(), set(caField, summary), mutual(reference("x509/i1")), stored),
			is(Unknown, "client certificate could not be read", onLDAP(), mutual(reference("x509/i1"))),
			is(Fail, "client certificate", onLDAP(),
				mutual(model.Identity(model.CertificatePEM(certificate("SPS", 5)), model.NewSecret("key")))),
			is(Pass, "Staff", onX509()),
			is(Fail, "method.trusted_ca", onX509(),
				setIn(caList, "authorities.0.certificate", pemOf(certificate("S", 2)))),
			is(Unknown, "every CA", onX509(), setIn(caList, "authorities.0.certificate", summary)),
			is(Unknown, "Policies", onX509(), untrack(caList)),
			is(Unknown, "in the file", fileOf(onX509(), settings)),
			is(Pass, "Root", onObjects()),
			is(Unknown, "Policies", onObjects(), setIn(method, "y", reference(caList))),
			is(Unknown, "could not be read", onObjects(), setIn(method, "y", reference("stores/a"))),
			is(Unknown, "stores/a", onObjects(), setIn(method, "y", reference("stores/a")),
				setIn("stores/a", "z", summary)),
			is(Fail, "stores/a z", onObjects(), setIn(method, "y", reference("stores/a")),
				setIn("stores/a", "z", pemOf(certificate("S", 2)))),
			is(NotApplicable, "No login depends", onLocal()),
		},
		"server-certificate-expiry": {
			is(Pass, "b.example.com:636 presents, ends in 100 days", onLDAP(), refused),
			is(Fail, "ends in 1 day,", onLDAP(), ending, down),
			is(Fail, "backend.servers.1.host", onLDAP(), ending),
			is(Unknown, "It is silent.", onLDAP(), down),
			is(Unknown, "SRV", onLDAP(), noDNS),
			is(Unknown, "--people", onLDAP(), notRead),
			is(NotApplicable, "not encrypted", onLDAP(), plain),
		},
		"bind-password-expiry": {
			is(Pass, "Neither", onLDAP()),
			is(Pass, "in 31 days", onLDAP(), passwordEnds(End{Known: true, At: inDays(31)})),
			is(Fail, "backend.bind_password", onLDAP(), passwordEnds(End{Known: true, At: inDays(30)})),
			is(Fail, "ended 2 days ago", onLDAP(), passwordEnds(End{}), accountEnded),
			is(Unknown, "does not show", onLDAP(), passwordEnds(End{})),
			is(Unknown, "refused the bind", onLDAP(), refused),
			is(NotApplicable, "anonymously", onLDAP(), anonymous),
		},
		"redundant-servers": {
			is(Pass, "2 servers", onLDAP(), notRead),
			is(Fail, "backend.servers", onLDAP(), set("backend.servers", servers("host", "a.example", "A.example."))),
			is(Pass, "2 servers", onLDAP(), srv, readAgain),
			is(Fail, "only one", onLDAP(), srv, readAgain, oneTarget),
			is(Unknown, "could not be looked up", onLDAP(), srv, readAgain, oneTarget, noDNS),
			is(Unknown, "--people", onLDAP(), srv),
			is(Pass, "RADIUS", onRADIUS()),
			is(Fail, "method.servers", onRADIUS(), set("method.servers", servers("address", "a.example.com"))),
			is(Pass, "corp", onObjects()),
			is(Unknown, "used by Staff", onObjects(), setIn(method, "y", reference("passwords/p2"))),
			is(NotApplicable, "No login depends", onLocal()),
		},
		"admin-fallback": {
			is(Pass, "can still log in", onX509()),
			is(Fail, "method.admin_fallback", onX509(), set("method.admin_fallback", model.Bool(false)),
				edit(func(d model.Draft) model.Draft { return d.Track(settings, d.Document(settings)) })),
			is(Unknown, "this firmware", onObjects()),
			is(NotApplicable, "certificates", onLocal()),
		},
		"unconfirmed-commit": {
			is(Pass, "No commit", onLocal()),
			is(Fail, "number 4 and number 7", onLocal(), func(f *Facts) { f.Unsettled = []int{4, 7} }),
			is(Unknown, "could not be read", onLocal(), func(f *Facts) { f.HistoryKnown = false }),
		},
	}
}

func accessExamples() map[string][]example {
	remove := func(resource string) change {
		return edit(func(d model.Draft) model.Draft { return d.RemoveAccount(resource) })
	}
	missing := seen(func(d *Directory) { d.People.Missing = []string{"a", "b", "c", "d", "e"} })
	twice := seen(func(d *Directory) { d.People.Twice = []string{"search"} })
	ad := set("backend.schema.selection", model.Text("ad"))
	ago := func(days int) change { return erin(directory.Enabled, inDays(-days)) }
	state := func(s directory.State) change { return erin(s, inDays(-500)) }
	noAccounts := edit(func(d model.Draft) model.Draft { return model.Draft{}.Track(settings, d.Document(settings)) })
	return map[string][]example{
		"named-administrator": {
			is(Pass, "dana", onLocal()),
			is(Fail, "group auth-write", onLocal(), remove(dana)),
			is(Fail, "Nobody but admin", onLocal(), remove(writers)),
			is(Unknown, "local users", onLocal(), noAccounts),
			is(Unknown, "ACLs", onLocal(), noACLs),
			is(Pass, "erin", onLDAP(), cutShort),
			is(Fail, "Nobody but admin", onLDAP(), state(directory.Disabled)),
			is(Unknown, "size limit", onLDAP(), state(directory.Disabled), cutShort),
			is(Unknown, "state of erin", onLDAP(), state(directory.UnknownState)),
			is(Pass, "dana", onObjects(), notRead),
			is(Unknown, "--people", onObjects(), notRead, remove(dana)),
		},
		"unclaimed-group": {
			is(Pass, "local database", onLocal()),
			is(Fail, "group:search", onLocal(), remove(readers)),
			is(Pass, "directory", onLDAP(), remove(readers)),
			is(Fail, "a, b, c and 2 others", onLDAP(), missing, cutShort),
			is(Unknown, "not read in full", onLDAP(), cutShort),
			is(Unknown, "refused the bind", onLDAP(), refused),
		},
		"duplicate-group": {
			is(Pass, "No two", onLocal()),
			is(Fail, "auth-write", onLocal(), setIn(readers, "name", model.Text("auth-write"))),
			is(Pass, "No two", onLDAP()),
			is(Fail, "group:search", onLDAP(), twice),
			is(Unknown, "not read in full", onLDAP(), cutShort),
		},
		"disabled-member": {
			is(Pass, "No disabled", onLocal(), remove(dana)),
			is(Fail, writers, onLocal(), untrack(dana)),
			is(Pass, "No disabled", onLDAP(), state(directory.Locked)),
			is(Fail, "person:erin", onLDAP(), state(directory.Disabled), cutShort),
			is(Fail, "erin (expired)", onLDAP(), state(directory.Expired)),
			is(Fail, "erin (missing)", onObjects(), state(directory.Missing)),
			is(Unknown, "state of erin", onLDAP(), state(directory.UnknownState)),
			is(Unknown, "not read in full", onLDAP(), cutShort),
		},
		"dormant-account": {
			is(Pass, "90 days", onLDAP(), ago(89)),
			is(Fail, "erin (last seen 90 days ago)", onLDAP(), ago(90), cutShort),
			is(Pass, "35 days", onLDAP(), ago(34)).under(disa),
			is(Fail, "person:erin", onLDAP(), ago(35)).under(disa),
			is(Unknown, "14 days behind", onLDAP(), ad, readAgain, ago(103)),
			is(Fail, "104 days ago", onLDAP(), ad, readAgain, ago(104)),
			is(Pass, "Everyone", onLDAP(), state(directory.Disabled)),
			is(Unknown, "no last login of erin", onLDAP(), erin(directory.Enabled, time.Time{})),
			is(Unknown, "not read in full", onLDAP(), cutShort),
			is(Unknown, "dana", onLocal()),
			is(NotApplicable, "but admin", onLocal(), remove(dana)),
		},
		"bind-account-access": {
			is(Pass, "cn=sps", onLDAP()),
			is(Fail, "group:search", onLDAP(), seen(func(d *Directory) { d.Account.ACLGroups = []string{"search"} })),
			is(Unknown, "groups", onLDAP(), seen(func(d *Directory) { d.Account.GroupsKnown = false })),
			is(Unknown, "ACLs", onLDAP(), noACLs),
			is(NotApplicable, "No login uses", onLocal()),
		},
	}
}

func settingExamples() map[string][]example {
	plain := setJSON("backend.encryption", `{"selection": "disabled"}`)
	unchecked := parse(`{"enabled": false}`)
	otherTLS := setIn(server, "encryption", parse(`{"selection": "other"}`))
	expiry := func(days string) change { return setJSON("backend.expiration_days", days) }
	return map[string][]example{
		"ldap-encrypted": {
			is(Pass, "is encrypted", onLDAP(), set("backend.encryption.selection", model.Text("starttls"))),
			is(Fail, "Choose TLS or STARTTLS.", onLDAP(), plain),
			is(Pass, "corp", onObjects()),
			is(Fail, spare+" encryption.selection", onObjects(), setIn(method, "x", reference(spare))),
			is(Fail, "not encrypted", fileOf(onObjects(), spare)),
			is(Pass, "corp", fileOf(onObjects(), server)),
			is(Unknown, "in the file", fileOf(onObjects(), method)),
			is(Unknown, "could not be read", onObjects(), untrack(server)),
			is(Unknown, "this firmware", onObjects(), otherTLS),
			is(Unknown, "cannot tell", onLDAP(), set("backend.encryption.selection", model.Text("other"))),
			is(NotApplicable, "No login uses", onLocal()),
		},
		"ldap-certificate-checked": {
			is(Pass, "is checked", onLDAP()),
			is(Fail, "poses as the server", onLDAP(), set("backend.encryption.server_certificate_check", unchecked)),
			is(Fail, "corp", onObjects(), setIn(server, "encryption.server_certificate_check", unchecked)),
			is(Unknown, "this firmware", onObjects(), otherTLS),
			is(NotApplicable, "not encrypted", onLDAP(), plain),
		},
		"password-strength": {
			is(Pass, "strong", onLocal()),
			is(Fail, "backend.minimum_password_strength", onLocal(),
				setJSON("backend.minimum_password_strength", `"good"`)),
			is(Unknown, "this firmware", onObjects()),
			is(NotApplicable, "directory", onLDAP()),
			is(NotApplicable, "RADIUS", onRADIUS()),
		},
		"password-dictionary": {
			is(Pass, "are tested", onLocal()),
			is(Fail, "not tested", onLocal(), setJSON("backend.cracklib_enabled", "false")),
			is(Unknown, "cannot tell", onLocal(), set("backend.cracklib_enabled", model.Value{})),
			is(NotApplicable, "passwords", onX509()),
		},
		"password-history": {
			is(Pass, "4 earlier", onLocal()).under(pci),
			is(Fail, "4 or more", onLocal(), setJSON("backend.remember_previous_passwords", "3")).under(pci),
			is(Unknown, "cannot tell", onLocal(), setJSON("backend.remember_previous_passwords", `"x"`)).under(pci),
			is(NotApplicable, "Only the baseline pci", onLocal()).under(disa),
		},
		"password-expiry": {
			is(Pass, "90 days", onLocal(), expiry("90")).under(pci),
			is(Fail, "1 and 90 days", onLocal(), expiry("91")).under(pci),
			is(Fail, "never", onLocal(), expiry("0")).under(pci),
			is(Pass, "never", onLocal(), expiry("0")).under(nist),
			is(Fail, "to 0", onLocal()).under(nist),
			is(Pass, "60 days", onLocal()).under(disa),
			is(Fail, "1 and 60 days", onLocal(), expiry("61")).under(disa),
			is(Unknown, "cannot tell", onLocal(), expiry("-1")).under(nist),
			is(NotApplicable, "pci, nist and disa", onLocal()),
		},
		"password-length": {
			is(Unknown, "12 characters", onLocal()).under(pci),
			is(Unknown, "15 characters", onLocal()).under(nist),
			is(NotApplicable, "directory", onLDAP()).under(disa),
		},
		"second-factor": {
			is(Fail, "method.selection", onLDAP()).under(pci),
			is(Unknown, "RADIUS", onRADIUS()).under(nist),
			is(Unknown, "PIN", onX509()).under(disa),
			is(NotApplicable, "Only the baselines", onLocal()),
		},
		"revocation": {
			is(Pass, "Each trusted CA", onX509()),
			is(Fail, "Staff", onX509(), setIn(caList, "authorities.0.crl", model.Null())),
			is(Unknown, "cannot tell", onX509(), setIn(caList, "authorities.0.crl", model.Value{})),
			is(Unknown, "Policies", onX509(), untrack(caList)),
			is(NotApplicable, "certificates", onLDAP()),
		},
		"idle-timeout": {
			is(Pass, "10 minutes", onLocal()).under(pci),
			is(Fail, "5 minutes or less", onLocal()).under(disa),
			is(Pass, "5 minutes", onLocal(), setIn(webInterfaceResource, "timeout", model.Number("5"))).under(disa),
			is(Unknown, "management/webinterface", onLocal(),
				func(f *Facts) { f.WebInterface = model.Value{} }).under(pci),
			is(NotApplicable, "pci and disa", onLocal()).under(nist),
		},
		"commit-message": {
			is(Pass, "must come", onLocal()),
			is(Fail, "aaa/settings require_commitlog", onLocal(), setJSON("require_commitlog", "false")),
			is(Fail, accountingResource, onObjects(),
				setIn(accountingResource, "require_commitlog", model.Bool(false))),
			is(Unknown, accountingResource, onObjects()),
		},
	}
}

func resultOf(t *testing.T, id string, f Facts, baseline string) Result {
	t.Helper()
	results := Judge(f, Options{Baseline: baseline, WarnDays: DefaultWarnDays})
	i := slices.IndexFunc(results, func(r Result) bool { return r.ID == id })
	if i < 0 {
		t.Fatalf("no result for %s", id)
	}
	return results[i]
}

func TestRules(t *testing.T) {
	for id, list := range examples() {
		for _, e := range list {
			t.Run(id+"/"+string(e.want), func(t *testing.T) {
				r := resultOf(t, id, e.facts, e.baseline)
				text := strings.Join([]string{
					r.Cause, r.Fix, r.Resource, r.Path.String(), "person:" + r.Person, "group:" + r.Group,
				}, " ")
				if r.Outcome != e.want || !strings.Contains(text, e.says) {
					t.Errorf("got %s: %s\nwant %s with %q", r.Outcome, text, e.want, e.says)
				}
				checkWording(t, r)
				t.Log(text)
			})
		}
	}
}

func checkWording(t *testing.T, r Result) {
	t.Helper()
	needsFix := r.Outcome == Fail || r.Outcome == Unknown
	if r.Title == "" || !strings.HasSuffix(r.Cause, ".") || needsFix != strings.HasSuffix(r.Fix, ".") {
		t.Errorf("a title or a whole sentence is missing: %+v", r)
	}
	if r.NeedsDirectory != strings.Contains(r.Fix, "--people") {
		t.Errorf("NeedsDirectory and the fix disagree: %+v", r)
	}
}

func TestEveryRuleHasAnExampleOfEachOutcome(t *testing.T) {
	impossible := map[string][]Outcome{
		"password-length":     {Pass, Fail},
		"second-factor":       {Pass},
		"unconfirmed-commit":  {NotApplicable},
		"named-administrator": {NotApplicable},
		"unclaimed-group":     {NotApplicable},
		"duplicate-group":     {NotApplicable},
		"disabled-member":     {NotApplicable},
		"commit-message":      {NotApplicable},
	}
	all := examples()
	for _, id := range IDs() {
		for _, outcome := range []Outcome{Pass, Fail, Unknown, NotApplicable} {
			has := slices.ContainsFunc(all[id], func(e example) bool { return e.want == outcome })
			if has == slices.Contains(impossible[id], outcome) {
				t.Errorf("%s: has an example of %q: %t", id, outcome, has)
			}
		}
	}
}
