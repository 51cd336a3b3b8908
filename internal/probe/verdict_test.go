package probe

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

func localRequest(method string) Request {
	r := ldapRequest()
	r.Settings = document(`{"method": ` + method + `, "backend": {"selection": "local"}}`)
	r.Accounts = &model.Accounts{
		Users: []model.Account{
			{Name: "jsmith", Links: []int{0}}, {Name: "viewer", Links: []int{1}}, {Name: "other-case", Links: []int{2}},
			{Name: "deleted", Links: []int{0}, Action: model.Removed},
		},
		Groups: []model.Account{{Name: "auth-write"}, {Name: "auth-view"}, {Name: "Auth-Write"}},
	}
	return r
}

func TestLocalUsers(t *testing.T) {
	for _, c := range []struct {
		user, verdict string
		status        Status
	}{
		{"jsmith", "through auth-write. The password was not tried", Pass},
		{"viewer", "read on AAA, but without write on AAA", Warning},
		{"other-case", "would log in with no privileges.", Warning},
		{"deleted", "would not log in: there is no local user", Failure},
		{"admin", "every privilege", Pass},
		{"", "name no server", Pass},
	} {
		r := localRequest(`{"selection": "passwd"}`)
		r.User = c.user
		wantVerdict(t, Check(t.Context(), r, nil), c.status, c.verdict)
	}
	r := localRequest(`{"selection": "passwd"}`)
	r.Accounts.Groups[0].Action = model.Removed
	wantVerdict(t, Check(t.Context(), r, nil), Warning, "no privileges")
	r.Accounts = nil
	wantVerdict(t, Check(t.Context(), r, nil), Warning, "if there is such a local user")
}

func TestAdminProvesNothingAboutTheDirectory(t *testing.T) {
	d := corp()
	d.entries[jsmithDN]["sAMAccountName"] = []string{"admin"}
	r := ldapRequest(d.start(t))
	r.User = "admin"
	wantVerdict(t, Check(t.Context(), r, nil), Warning, "admin would log in", "proves nothing")
	binds := d.bindsSeen()
	if len(binds) != 1 {
		t.Errorf("binds: %q", binds)
	}
}

func TestCertificateLogin(t *testing.T) {
	root := issued{}.authority("Root")
	ca := root.authority("Issuing CA")
	for _, c := range []struct {
		name          string
		arrange       func(*Request)
		step          string
		status        Status
		says, verdict string
	}{
		{"good", func(*Request) {}, "Name", Pass, "jsmith", "jsmith would log in, with write on AAA"},
		{"no intermediate", func(r *Request) { r.Certificate = r.Certificate[:1] }, "Trusted CA", Failure, "Issuing CA",
			"would not log in"},
		{"no root", func(r *Request) { r.CAList = caList(ca) }, "Trusted CA", Failure, "issued by Root",
			"root is missing"},
		{"unreadable CA", func(r *Request) { r.CAList = model.Value{} }, "Trusted CA", Warning, "Not tried",
			"not checked against"},
		{"expired", func(r *Request) { r.Now = time.Now().AddDate(2, 0, 0) }, "Validity", Failure, "expired",
			"would not log in"},
		{"missing field", func(r *Request) { r.set("method.dn", model.Text("UID")) }, "Name", Failure,
			"commonName (jsmith)", "no UID"},
		{"no certificate", func(r *Request) { r.Certificate, r.User = nil, "jsmith" }, "Certificate", Warning,
			"Not tried", "No certificate was tried"},
		{"no fallback", func(r *Request) { r.set("method.admin_fallback", model.Bool(false)) }, "Admin fallback",
			Warning, "lock-out risk", "would log in"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := localRequest(`{"selection": "x509", "admin_fallback": true}`)
			r.User, r.CAList = "", caList(root)
			r.Certificate = []*x509.Certificate{ca.issue(named("jsmith")).Certificate, ca.Certificate}
			c.arrange(&r)
			report := Check(t.Context(), r, nil)
			wantStep(t, report, "", c.step, c.status, c.says)
			wantVerdict(t, report, c.status, c.verdict)
		})
	}
}

func TestTheDirectorysCAHasNoSayAboutAUsersCertificate(t *testing.T) {
	trusted := issued{}.authority("Staff CA")
	other := issued{}.authority("Directory CA")
	for _, directoryCAs := range [][]*x509.Certificate{nil, {other.Certificate}, {trusted.Certificate}} {
		r := localRequest(`{"selection": "x509", "admin_fallback": true}`)
		r.CAList = caList(trusted)
		r.DirectoryCAs = directoryCAs

		r.Certificate = []*x509.Certificate{trusted.issue(named("jsmith")).Certificate}
		wantVerdict(t, Check(t.Context(), r, nil), Pass, "jsmith would log in")

		r.Certificate = []*x509.Certificate{other.issue(named("jsmith")).Certificate}
		wantVerdict(t, Check(t.Context(), r, nil), Failure, "does not chain to the trusted CA")

		r.CAList = model.Value{}
		wantVerdict(t, Check(t.Context(), r, nil), Warning, "not checked against the trusted CA")
	}
}

func TestAdminsPasswordNeedsTheFallback(t *testing.T) {
	r := localRequest(`{"selection": "x509", "admin_fallback": true}`)
	r.User = "admin"
	wantVerdict(t, Check(t.Context(), r, nil), Warning, "admin would log in with the local password")
	r.set("method.admin_fallback", model.Bool(false))
	wantVerdict(t, Check(t.Context(), r, nil), Failure, "admin would not log in")
}

func TestNameIn(t *testing.T) {
	const alternatives = "\x30\x28" + "\x81\x06m@corp" +
		"\xa0\x1e\x06\x0a\x2b\x06\x01\x04\x01\x82\x37\x14\x02\x03\xa0\x10\x0c\x0eu@corp.example"
	template := named("J Smith")
	userID := asn1.ObjectIdentifier{0, 9, 2342, 19200300, 100, 1, 1}
	template.Subject.ExtraNames = []pkix.AttributeTypeAndValue{{Type: userID, Value: "js"}}
	template.ExtraExtensions = []pkix.Extension{{Id: asn1.ObjectIdentifier{2, 5, 29, 17}, Value: []byte(alternatives)}}
	certificate := issued{}.issue(template).Certificate
	for field, want := range map[string]string{
		`"username_attribute": "commonName"`: "J Smith", `"dn": "CN"`: "J Smith",
		`"username_attribute": "userid"`: "js", `"dn": "UID"`: "js",
		`"username_attribute": "emailAddress"`: "m@corp", `"username_attribute": "userPrincipalName"`: "u@corp.example",
		`"dn": "other"`: "",
	} {
		got := NameIn(document(`{"method": {`+field+`}}`), certificate)
		if got != want {
			t.Errorf("%s gives %q, want %q", field, got, want)
		}
	}
}
