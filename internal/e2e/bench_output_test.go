//go:build linux

package e2e

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/spsauth/spsauth/internal/sim"
)

// withLargestForm gives the "ad" scenario, which has mutual TLS, the method and the directory type
// with the most fields.
func withLargestForm(settings map[string]any) {
	type object = map[string]any
	backend := settings["backend"].(object)
	server := func(host string) object {
		return object{"address": object{"selection": "fqdn", "value": host}, "port": 1812, "shared_secret": "stored-" + host}
	}
	settings["method"] = object{"selection": "radius", "authentication_protocol": "pap", "servers": []object{server("radius1.example.com"), server("radius2.example.com")}}
	backend["bind_dn"] = "cn=sps,dc=example,dc=com"
	backend["schema"] = object{
		"selection": "posix", "username_attribute": "uid",
		"membership_check":  object{"enabled": true, "member_uid_attribute": "memberUid"},
		"memberof_check":    object{"enabled": true, "memberof_user_attribute": "memberOf", "memberof_group_objectclass": "groupOfNames"},
		"user_dn_in_groups": []object{{"object_class": "groupOfNames", "attribute": "member"}},
	}
}

// newValues has a right answer for each field of the largest form that is typed into. The bind name
// is longer than its field.
func newValues() map[string]string {
	return map[string]string{
		"Server 1": "first.example.org", "Server 2": "second.example.org", "Port": "1645",
		"Shared secret": "new-secret", "Bind password": "new-password",
		"Bind name":    "cn=safeguard-login,ou=Service Accounts,dc=corp,dc=example,dc=org",
		"User base DN": "ou=Büro,dc=example,dc=org", "Group base DN": "dc=example,dc=org",
		"Name attribute": "cn", "Member attribute": "memberName", "User attribute": "isMemberOf",
		"Group class": "posixGroup", "Group type 1": "groupOfUniqueNames", "Attribute": "uniqueMember",
	}
}

// formWalk keeps the cost of every character and every Tab on the largest form.
type formWalk struct {
	*meter
	characters, inserted, tabs samples
}

// focused returns the label of the row with the cursor.
func (w *formWalk) focused() string {
	found := regexp.MustCompile(`┃[ ●]+(\S+(?: \S+)*)`).FindStringSubmatch(w.screen())
	if found == nil {
		w.Fatalf("no cursor in:\n%s", w.screen())
	}
	return found[1]
}

func (w *formWalk) write(text string) {
	for _, character := range text {
		w.characters = append(w.characters, w.press(string(character)))
	}
}

// pass tabs from the first field to the last and back. On the way down it calls fill in each field
// that is typed into, with the new value for it.
func (w *formWalk) pass(fill func(value string)) {
	values, met, fields := newValues(), map[string]bool{}, 0
	for label := w.focused(); label != "Require message"; label = w.focused() {
		if values[label] != "" {
			met[label] = true
			fill(values[label])
		}
		w.tabs = append(w.tabs, w.press(tab))
		if fields++; fields > 100 {
			w.Fatalf("Tab does not reach the last field:\n%s", w.screen())
		}
	}
	for ; fields > 0 && w.focused() != "Method"; fields-- {
		w.tabs = append(w.tabs, w.press(shiftTab))
	}
	if len(met) != len(values) || w.focused() != "Method" {
		w.Fatalf("the walk met only %v, and ended at:\n%s", met, w.screen())
	}
}

// BenchmarkForm goes through the largest form three times: only looking; adding to both ends of each value, which
// draws warnings and makes the ports wrong; and replacing each value with a right one.
func BenchmarkForm(b *testing.B) {
	for _, size := range []pty.Winsize{{Cols: 80, Rows: 24}, {Cols: 140, Rows: 40}} {
		b.Run(fmt.Sprintf("%dx%d", size.Cols, size.Rows), func(b *testing.B) {
			var w formWalk
			var idle, peak samples
			for b.Loop() {
				r := newRig(b, sim.Options{Scenario: "ad"})
				r.check(r.server.Change(settingsPath, withLargestForm))
				w.meter = r.meterAt("spsauth", size).until("Method")
				w.drain(5 * settled)
				w.pass(func(string) {})
				w.pass(func(value string) {
					if strings.HasPrefix(value, "new-") {
						return // The stored secrets stay, and with them the warnings about where they go.
					}
					w.write("777")
					w.press(home)
					w.inserted = append(w.inserted, w.press("7"))
				})
				w.pass(func(value string) {
					w.press(ctrlU)
					w.write(value)
				})
				w.press(tab + tab)
				w.write("x") // Idle must cost nothing in the middle of typing too.
				idle, peak = append(idle, w.drain(3*time.Second)), append(peak, w.peak())
				w.stop()
			}
			b.ReportMetric(0, "ns/op")
			for name, s := range map[string]samples{"char": w.characters, "insert": w.inserted, "tab": w.tabs} {
				b.ReportMetric(float64(len(s)/b.N), name+"s")
				b.ReportMetric(s.mean(), name+"-mean-B")
				b.ReportMetric(slices.Max(s), name+"-worst-B")
			}
			b.ReportMetric(slices.Max(idle), "idle-B")
			b.ReportMetric(slices.Max(peak), "MiB")
		})
	}
}
