//go:build servers && linux

package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/sim"
)

const (
	directoryRoundTrip = 50 * time.Millisecond
	withAccess         = 2_000
	withoutAccess      = 18_000
)

// fillWorkforce makes teams of 200, of which the first ten have stock ACLs. Of every ten teams, five list
// names, four list DNs and are in their members' memberOf, and one is its members' primary group.
func fillWorkforce(size int) func(*ldif, directory) {
	const teamSize = 200
	aclGroups := []string{
		"auth-write", "auth-view", "basic-write", "basic-view", "policies-write",
		"policies-view", "ssh-write", "rdp-write", "search", "changelog",
	}
	return func(l *ldif, d directory) {
		for team := range size / teamSize {
			name := fmt.Sprint("team-", team)
			if team < len(aclGroups) {
				name = aclGroups[team]
			}
			gid := fmt.Sprint(5000 + team)
			byName, primary := team%10 < 5, team%10 == 9
			group := values{"objectClass": {"groupOfNames"}}
			if byName || primary {
				group = values{"objectClass": {"posixGroup"}, "gidNumber": {gid}}
			}
			for i := range teamSize {
				login := fmt.Sprintf("user-%06d", team*teamSize+i)
				person := posixPerson(login, "100")
				switch {
				case byName:
					group["memberUid"] = append(group["memberUid"], login)
				case primary:
					person["gidNumber"] = []string{gid}
				default:
					group["member"] = append(group["member"], "uid="+login+","+d.UserBaseDN)
					person["memberOf"] = []string{"cn=" + name + "," + d.GroupBaseDN}
				}
				l.add("uid", login, d.UserBaseDN, person)
			}
			l.add("cn", name, d.GroupBaseDN, group)
		}
	}
}

const workforceSettings = `
method: {selection: passwd}
require_commitlog: false
backend:
  selection: ldap
  servers: [{host: 127.0.0.1, port: %s}]
  encryption: {selection: disabled}
  user_base_dn: %q
  group_base_dn: %q
  bind_dn: %q
  bind_password: {file: password}
  schema:
    selection: posix
    username_attribute: uid
    membership_check: {enabled: true, member_uid_attribute: memberUid}
    memberof_check: {enabled: true, memberof_user_attribute: memberOf, memberof_group_objectclass: groupOfNames}
    user_dn_in_groups: [{object_class: groupOfNames, attribute: member}]
`

// workforce is an appliance whose directory is a directoryRoundTrip away.
type workforce struct {
	*rig
	directory directory
	relay     string
}

func newWorkforce(b *testing.B, size int) workforce {
	w := workforce{rig: newRig(b, sim.Options{})}
	var err error
	w.directory, err = serveCrowd(fillWorkforce(size))
	w.check(err)
	d := w.directory
	relay := (&rig{TB: b}).listen(relayTo(hostPort(d.Host, d.Port), directoryRoundTrip))
	w.relay = strings.TrimPrefix(relay.url, "https://")
	port := strings.TrimPrefix(w.relay, loopback+":")
	w.check(os.WriteFile(w.home+"/password", []byte(d.BindPassword), 0o600))
	file := fmt.Appendf(nil, workforceSettings, port, d.UserBaseDN, d.GroupBaseDN, d.BindDN)
	w.check(os.WriteFile(w.home+"/login.yaml", file, 0o600))
	w.run("spsauth", "apply", "login.yaml", "--yes", "--accept-risk")
	w.wantEveryone()
	return w
}

func listPeople() []string {
	return []string{"acls", "--people", "-o", "json", "--secret-file", "backend.bind_password=password"}
}

func (w workforce) list() { w.check(w.program("spsauth", listPeople()...).Run()) }

func (w workforce) wantEveryone() {
	output, err := w.program("spsauth", listPeople()...).Output()
	w.check(err)
	var exported people.Report
	w.check(json.Unmarshal(output, &exported))
	users := map[string]bool{}
	for _, grant := range exported.Grants {
		if grant.Source == people.Directory && grant.State == "enabled" {
			users[grant.User] = true
		}
	}
	if len(users) != withAccess || len(exported.Incomplete) > 0 {
		w.Fatalf("%d people are listed, with the gaps %q", len(users), exported.Incomplete)
	}
}

func (w workforce) dumpCommand() *exec.Cmd {
	return w.program("ldapsearch", "-x", "-LLL", "-H", "ldap://"+w.relay, "-D", w.directory.BindDN, "-y", "password",
		"-b", w.directory.BaseDN, "-E", "pr=1000/noprompt", "(objectClass=*)",
		"objectClass", "cn", "uid", "gidNumber", "memberUid", "member", "memberOf")
}

func BenchmarkPeople(b *testing.B) {
	usual := newWorkforce(b, withAccess+withoutAccess)
	tenfold := newWorkforce(b, withAccess+10*withoutAccess)
	dumped, err := usual.dumpCommand().Output()
	usual.check(err)
	if bytes.Count(dumped, []byte("\nuid: ")) != withAccess+withoutAccess {
		b.Fatal("ldapsearch does not dump everyone")
	}
	var own, dump, larger samples
	var spent cost
	for b.Loop() {
		own.time(usual.list)
		dump.time(func() { usual.check(usual.dumpCommand().Run()) })
		larger.time(tenfold.list)
		usual.spend(&spent, listPeople()...)
	}
	spent.report(b)
	reportAgainst(b, own, "ldapsearch", dump)
	b.ReportMetric(larger.median(), "tenfold-ms")
	b.ReportMetric(larger.median()/own.median(), "x-tenfold")
}
