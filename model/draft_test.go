package model_test

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func withUnknownKeys() string {
	return swap(swap(ad, `"selection":"ldap"`, `"selection":"ldap","made_up_limit":1.50`), rest,
		`,"made_up_banner":"Hello"`+rest)
}

func TestWhatIsSent(t *testing.T) {
	for _, c := range []struct{ live, script, path, want string }{
		{ad, "Server 1= DC1.Corp.Example. ", "backend.servers.0.host",
			`{"selection":"fqdn","value":"dc1.corp.example"}`},
		{ad, "Server 1=192.0.2.1", "backend.servers.0.host", `{"selection":"ip","value":"192.0.2.1"}`},
		{ad, "Server 1=ldaps://dc.example:1636|Server 1!split", "backend.servers",
			`[{"host":{"selection":"fqdn","value":"dc.example"},"port":1636}]`},
		{ad, "Server 1=ldaps://dc.example:1636|Server 1!split", "backend.encryption.selection", `"ssl"`},
		{ad, "Server 1=dc1:3269|Server 1!split", "backend.encryption.selection", `"ssl"`},
		{ad, "Encryption=TLS|Server 1=dc1:3268|Server 1!split", "backend.encryption.selection", `"starttls"`},
		{ad, "Port=3268|Encryption=TLS", "backend.servers.0.port", "3269"},
		{ad, "Encryption=TLS|Port=3269|Encryption=STARTTLS", "backend.servers.0.port", "3268"},
		{ad, "Port=3268|Add server!add", "backend.servers.1.port", "3268"},
		{ad, "Server 1=dc.example:389|Server 1!split", "backend.encryption.selection", `"starttls"`},
		{radius, "Server 2=r.example:1645|Server 2!split", "method.servers.1.port", "1645"},
		{ad, "Encryption=TLS", "backend.servers.0.port", "636"},
		{ad, "Port=1389|Encryption=TLS", "backend.servers.0.port", "1389"},
		{fresh, "Backend=LDAP|Encryption=None|Add server!add", "backend.servers.1.port", "389"},
		{ad, "Encryption=None", "backend.encryption", `{"selection":"disabled"}`},
		{ad, "User base DN=OU=Büro, DC=corp", "backend.user_base_dn", `"OU=Büro, DC=corp"`},
		{ad, "Port=3268", "backend.bind_password", `"key-3"`},
		{ad, "Bind=Anonymous", "backend.bind_dn", "null"},
		{ad, "Bind=Anonymous", "backend.bind_password", "null"},
		{ad, "Directory type=POSIX", "backend.schema.membership_check",
			`{"enabled":true,"member_uid_attribute":"memberUid"}`},
		{ad, "Directory type=POSIX|Member attribute=", "backend.schema.membership_check.member_uid_attribute", "null"},
		{ad, "memberOf check=Off", "backend.schema.memberof_check", `{"enabled":false}`},
		{ad, "Member lists=Off", "backend.schema.membership_check", `{"enabled":false,"nested_groups":false}`},
		{fresh, "Method=RADIUS", "backend", localOff},
		{fresh, "Method=X.509 certificate", "backend", localOff},
		{fresh, "Expiry in days=30|Method=RADIUS|Method=Password", "backend.expiration_days", "30"},
		{fresh, "Method=RADIUS|Server 1=r.example|Method=Password", "method", byPassword},
		{fresh, "Method=RADIUS|Server 1=r.example|Method=Password|Method=RADIUS", "method.servers.0.address.value",
			`"r.example"`},
		{radius, "Server 2!up", "method.servers.0.shared_secret", `"key-2"`},
		{radius, "Server 1!remove", "method.servers.0.shared_secret", `"key-2"`},
		{withUnknownKeys(), "Port=3268", "backend.made_up_limit", "1.50"},
		{withUnknownKeys(), "Made up limit=2", "backend.made_up_limit", "2"},
		{withUnknownKeys(), "Made up limit=2|Backend=Local|Backend=LDAP", "backend.made_up_limit", "2"},
		{withUnknownKeys(), "Backend=Local", "made_up_banner", `"Hello"`},
		{withUnknownKeys(), "Backend=Local", "backend.made_up_limit", ""},
	} {
		t.Run(c.script, func(t *testing.T) {
			script := strings.ReplaceAll(c.script, "Made up limit", "backend.made_up_limit")
			got, want := valueAt(draft(t, c.live, steps(script)...), c.path), c.want
			if got.Exists() != (want != "") || got.Exists() && !parse(t, got.String()).Equal(parse(t, want)) {
				t.Errorf("%s is %v, want %s", c.path, got, want)
			}
		})
	}
}

func TestEditsThatLeadBackToLive(t *testing.T) {
	for _, c := range []struct{ live, script string }{
		{fresh, "Method=RADIUS|Server 1=r.example|Shared secret=s|Method=Password"},
		{fresh, "Backend=LDAP|Bind=Anonymous|Mutual TLS=On|Backend=Local"},
		{fresh, "Method=RADIUS|Method!reset"},
		{radius, "Method=Password|Password strength=Strong|Method=RADIUS"},
		{radius, "Protocol=CHAP|Protocol=PAP"},
		{radius, "Protocol=CHAP|Protocol!reset"},
		{radius, "Shared secret=new|Shared secret="},
		{radius, "Shared secret=new|Server 2!up|method.servers.1.shared_secret!reset|Server 2!up"},
		{radius, "Server 1=r9.example|Server 1!reset"},
		{radius, "Server 1!remove|Add server!add|Add server!reset"},
		{radius, "Add server!add|Server 3!remove"},
		{ad, "Bind=Anonymous|Bind=With an account"},
		{ad, "Bind=Anonymous|Bind!reset"},
		{ad, "Encryption=TLS|Encryption=None|Encryption!reset"},
		{ad, "Directory type=POSIX|Directory type=Active Directory"},
		{swap(ad, "dc1", "DC1"), "Server 1=other|Server 1!reset"},
		{withUnknownKeys(), "Backend=Local|Backend=LDAP"},
		{withUnknownKeys(), "Made up banner=Bye|Made up banner!reset"},
	} {
		t.Run(c.script, func(t *testing.T) {
			script := steps(c.script)
			d := draft(t, c.live, script...)
			changes := d.Changes()
			if len(changes) > 0 {
				t.Errorf("changes remain:\n%s", changeLines(changes))
			}
			for _, row := range d.Rows(settings) {
				if row.Changed {
					t.Errorf("%s is still marked", row.Label)
				}
			}
			d = draft(t, c.live, script[0])
			if len(d.Changes()) == 0 || len(d.ResetAll().Changes()) > 0 {
				t.Errorf("%s must be a change, which ResetAll drops", script[0])
			}
		})
	}
}

func TestChanges(t *testing.T) {
	for _, c := range []struct{ live, script, want string }{
		{ad, "Port=3268", "Server 1 / Port changed: 389 > 3268"},
		{ad, "Bind password=other", "Bind password changed: (stored secret) > (new secret)"},
		{radius, "Protocol=CHAP", "Protocol changed: PAP > CHAP"},
		{radius, "Server 1=r9.example.com", "Server 1 changed: r1.example.com > r9.example.com"},
		{radius, "Server 1!remove", "Server 1 removed: r1.example.com, port 1812, stored shared secret > "},
		{radius, "Server 2!up",
			"Server order reordered: r1.example.com; r2.example.com > r2.example.com; r1.example.com"},
		{radius, "Add server!add|Server 3=r3|method.servers.2.shared_secret=s",
			"Server 3 added:  > r3, port 1812, new shared secret"},
		{withUnknownKeys(), "Made up banner=\x1b[2J", `Made up banner changed: Hello > \x1b[2J`},
	} {
		t.Run(c.script, func(t *testing.T) {
			got := changeLines(draft(t, c.live, steps(c.script)...).Changes())
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestFormLayout(t *testing.T) {
	var labels []string
	for _, row := range draft(t, fresh, "Method=RADIUS").Rows(settings) {
		labels = append(labels, row.Label)
	}
	const want = "Authentication|Method|Protocol|Server 1|Port|Shared secret|Add server|User database|Backend|" +
		"Password rules are off: the RADIUS server decides them.|Configuration changes|Require message"
	got := strings.Join(labels, "|")
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestMessageIsNeededWhenLiveOrDraftAsks(t *testing.T) {
	required := swap(fresh, rest, `,"require_commitlog":true}`)
	for i, d := range []model.Draft{draft(t, fresh, "Require message=On"), draft(t, required, "Require message=Off")} {
		if !d.Plan(model.Situation{}).NeedsMessage {
			t.Errorf("draft %d needs no message", i)
		}
	}
}
