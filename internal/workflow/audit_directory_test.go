package workflow_test

import (
	"context"
	"io"
	"net"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"
	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// auditFacts are the live settings with edits, and one ACL row.
func (f *fixture) auditFacts(edits ...edit) (*workflow.Session, audit.Facts) {
	f.Helper()
	session, c := f.open(model.Admin)
	acls := []model.ACL{{Group: "auth-write", Objects: []string{"/special/auth"}, Permission: "write"}}
	return session, audit.Facts{Draft: edited(c, edits...).Draft, ACLs: acls}
}

func (f *fixture) withBindPassword(password string) workflow.AuditPeopleRequest {
	files := workflow.SecretFiles{"backend.bind_password": f.file([]byte(password))}
	return workflow.AuditPeopleRequest{PeopleRequest: workflow.PeopleRequest{SecretFiles: files}, RecordRefusals: true}
}

// newProcess is the environment of another run, with the same state folder.
func (f *fixture) newProcess() *workflow.Env {
	return &workflow.Env{Store: f.env.Store, Network: f.env.Network, Getenv: f.env.Getenv}
}

// audited reads the directory in a process of its own, as for a file without an appliance.
func (f *fixture) audited(facts audit.Facts, r workflow.AuditPeopleRequest) (audit.Directory, error) {
	f.Helper()
	seen, err := must(f, f.newProcess().PrepareAuditLookup(nil, facts, r)).Run(f.Context(), nil)
	return seen[resource], err
}

func bindName(name string) edit { return edit{"backend.bind_dn", model.Text(name)} }

func withoutEncryption() edit {
	return edit{"backend.encryption", model.Value{}.With(model.Path{"selection"}, model.Text("disabled"))}
}

// serversAt takes ports on loopback, or else names.
func (f *fixture) serversAt(places ...string) edit {
	_, c := f.open(model.Admin)
	template := c.Draft.Document(resource).Get("backend", "servers").Items()[0]
	var list []model.Value
	for _, place := range places {
		server := template.With(model.Path{"host", "value"}, model.Text(place))
		if _, err := strconv.Atoi(place); err == nil {
			server = template.With(model.Path{"port"}, model.Number(place))
		}
		list = append(list, server)
	}
	return edit{"backend.servers", model.List(list...)}
}

// bindCounter returns the port of an unencrypted server that counts binds, and passes all on to another port.
// If that is 0 it hangs up on each bind.
func (f *fixture) bindCounter(binds *atomic.Int32, to int) string {
	listener, err := net.Listen("tcp", servers.IP+":0")
	f.check(err)
	f.Cleanup(func() { listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go countBinds(client, binds, to)
		}
	}()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

func countBinds(client net.Conn, binds *atomic.Int32, to int) {
	defer client.Close()
	var server net.Conn
	if to != 0 {
		var err error
		if server, err = net.Dial("tcp", net.JoinHostPort(servers.IP, strconv.Itoa(to))); err != nil {
			return
		}
		defer server.Close()
		go func() { _, _ = io.Copy(client, server) }()
	}
	for {
		request, err := ber.ReadPacket(client)
		if err != nil {
			return
		}
		if request.Children[1].Tag == ldap.ApplicationBindRequest {
			binds.Add(1)
		}
		if server == nil {
			return
		}
		_, _ = server.Write(request.Bytes())
	}
}

func daysLeft(end audit.End) int { return int(time.Until(end.At).Round(24*time.Hour).Hours() / 24) }

func TestTheAuditFindsTheServiceAccountByEachKindOfName(t *testing.T) {
	f := start(t, withServers("ad"))
	const dn = "CN=svc-sps,OU=Services,DC=example,DC=com"
	for _, name := range []string{"svc-sps@example.com", `EXAMPLE\svc-sps`, dn} {
		_, facts := f.auditFacts(bindName(name))
		seen, err := f.audited(facts, f.withBindPassword(bindPassword))
		f.check(err)
		want(f, name+": days of the password", daysLeft(seen.Account.PasswordEnds), 12)
		want(f, name+": end of the account", seen.Account.AccountEnds, audit.End{Known: true})
		want(f, name+": has no access", seen.Account.GroupsKnown && len(seen.Account.ACLGroups) == 0, true)
		want(f, "read under the draft", seen.ReadUnder.Equal(facts.Draft.Document(resource)), true)
		want(f, "has people", len(seen.People.People) > 2, true)
		want(f, "has a certificate", len(seen.Servers[0].Certificates) > 0, true)
	}
}

func TestTheAuditReadsThePasswordPolicyOfTheServiceAccount(t *testing.T) {
	f := start(t, withServers("posix"))
	_, facts := f.auditFacts()
	r := f.withBindPassword(bindPassword)
	// Whoever reads the directory, the facts are those of the settings' account.
	asViewer := workflow.AuditPeopleRequest{PeopleRequest: workflow.PeopleRequest{
		BindAs:       "uid=viewer,ou=People,dc=example,dc=com",
		BindPassword: workflow.Source{File: f.file([]byte(servers.Password))},
		AcceptRisk:   true, // The scenario has no encryption.
	}}
	for _, r := range []workflow.AuditPeopleRequest{r, asViewer} {
		seen, err := f.audited(facts, r)
		f.check(err)
		want(f, "days of the password", daysLeft(seen.Account.PasswordEnds), 265)
		want(f, "end of the account", seen.Account.AccountEnds, audit.End{Known: true})
	}
}

func TestTheAuditSeesAServiceAccountThatCouldLogIn(t *testing.T) {
	f := start(t, withServers("ad"))
	_, facts := f.auditFacts(bindName("jsmith@example.com"))
	seen, err := f.audited(facts, f.withBindPassword(servers.Password))
	f.check(err)
	want(f, "groups", strings.Join(seen.Account.ACLGroups, " "), "auth-write")
	want(f, "an end is known", seen.Account.PasswordEnds.Known || seen.Account.AccountEnds.Known, false)

	facts.ACLs = nil
	seen, err = f.audited(facts, f.withBindPassword(servers.Password))
	f.check(err)
	want(f, "access is known without ACLs", seen.Account.GroupsKnown || seen.People != nil, false)
}

func TestAnAuditWithoutADirectoryAsksNothing(t *testing.T) {
	f := start(t, sim.Options{})
	session, facts := f.auditFacts()
	seen, err := must(f, f.env.PrepareAuditLookup(session, facts, workflow.AuditPeopleRequest{})).Run(f.Context(), nil)
	f.check(err)
	want(f, "directories", len(seen), 0)
}

func TestTheAuditReadsTheServersThatLoginMethodsReferTo(t *testing.T) {
	f := start(t, withServers("v8"))
	session, _ := f.open(model.Admin)
	facts, err := session.AuditFacts(f.Context())
	f.check(err)
	used := model.LDAPServersCollection + "/" + f.server.Keys(model.LDAPServersCollection)[0]
	const spare = model.LDAPServersCollection + "/spare"
	facts.Draft = facts.Draft.Replace(spare, facts.Draft.Document(used))
	var r workflow.AuditPeopleRequest
	r.DirectoryCA = f.file(f.server.CAPEM())
	r.AcceptRisk = true // Live lacks the spare server.
	for named, wanted := range map[string]string{"": used, spare: spare} {
		r.Resource = named
		lookup := must(f, f.env.PrepareAuditLookup(session, facts, r), "Bind password", bindPassword)
		seen, err := lookup.Run(f.Context(), nil)
		f.check(err)
		want(f, "directories", len(seen), 1)
		want(f, wanted+" was read", seen[wanted].Account.Found, true)
	}
	r.Resource = model.LDAPServersCollection + "/typo"
	_, err = run(f, f.env.PrepareAuditLookup(session, facts, r))
	f.wantError(err, "is not an LDAP server")
}

// srvRecords has one SRV name, whose targets are ports on loopback.
type srvRecords []int

func (srvRecords) LookupHost(context.Context, string) ([]string, error) {
	return []string{servers.IP}, nil
}

func (r srvRecords) LookupSRV(_ context.Context, _, _, name string) (cname string, found []*net.SRV, err error) {
	if name != "_ldap._tcp.example.com" {
		return "", nil, &net.DNSError{Err: "no such host"}
	}
	for _, port := range r {
		found = append(found, &net.SRV{Target: "dc.example.com.", Port: uint16(port)})
	}
	return "", found, nil
}

func TestTheAuditSeesCertificatesThatAreNotTrusted(t *testing.T) {
	f := start(t, withServers("ad"))
	demo := f.server.Demo()
	f.env.Network.Resolver = srvRecords{demo.AD.TLSPort, demo.POSIX.TLSPort}
	_, facts := f.auditFacts(
		edit{"backend.encryption.selection", model.Text("ssl")},
		f.serversAt("_ldap._tcp.gone.example.com", "_ldap._tcp.example.com"))
	seen, err := f.audited(facts, f.withBindPassword("never sent"))
	f.wantError(err, "The certificate is not for dc.example.com")
	f.wantIn(seen.Failure, "The certificate is not for dc.example.com")
	want(f, "an SRV name is unknown", seen.SRVUnknown, true)
	want(f, "servers", len(seen.Servers), 3)
	f.wantIn(seen.Servers[0].Failure, "cannot be resolved")
	for _, server := range seen.Servers[1:] {
		want(f, server.Address+" has a certificate", len(server.Certificates) > 0, true)
	}
}

func TestTheAuditKeepsLivesPasswordFromANewServer(t *testing.T) {
	f := start(t, withServers("posix"))
	const question = "a server that live does not have"
	moved := f.serversAt(strconv.Itoa(f.server.Demo().AD.Port))
	session, facts := f.auditFacts(moved)
	inEditor := workflow.AuditPeopleRequest{PeopleRequest: workflow.PeopleRequest{Remember: true}}
	for range 2 { // Saying no must not leave anything in the memory that spares the question.
		_, err := run(f, f.env.PrepareAuditLookup(session, facts, inEditor), question, leave)
		f.wantError(err, "it was not sent")
	}

	f.env.Attended = false
	typed := func(password string) audit.Facts {
		_, facts := f.auditFacts(moved, edit{"backend.bind_password", model.Password(model.NewSecret(password))})
		return facts
	}
	r := f.withBindPassword(bindPassword)
	for _, facts := range []audit.Facts{facts, typed(bindPassword), typed(sim.Password)} {
		_, err := run(f, f.env.PrepareAuditLookup(session, facts, r))
		f.wantError(err, "--accept-risk")
	}
	must(f, f.env.PrepareAuditLookup(session, typed("the file's own"), r))

	f.variables[workflow.PasswordVariable] = sim.Password
	_, err := run(f, f.env.PrepareAuditLookup(nil, typed(sim.Password), r))
	f.wantError(err, "--accept-risk")
	r.AcceptRisk = true
	must(f, f.env.PrepareAuditLookup(session, facts, r))
}
