package probe

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

func TestAGoodLoginPassesEveryStepAndMatchesACLsWithoutCase(t *testing.T) {
	first, second := corp().start(t), corp().start(t)
	var snapshots []Report
	report := Check(t.Context(), ldapRequest(first, second), func(r Report) { snapshots = append(snapshots, r) })
	wantVerdict(t, report, Pass, "jsmith would log in, with write on AAA through auth-write.")
	var got, want []string
	for _, step := range report.Steps {
		got = append(got, step.Server+" "+step.Name)
	}
	for _, server := range []string{first, second} {
		for _, name := range []string{
			"Resolve", "Connect", "Bind", "User base DN", "Group base DN", "User", "Groups",
		} {
			want = append(want, server+" "+name)
		}
		if server == first {
			want = append(want, server+" Password")
		}
	}
	if !slices.Equal(got, want) || !report.WritesAAA {
		t.Errorf("got %+v", report)
	}
	s := snapshots[0]
	if s.Status != Running || len(s.Steps) != 1 || s.Steps[0].Status != Running {
		t.Errorf("the first snapshot became %+v", s)
	}
}

func TestMembershipRules(t *testing.T) {
	for _, c := range []struct{ name, schema, groups, rule string }{
		{"AD primary group, checks off", `"ad"`, "by-sid", "primaryGroupID"},
		{"AD members", `"ad", "membership_check": {"enabled": true}`, "Auth-Write by-sid", "member list"},
		{"AD nested in a loop", `"ad", "membership_check": {"enabled": true, "nested_groups": true}`,
			"Auth-Write by-sid loop-a loop-b", "through loop-a"},
		{"AD nested but off", `"ad", "membership_check": {"enabled": false, "nested_groups": true}`, "by-sid", ""},
		{"AD memberOf", `"ad", "memberof_check": {"enabled": true, "memberof_user_attribute": "memberOf"}`,
			"Auth-Write backlink by-sid", "memberOf"},
		{"POSIX checks off", `"posix"`, "", ""},
		{"POSIX primary group", `"posix", "membership_check": {"enabled": true, "member_uid_attribute": null}`,
			"by-gid", "gidNumber"},
		{"POSIX members", `"posix", "membership_check": {"enabled": true, "member_uid_attribute": "memberUid"}`,
			"Auth-Write by-gid", "memberUid"},
		{"POSIX memberOf", `"posix", "memberof_check": {"enabled": true, "memberof_user_attribute": "memberOf",
			"memberof_group_objectclass": "groupOfNames"}`, "backlink", "memberOf"},
		{"DN in groups",
			`"posix", "user_dn_in_groups": [{"object_class": "groupOfUniqueNames", "attribute": "uniqueMember"}]`,
			"unique", "uniqueMember"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := ldapRequest(corp().start(t))
			r.set("backend.schema", document(`{"selection": `+c.schema+`}`))
			report := Check(t.Context(), r, nil)
			looked, err := Lookup(t.Context(), r.Network, r.Settings, r.User, &r.Password)
			if err != nil || strings.Join(looked, " ") != c.groups ||
				!slices.Equal(directory.NamesOf(report.Groups), looked) {
				t.Errorf("Lookup: %v, %v; Check: %+v", looked, err, report)
			}
			wantWords(t, fmt.Sprint(report.Groups), c.rule)
		})
	}
}

func TestOneServer(t *testing.T) {
	many := func(d *fakeDirectory) {
		for i := range 25 {
			d.addGroup(fmt.Sprint("A", i), "group", record{"member": {jsmithDN}})
		}
	}
	for _, c := range []struct {
		name          string
		arrange       func(*Request, *fakeDirectory)
		step          string
		status        Status
		says, verdict string
	}{
		{"mistyped base", func(r *Request, _ *fakeDirectory) {
			r.set("backend.user_base_dn", model.Text("DC=crop,DC=example"))
		}, "User base DN", Failure, "Use " + suffix + " as the user base DN", "would not log in"},
		{"mistyped group base",
			func(r *Request, _ *fakeDirectory) { r.set("backend.group_base_dn", model.Text("ou=x,"+suffix)) },
			"Group base DN", Failure, "The server has", "would not log in"},
		{"referrals", func(_ *Request, d *fakeDirectory) { d.referral = "ldap://localhost:1/dc=zones" },
			"User", Warning, "not followed: ldap://localhost:1/dc=zones", "write on AAA"},
		{"primary group is the admin group", func(r *Request, _ *fakeDirectory) { r.ACLs[0].Group = "by-sid" },
			"Groups", Pass, "by-sid", "through by-sid"},
		{"principal name", func(r *Request, _ *fakeDirectory) { r.User = "jsmith@corp.example" }, "User", Pass,
			jsmithDN, "would log in"},
		{"wildcard in the name", func(r *Request, _ *fakeDirectory) { r.User = "*)(cn=*" }, "User", Failure, "No user",
			"would not log in"},
		{"two matches", func(_ *Request, d *fakeDirectory) { d.entries["cn=twin,"+peopleDN] = d.entries[jsmithDN] },
			"User", Failure, "cn=twin", "more than one"},
		{"short pages", func(_ *Request, d *fakeDirectory) {
			many(d)
			d.pageSize = 4
		}, "Groups", Pass, "18 more", "write on AAA"},
		{"long pages refused", func(_ *Request, d *fakeDirectory) {
			many(d)
			d.pageLimit, d.pageSize = 5, 1
		}, "Groups", Pass, "18 more", "write on AAA"},
		{"size limit", func(_ *Request, d *fakeDirectory) {
			many(d)
			d.sizeLimit = 3
		}, "Groups", Warning, "size limit", "no privileges"},
		{"no password", func(r *Request, _ *fakeDirectory) { r.Password = model.Secret{} }, "Groups", Pass, "",
			"password was not tried"},
		{"no user", func(r *Request, _ *fakeDirectory) { r.User = "" }, "Group base DN", Pass, "", "No user was tried"},
		{"no ACLs", func(r *Request, _ *fakeDirectory) { r.ACLs = nil }, "Password", Pass, "",
			"member of Auth-Write, by-sid"},
		{"anonymous", func(r *Request, _ *fakeDirectory) {
			r.set("backend.bind_dn", model.Null())
			r.set("backend.bind_password", model.Null())
		}, "Bind", Pass, "anonymous", "would log in"},
		{"escape codes", func(_ *Request, d *fakeDirectory) {
			d.addGroup("\x1b[2J", "group", record{"member": {jsmithDN}})
		}, "Groups", Pass, "[2J", "would log in"},
		{"echoed password", func(_ *Request, d *fakeDirectory) {
			d.onBind = func(_, password string) (int, string) { return 80, "bad " + password }
		}, "Bind", Failure, "result 80", "would not log in"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d, r := corp(), ldapRequest()
			c.arrange(&r, d)
			server := d.start(t)
			r.set("backend.servers", serverList("host", []string{server}))
			report := Check(t.Context(), r, nil)
			wantStep(t, report, server, c.step, c.status, c.says)
			wantVerdict(t, report, c.status, c.verdict)
			all := fmt.Sprint(report)
			if strings.Contains(all, "pw-") || strings.Contains(all, "\x1b") {
				t.Errorf("unsafe to print: %q", all)
			}
		})
	}
}

func TestEveryServerIsReportedWhenOneDemandsEncryption(t *testing.T) {
	strict := corp()
	strict.onBind = func(string, string) (int, string) { return 8, "" }
	first, second := corp().start(t), strict.start(t)
	report := Check(t.Context(), ldapRequest(first, second), nil)
	wantStep(t, report, first, "Password", Pass)
	wantStep(t, report, second, "Bind", Failure, "result 8", "TLS or STARTTLS")
	wantVerdict(t, report, Failure, "would log in", "fails on "+second)
}

func TestActiveDirectorySaysWhyAndWhoseBindFailed(t *testing.T) {
	for code, cause := range map[string]string{
		"52e": "wrong name or password", "532": "expired", "533": "disabled", "773": "must change", "775": "locked",
	} {
		for _, c := range []struct{ dn, step, whose string }{
			{serviceDN, "Bind", "service account"},
			{jsmithDN, "Password", "user jsmith"},
		} {
			d := corp()
			d.onBind = func(name, _ string) (int, string) {
				if name != c.dn {
					return 0, ""
				}
				const preamble = "80090308: LdapErr: DSID-0C09044E, comment: AcceptSecurityContext error"
				return 49, preamble + ", data " + code + ", v4563\x00"
			}
			server := d.start(t)
			report := Check(t.Context(), ldapRequest(server), nil)
			wantStep(t, report, server, c.step, Failure, cause, c.whose)
			if report.SecretRefused != (c.dn == serviceDN) || report.WritesAAA {
				t.Errorf("got %+v", report)
			}
		}
	}
}

func TestAWrongPasswordIsTriedOnceInAll(t *testing.T) {
	for dn, step := range map[string]string{serviceDN: "Bind", jsmithDN: "Password"} {
		d := corp()
		first, second := d.start(t), d.start(t)
		r := ldapRequest(first, second)
		r.Password = model.NewSecret("wrong")
		if dn == serviceDN {
			r.set("backend.bind_password", secret("wrong"))
		}
		report := Check(t.Context(), r, nil)
		wantStep(t, report, first, step, Failure)
		wantStep(t, report, second, step, Warning, "Not tried", "lock")
		_, err := Lookup(t.Context(), r.Network, r.Settings, r.User, &r.Password)
		tries := slices.DeleteFunc(d.bindsSeen(), func(name string) bool { return name != dn })
		if len(tries) != 2 || err == nil {
			t.Errorf("a check and a lookup made the tries %q, with %v", tries, err)
		}
	}
}

func TestAnEmptyOrStoredPasswordIsNeverSent(t *testing.T) {
	d := corp()
	server := d.start(t)
	r := ldapRequest(server)
	if _, err := Lookup(t.Context(), r.Network, r.Settings, r.User, &model.Secret{}); err == nil {
		t.Error("an empty password logs in")
	}
	for _, password := range []model.Value{
		secret(""), model.Null(), model.Reference(model.PasswordsCollection, "key"),
	} {
		r.set("backend.bind_password", password)
		report := Check(t.Context(), r, nil)
		wantStep(t, report, server, "Bind", Warning, "Not tried")
		wantVerdict(t, report, Warning, "not known whether jsmith would log in")
	}
	binds := d.bindsSeen()
	if !slices.Equal(binds, []string{serviceDN}) {
		t.Errorf("binds: %q", binds)
	}
}

func TestTheFirstServerThatAnswersDecides(t *testing.T) {
	empty := corp()
	delete(empty.entries, jsmithDN)
	dead, good := listen(t, func(net.Conn) {}), corp().start(t)
	for first, logsIn := range map[string]bool{dead: true, empty.start(t): false} {
		r := ldapRequest(first, good)
		_, err := Lookup(t.Context(), r.Network, r.Settings, r.User, nil)
		report := Check(t.Context(), r, nil)
		if (err == nil) != logsIn || report.WritesAAA != logsIn || report.Status != Failure {
			t.Errorf("Lookup: %v; Check: %+v", err, report)
		}
	}
}

func TestCancellingEndsAWaitOnEveryServer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	arrived := make(chan struct{})
	stall := func(conn net.Conn) {
		_, _ = conn.Read(make([]byte, 1))
		arrived <- struct{}{}
		_, _ = io.Copy(io.Discard, conn)
	}
	go func() { <-arrived; <-arrived; cancel() }()
	first, second := listen(t, stall), listen(t, stall)
	r := ldapRequest(first, second)
	r.Timeout = forever
	r.set("backend.encryption.selection", model.Text("starttls"))
	report := Check(ctx, r, nil)
	wantStep(t, report, second, "STARTTLS", Warning, "cancelled")
	wantVerdict(t, report, Failure, "cancelled")
	if _, err := Lookup(ctx, r.Network, r.Settings, r.User, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("Lookup: %v", err)
	}
}

func TestSRVTargetsAreTriedByPriority(t *testing.T) {
	const name = "_ldap._tcp.corp.example:389"
	port := netip.MustParseAddrPort(corp().start(t)).Port()
	r := ldapRequest(name)
	r.Resolver = fakeDNS{map[string][]string{"dc2.corp.example": {"127.0.0.1"}}, []*net.SRV{
		{Target: "dc1.corp.example.", Port: 389, Priority: 5}, {Target: "dc2.corp.example.", Port: port},
	}}
	report := Check(t.Context(), r, nil)
	wantStep(t, report, name, "Resolve", Pass, "dc2.corp.example, dc1.corp.example")
	wantStep(t, report, "dc1.corp.example:389", "Resolve", Failure, "no such host")
	wantVerdict(t, report, Failure, "would log in")

	r.Resolver = fakeDNS{}
	wantStep(t, Check(t.Context(), r, nil), name, "Resolve", Failure, "no records")
}

func TestAPanicOnAServersGoroutineReachesTheCaller(t *testing.T) {
	r := ldapRequest("dc1.corp.example:389")
	r.Resolver = panickingDNS{}
	defer func() { wantWords(t, fmt.Sprint(recover()), "planted", "panickingDNS.LookupHost") }()
	Check(t.Context(), r, nil)
}

type panickingDNS struct{ fakeDNS }

func (panickingDNS) LookupHost(context.Context, string) ([]string, error) { panic("planted") }
