package model_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/model"
)

const secondSecret = "method.servers.1.shared_secret"

// withThirdServer is radius after someone has replaced its second server.
func withThirdServer() string { return swap(swap(radius, "r2.", "r3."), "key-2", "key-3") }

// servers lists each RADIUS server of a draft with its secret, in the clear.
func servers(d model.Draft) string {
	var words []string
	for _, server := range valueAt(d, "method.servers").Items() {
		name, _, _ := strings.Cut(server.Get("address", "value").Text(), ".")
		secret := server.Get("shared_secret")
		words = append(words, name+"="+secret.Text()+secret.Secret().Reveal())
	}
	return strings.Join(words, " ")
}

func wantServers(t *testing.T, d model.Draft, want string) {
	t.Helper()
	got := servers(d)
	if got != want {
		t.Errorf("the servers are %q, want %q", got, want)
	}
}

// saved returns the draft's document as a file gives it back, without what was typed as a secret.
func saved(t tester, d model.Draft) model.Value {
	data, err := json.Marshal(d.Document(settings))
	if err != nil {
		t.Fatalf("%v", err)
	}
	return parse(t, string(data))
}

func TestAConflictOverAReplacedServerShowsBothAddresses(t *testing.T) {
	for keep, want := range map[string]string{"mine": "r1=key-1 r2=typed", "theirs": "r1=key-1 r3=key-3"} {
		merged, conflicts := draft(t, radius, secondSecret+"=typed").
			Merge(settings, parse(t, withThirdServer()), func(model.Conflict) bool { return keep == "mine" })
		wantServers(t, merged, want)
		if len(conflicts) != 1 {
			t.Fatalf("conflicts: %v", conflicts)
		}
		expect(t, conflicts[0].Mine, "r2.example.com…new shared secret")
		expect(t, conflicts[0].Theirs, "r3.example.com")
	}
}

func TestAConflictOverASecretNamesItsServer(t *testing.T) {
	_, conflicts := draft(t, radius, secondSecret+"=typed").Merge(settings, parse(t, swap(radius, "key-2", "new")), nil)
	expect(t, fmt.Sprint(conflicts), "Server 2 (r2.example.com) / Shared secret")
}

func TestEditsKeepASecretWithItsServer(t *testing.T) {
	const replace = "Server 2=r3.example.com|" + secondSecret + "=typed|"
	for script, want := range map[string]string{
		secondSecret + "=typed|" + secondSecret + "!reset":                      "r1=key-1 r2=key-2",
		replace + secondSecret + "!reset":                                       "r1=key-1 r3=",
		replace + secondSecret + "=":                                            "r1=key-1 r3=",
		replace + "Server 2!reset":                                              "r1=key-1 r2=key-2",
		secondSecret + "=typed|Server 2!up|Shared secret!reset":                 "r2=key-2 r1=key-1",
		"Server 2=R2.Example.com.|" + secondSecret + "=x|" + secondSecret + "=": "r1=key-1 r2=key-2",
	} {
		t.Run(script, func(t *testing.T) { wantServers(t, draft(t, radius, steps(script)...), want) })
	}
}

func TestAStoredSecretGoesToANewAddressOnlyWithAWarning(t *testing.T) {
	const warning = "another server: it belongs to r2.example.com, not to r3.example.com"
	expect(t, findingLines(draft(t, radius, "Server 2=r3.example.com"), model.Situation{}), warning)
	expect(t, findingLines(draft(t, radius, "Server 2!up", "Port=1645"), model.Situation{}), "no another server")
}

func TestServersOfOneAddressGoByTheirPorts(t *testing.T) {
	live := swap(radius, `r2.example.com"},"port":1812`, `r1.example.com"},"port":1645`)
	d := draft(t, live, "Shared secret=a", secondSecret+"=b", "Server 2!up")
	wantServers(t, edit(t, d, "Shared secret!reset"), "r1=key-2 r1=a")

	reread := d.Replace(settings, saved(t, edit(t, d, "Server 2!up")))
	expect(t, reread.MissingSecrets()[1].Label, "r1.example.com:1645")
	wantServers(t, reread.KeepSecrets(settings, d), "r1=a r1=b")
}

func TestServersOfALoginMethodKeepTheirSecrets(t *testing.T) {
	const resource = model.LoginMethodsCollection + "/1"
	method := func(host, secret string) model.Value {
		body := `{"name":"r","servers":[{"address":{"selection":"fqdn","value":"` + host + `"}` + secret + `}]}`
		doc, err := model.ParseDocument(resource, []byte(body))
		if err != nil {
			t.Fatal(err)
		}
		return doc
	}
	const stored = `,"shared_secret":{"key":"key-1","meta":{"href":"/api/configuration/passwords/key-1"}}`
	d := model.Draft{}.Track(resource, method("r1", stored))

	expect(t, findingLines(d.Adopt(resource, method("r2", stored)), model.Situation{}), "belongs to r1, not to r2")
	for host, want := range map[string]string{"r1": "key-1", "r2": ""} {
		got := d.Adopt(resource, method(host, "")).Document(resource).Get("servers", "0", "shared_secret").Text()
		if got != want {
			t.Errorf("%s, written without a secret, has %q", host, got)
		}
	}
}

// anyServers returns settings whose secrets each start with their server's address.
func anyServers(t *rapid.T) model.Value {
	var list []string
	endpoints := []string{"a:1812", "a:1645", "b:1812", "c:1812"}
	for _, endpoint := range rapid.SliceOfNDistinct(rapid.SampledFrom(endpoints), 1, 3, rapid.ID).Draw(t, "servers") {
		host, port, _ := strings.Cut(endpoint, ":")
		list = append(list, fmt.Sprintf(`{"address":{"selection":"fqdn","value":%q},"port":%s,"shared_secret":%q}`,
			host, port, endpoint+pick(t, "-old", "-rotated")))
	}
	return parse(t, swap(radius, byRADIUS, `{"selection":"radius","servers":[`+strings.Join(list, ",")+`]}`))
}

// anyServerEdits works the list as a careful person would, who gives each address a secret of its own.
func anyServerEdits(t *rapid.T, d model.Draft) model.Draft {
	for range rapid.IntRange(0, 4).Draw(t, "edits") {
		list := valueAt(d, "method.servers").Items()
		if len(list) == 0 {
			break
		}
		i := rapid.IntRange(0, len(list)-1).Draw(t, "server")
		at, host := fmt.Sprintf("method.servers.%d.", i), pick(t, "a", "b", "c", "d")
		added := fmt.Sprintf("method.servers.%d.", len(list))
		d = edit(t, d, steps(pick(t,
			at+"address="+host+"|"+at+"shared_secret="+host+":typed",
			"Add server!add|"+added+"address="+host+"|"+added+"shared_secret="+host+":typed",
			at+"shared_secret="+list[i].Get("address", "value").Text()+":typed",
			at+"shared_secret=", at+"shared_secret!reset", at+"address!reset", at+"address!up", at+"address!remove",
			at+"port=1645", at+"port!reset", "Add server!reset",
		))...)
	}
	return d
}

func TestNoRADIUSSecretReachesAnotherAddress(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := model.Draft{}.Track(settings, anyServers(t))
		for range 8 {
			switch pick(t, "edit", "edit", "merge", "text", "restore") {
			case "edit":
				d = anyServerEdits(t, d)
			case "merge":
				d, _ = d.Merge(settings, anyServers(t), func(model.Conflict) bool { return pick(t, true, false) })
			case "text":
				d = d.Rewrite(settings, saved(t, anyServerEdits(t, d))).KeepSecrets(settings, d)
			case "restore":
				d = d.Replace(settings, saved(t, d))
			}
			for server := range strings.FieldsSeq(servers(d)) {
				host, secret, _ := strings.Cut(server, "=")
				if host != "" && secret != "" && !strings.HasPrefix(secret, host+":") {
					t.Fatalf("a secret has moved: %s", servers(d))
				}
			}
		}
	})
}

func TestAServerThatBothSidesAddedIsAConflict(t *testing.T) {
	const add = `,{"address":{"selection":"fqdn","value":"r3.example.com"},"port":1812,"shared_secret":"%s"}]`
	with := func(key string) model.Value {
		return parse(t, swap(radius, `"key-2"}]`, `"key-2"}`+fmt.Sprintf(add, key)))
	}
	for keep, want := range map[string]string{"mine": "r3=mine", "theirs": "r3=theirs"} {
		merged, conflicts := draft(t, radius).Replace(settings, with("mine")).
			Merge(settings, with("theirs"), func(model.Conflict) bool { return keep == "mine" })
		wantServers(t, merged, "r1=key-1 r2=key-2 "+want)
		if len(conflicts) != 1 {
			t.Errorf("conflicts: %v", conflicts)
		}
	}
}
