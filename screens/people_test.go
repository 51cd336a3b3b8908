package screens

import (
	"fmt"
	"maps"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"
	"github.com/hashicorp/go-hclog"
	"github.com/jimlambrt/gldap"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
)

// reviewAccess opens the Access tab read-only, with the demo's directories running. It logs in as admin,
// since LDAP disables the other local users.
func reviewAccess(t testing.TB, scenario string) *user {
	t.Helper()
	server := simulate(t, sim.Options{Scenario: scenario, Servers: true})
	options := as(model.Admin, server)
	options.Start = "access"
	options.Profile.ReadOnly = true
	return launch(t, server, options)
}

func (u *user) lookUp() *user {
	u.Helper()
	return u.press("p enter").paste(servers.BindPassword).press("enter")
}

func (u *user) filter(text string) *user { return u.press("/ ctrl+u").write(text).press("enter") }

// exported saves the list under a name, and returns the file's text.
func (u *user) exported(name string) string {
	u.Helper()
	path := filepath.Join(u.TempDir(), name)
	u.press("e ctrl+u").paste(path).press("enter").sees("Saved")
	text, err := os.ReadFile(path)
	if err != nil {
		u.Fatal(err)
	}
	return string(text)
}

func (u *user) exportedReport() people.Report {
	u.Helper()
	report, err := people.ParseReport(u.exported("review.json"))
	if err != nil || report.About == nil {
		u.Fatalf("the export cannot be compared with: %v, %+v", err, report)
	}
	return report
}

// findsNoChangeSince reads what an export covers again, as acls --since does.
func (u *user) findsNoChangeSince(earlier people.Report) {
	u.Helper()
	request := workflow.AccessRequest{Filter: earlier.Scope().Filters, Lenient: true}
	if earlier.Scope().People {
		request.People = &workflow.PeopleRequest{}
	}
	var now workflow.AccessReport
	widget.Drive(u.sh, u.rooms.session.ReportAccess(request, nil), func(report workflow.AccessReport, err error) {
		if err != nil {
			u.Fatal(err)
		}
		now = report
	})
	u.resize(80, 24) // Any message lets the flow's work start.
	if request.People != nil {
		u.paste(servers.BindPassword).press("enter")
	}
	changes := now.Since(earlier, now.Access).Changes
	if len(now.Grants) == 0 || len(changes) > 0 {
		u.Fatalf("%d grants were read again, with the changes %+v", len(now.Grants), changes)
	}
}

func usersOf(report people.Report) string {
	var names []string
	for _, g := range report.Grants {
		names = append(names, g.User)
	}
	return strings.Join(slices.Compact(names), " ")
}

func nestGroups(settings map[string]any) {
	schema := settings["backend"].(map[string]any)["schema"].(map[string]any)
	schema["membership_check"].(map[string]any)["nested_groups"] = true
}

func TestPeopleAreOfferedOnlyWithADirectory(t *testing.T) {
	reviewAccess(t, "fresh").misses("look them up").press("p").misses("Look people up")
	reviewAccess(t, "ad").sees("p to look them up").press("tab tab").misses("jsmith")
}

func TestEveryViewHasThePeople(t *testing.T) {
	u := reviewAccess(t, "ad").meddle(nestGroups).press("ctrl+l").lookUp().sees("◉ By user", "as svc-sps@example.com")
	u.filter("rvale").sees("▲ rvale", "State enabled", "2 days ago", "Groups on-call > auth-write").misses("jsmith").
		press("tab").sees("◉ Matrix", "rvale [w]", "@auth-write w", "through on-call > auth-write").
		misses("@auth-view").
		press("tab").sees("◉ By group", "4 members", "rvale enabled, last login", "via on-call").
		misses("auth-view").
		press("tab").sees("◉ By privilege", "write auth-write", "rvale enabled").misses("SSH control")
	u.press("tab").filter("disabled").sees("mleft disabled", "Cannot log in").misses("▲")
	u.press("tab tab").filter("vnc-write").sees("vnc-write missing", "Whoever creates one gets these privileges").
		press("i").sees("users under ou=Staff", "ACL groups that were not found", "vnc-view, vnc-write")
}

func TestTheMatrixHasTheStockPrivilegesIn80Columns(t *testing.T) {
	u := asAuditor(t, sim.Options{}).press("shift+tab").misses("‹", "›").
		sees("AAA Change ICA Policies SOAP Search VNC search", "Basic HTTP Indexer RDP SSH Telnet bap").
		sees("r read w write")
	u.resize(140, 40).sees("Basic Settings", "auth-write write")
	more := []sim.ACL{{Group: "extra", Objects: []string{"/x/one", "/x/two"}, Permission: "read"}}
	asAuditor(t, sim.Options{ACLs: more}).press("shift+tab").sees("›").misses("two").
		press(strings.Repeat("right ", 20)).sees("‹", "two").misses("AAA", "›")
}

func TestAFailedLookupSaysWhyAndCanBeRepeatedAsOneself(t *testing.T) {
	u := reviewAccess(t, "ad").press("p enter").paste("not-the-secret").press("enter").
		sees("The directory could not be read", "password", "people are not listed").misses("not-the-secret")
	u.press("p right enter enter").sees("Enter your name").write("viewer@example.com").press("enter").
		sees("Password of viewer@example.com").paste(servers.Password).press("enter").
		sees("as viewer@example.com", "jsmith").misses("could not be read")
	u.press("p").sees("◉ Myself", "viewer@example.com").press("enter enter").
		misses("Password of").sees("as viewer@example.com")
	u.press("p enter ctrl+u").enters("jsmith@example.com").paste("wrong").press("enter").
		sees("could not be read", "people at")
}

func TestPeopleAreDroppedOnceTheirSettingsHaveChanged(t *testing.T) {
	u := reviewAccess(t, "ad").lookUp().press("ctrl+l").sees("people at", "jsmith")
	u.meddle(nestGroups).press("ctrl+l").sees("list of people was dropped", "p to look them up").misses("jsmith")

	u = rehearse(t, model.Admin, sim.Options{Scenario: "ad"}).press("esc 3").lookUp().
		press("1").choose("Nested groups", "On").press("esc 3").sees("jsmith")
	u.commit().committed(1).
		press("enter 3").sees("list of people was dropped").misses("jsmith")
}

func TestALetterThatStartsTwoAnswersGivesNeither(t *testing.T) {
	reviewAccess(t, "v8").press("p enter").sees("right next answer").press("c").sees("[ corp ]").
		press("right").sees("[ corp-tls ]")
}

func TestTheCAsPathCompletesAndAWrongOneIsAskedAgain(t *testing.T) {
	u := reviewAccess(t, "v8")
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "root-ca.pem"), u.server.Demo().DirectoryCAPEM, 0o600); err != nil {
		t.Fatal(err)
	}
	u.press("p enter right enter").sees("CA file").write(filepath.Join(folder, "x")).press("enter").sees("CA file", "✗")
	u.press("ctrl+u").write(filepath.Join(folder, "ro")).press("tab enter").misses("CA file").sees(asksForSecret)
}

func TestLaterFirmwareAsksWhichServerAndNamesItsMethods(t *testing.T) {
	u := reviewAccess(t, "v8").press("p enter").sees("whose people to list", "corp-tls").
		press("enter").paste(servers.BindPassword).press("enter").sees("Login methods: Directory.")
	u.filter("operator").sees("A local account").filter("jsmith").sees("write AAA")
	u.resize(140, 40).sees("The login methods that refer to it: Directory.")
	if got := u.exportedReport().About.Directory.Resource; got != model.LDAPServersCollection+"/server-1" {
		t.Fatalf("the export is of %q", got)
	}
	move := func(server map[string]any) { server["user_base_dn"] = "dc=example,dc=com" }
	if err := u.server.Change(model.LDAPServersCollection+"/server-1", move); err != nil {
		t.Fatal(err)
	}
	u.press("ctrl+l").sees("list of people was dropped")
}

func TestAnExportSaysWhatItCovers(t *testing.T) {
	u := reviewAccess(t, "ad")
	covers := func(want people.Filter, withPeople bool) people.Report {
		t.Helper()
		report := u.exportedReport()
		if report.About.Filters != want || report.About.People != withPeople {
			t.Fatalf("the export covers %+v, want %+v", *report.About, want)
		}
		if want.Text == "" {
			u.findsNoChangeSince(report)
		}
		return report
	}
	covers(people.Filter{}, false)
	u.filter("auth-view")
	covers(people.Filter{Group: "auth-view"}, false)
	u.filter("ssh")
	covers(people.Filter{Text: "ssh"}, false)
	u.press("esc tab tab")
	covers(people.Filter{Text: "local users"}, false)

	u.lookUp()
	all := covers(people.Filter{}, true)
	if all.About.Account != model.Admin || !strings.Contains(usersOf(all), "mleft") {
		t.Errorf("the whole list is %s, read by %s", usersOf(all), all.About.Account)
	}
	for _, c := range []struct {
		keys, filter string
		scope        people.Filter
		users        string
	}{
		{filter: "jsmith", scope: people.Filter{Member: "jsmith"}, users: "jsmith"},
		{filter: "auth-write", scope: people.Filter{Text: "auth-write"}, users: "jsmith mleft"},
		{keys: "tab tab", filter: "auth-", scope: people.Filter{Text: "auth-"}, users: "jsmith mleft viewer"},
		{filter: "auth-view", scope: people.Filter{Group: "auth-view"}, users: "viewer"},
		{keys: "tab", filter: "AAA", scope: people.Filter{Object: "/special/auth"}, users: "admin jsmith mleft viewer"},
	} {
		u.press(c.keys).filter(c.filter)
		if got := usersOf(covers(c.scope, true)); got != c.users {
			t.Errorf("/%s exports %q, want %q", c.filter, got, c.users)
		}
	}
	for _, name := range []string{"review.csv", "review.txt"} {
		text := u.exported(name)
		if !strings.Contains(text, "disabled") || !strings.Contains(text, "was read as svc-sps@example.com") {
			t.Errorf("%s:\n%s", name, text)
		}
	}
}

// oddDirectory is a POSIX directory with what the demo's lacks.
type oddDirectory struct {
	entries map[string]map[string][]string // by DN

	// onSearch gives each search its result code, and may hold it up.
	onSearch func(filter string) int
}

func newOddDirectory() *oddDirectory {
	return &oddDirectory{entries: map[string]map[string][]string{}, onSearch: func(string) int { return 0 }}
}

func (d *oddDirectory) addGroup(name, unit string, members ...string) {
	dn := "cn=" + name + "," + unit + servers.POSIXLayout().GroupBaseDN
	d.entries[dn] = map[string][]string{
		"objectClass": {"posixGroup"}, "cn": {name}, "memberUid": members, "gidNumber": {strconv.Itoa(len(d.entries))},
	}
}

func (d *oddDirectory) addUsers(names ...string) {
	for _, name := range names {
		cn := strconv.Itoa(len(d.entries))
		dn := "cn=" + cn + "," + servers.POSIXLayout().UserBaseDN
		d.entries[dn] = map[string][]string{"objectClass": {"posixAccount"}, "cn": {cn}, "uid": {name}}
	}
}

var nameTerm = regexp.MustCompile(`\((cn|uid)=[^()]*\)`)

// search knows only filters that ask for any of some names, perhaps within a class, and the one that
// finds out whether an attribute is hidden. None is.
func (d *oddDirectory) search(w *gldap.ResponseWriter, r *gldap.Request) {
	request, _ := r.GetSearchMessage()
	if strings.HasPrefix(request.Filter, "(|(") && strings.HasSuffix(request.Filter, "=*)))") {
		_ = w.Write(r.NewSearchResponseEntry(request.BaseDN))
		_ = w.Write(r.NewSearchDoneResponse(gldap.WithResponseCode(ldap.LDAPResultSuccess)))
		return
	}
	code := d.onSearch(request.Filter)
	asked := map[string]bool{}
	for _, term := range nameTerm.FindAllString(request.Filter, -1) {
		asked[term] = true
	}
	anyClass := !strings.Contains(request.Filter, "(objectClass=")
	for dn, attributes := range d.entries {
		if !anyClass && !strings.Contains(request.Filter, "(objectClass="+attributes["objectClass"][0]+")") {
			continue
		}
		for _, key := range []string{"cn", "uid"} {
			if len(attributes[key]) > 0 && asked["("+key+"="+ldap.EscapeFilter(attributes[key][0])+")"] {
				_ = w.Write(r.NewSearchResponseEntry(dn, gldap.WithAttributes(attributes)))
			}
		}
	}
	_ = w.Write(r.NewSearchDoneResponse(gldap.WithResponseCode(code)))
}

// addressLogger hears the address that gldap tells to nobody but its logger.
type addressLogger struct {
	hclog.Logger
	port chan int
}

func (l addressLogger) Info(_ string, args ...any) {
	for _, arg := range args {
		if address, ok := arg.(*net.TCPAddr); ok {
			l.port <- address.Port
		}
	}
}

// asAuditor starts the directory, and opens the Access tab on an appliance that uses it.
func (d *oddDirectory) asAuditor(t testing.TB) *user {
	t.Helper()
	logger := addressLogger{hclog.NewNullLogger(), make(chan int, 1)}
	server, err := gldap.NewServer(gldap.WithLogger(logger))
	if err != nil {
		t.Fatal(err)
	}
	mux, _ := gldap.NewMux()
	_ = mux.Search(d.search)
	_ = mux.Bind(func(w *gldap.ResponseWriter, r *gldap.Request) {
		_ = w.Write(r.NewBindResponse(gldap.WithResponseCode(ldap.LDAPResultSuccess)))
	})
	_ = server.Router(mux)
	go func() { _ = server.Run(servers.IP + ":0") }()
	port := <-logger.port
	t.Cleanup(func() { _ = server.Stop() })
	return reviewAccess(t, "posix").meddle(func(settings map[string]any) {
		backend := settings["backend"].(map[string]any)
		host := map[string]any{"selection": "ip", "value": servers.IP}
		backend["servers"] = []any{map[string]any{"host": host, "port": port}}
		backend["encryption"] = map[string]any{"selection": "disabled"}
	}).press("ctrl+l")
}

func TestOddGroupsAndMembersAreMarkedAndStayText(t *testing.T) {
	d := newOddDirectory()
	d.addUsers("ann", "eve\x1b[2J")
	d.addGroup("auth-write", "", "ann", "gone")
	d.addGroup("auth-write", "ou=Old,", "eve\x1b[2J")
	u := d.asAuditor(t).lookUp().sees("3 people at", "! gone no account").misses("At least")
	for range 4 {
		raw := u.filter("eve").sees(`eve\x1b[2J`).View().Content
		if strings.Contains(raw, "\x1b[2J") {
			t.Fatalf("an escape code reached the terminal: %q", raw)
		}
		u.press("tab")
	}
	u.filter("no account").sees("has no account that SPS could use").misses("ann").
		press("tab tab").filter("auth-write").sees("auth-write twice", "More than one group", "gone no account").
		press("i").sees("more than once. auth-write", "could use. gone")
}

func TestAReadThatWasCutShortSaysSoInEveryViewAndExport(t *testing.T) {
	d := newOddDirectory()
	d.addUsers("ann")
	d.addGroup("auth-write", "", "ann")
	d.onSearch = func(filter string) int {
		if strings.Contains(filter, "(uid=") {
			return ldap.LDAPResultSizeLimitExceeded
		}
		return ldap.LDAPResultSuccess
	}
	u := d.asAuditor(t).lookUp()
	for range 4 {
		u.sees("At least 2 people", "there may be more people").press("tab")
	}
	u.press("tab tab").filter("auth-write").sees("auth-write 1+", "1 member seen; there may be more")
	gaps := u.exportedReport().Incomplete
	if len(gaps) == 0 || !strings.Contains(u.exported("review.txt"), "Incomplete: "+gaps[0]) {
		t.Fatalf("an export lacks the gaps %q", gaps)
	}
	u.press("i").sees(gaps[0]).press("esc")

	u.resize(60, 16)
	for range 4 {
		u.sees("there may be more people").press("tab")
	}
}

func TestALookupShowsItsCountAndCanBeCancelled(t *testing.T) {
	d := newOddDirectory()
	d.addUsers("ann", "bob")
	d.entries["cn=auth-write,"+servers.POSIXLayout().GroupBaseDN] = map[string][]string{
		"objectClass": {"groupOfNames"}, "cn": {"auth-write"}, "member": slices.Collect(maps.Keys(d.entries)),
	}
	release := make(chan struct{})
	defer close(release)
	d.onSearch = func(filter string) int {
		if strings.Contains(filter, "(uid=") { // the search for namesakes, after the members have been read
			<-release
		}
		return ldap.LDAPResultSuccess
	}
	u := d.asAuditor(t).press("p enter").paste(servers.BindPassword)
	u.hurried = true
	counted := func() bool { return strings.Contains(u.flat(), "Reading the directory: 2 accounts so far") }
	u.press("enter").until(counted).sees("esc cancel").
		press("esc").patient().sees("The lookup was cancelled", "p to look them up").misses("people at")
}

func TestAPasswordIsNotSentInTheClearUnasked(t *testing.T) {
	newOddDirectory().asAuditor(t).press("p right enter").write("cn=me").press("enter").sees("unencrypted", "Send it?").
		press("enter").sees("it was not sent").misses("--accept-risk")
}

func crowdedDirectory(members int) *oddDirectory {
	names := make([]string, members)
	for i := range names {
		names[i] = fmt.Sprintf("user%04d", i)
	}
	d := newOddDirectory()
	d.addUsers(names...)
	for _, group := range []string{"search", "ssh-view", "rdp-view", "auth-view"} {
		d.addGroup(group, "", names...)
	}
	return d
}

// BenchmarkPeopleInTheTab measures a key with its redraw, among 2,000 people.
func BenchmarkPeopleInTheTab(b *testing.B) {
	u := crowdedDirectory(2000).asAuditor(b).lookUp().resize(140, 40).sees("2001 people")
	measure := func(name string, keys ...string) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				u.press(keys[i%len(keys)])
			}
		})
	}
	for _, view := range []string{"users", "matrix", "groups", "privileges"} {
		measure(view+"/move", "down", "up")
		u.press("/").write("user")
		measure(view+"/filter", "1", "backspace")
		u.press("esc tab")
	}
	measure("views", "tab")
}
