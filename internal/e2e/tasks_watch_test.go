//go:build unix

package e2e

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

func runAccessReview(t *testing.T, r *pageReader) {
	server := r.appliance(exampleAppliance, "ad")
	bind := exchange{"Bind password", server.Demo().AD.BindPassword}

	r.run("-o json", 0, passwordOf("viewer"), trustIt(), bind)
	r.run("--object aaa", 0, passwordOf("viewer"), bind).says("jsmith", "mleft", "disabled")
	r.run("-o csv", 0, passwordOf("viewer"), bind)
	printout{t, r.read("review.csv")}.says("state", "last_login", "via", "dormant")

	since := r.next(typedCommand, "--since")
	r.typeLine(since, 0, passwordOf("viewer"), bind)
	setLive(t, server, "backend.schema.membership_check.nested_groups", "true")
	r.typeLine(since, 1, passwordOf("viewer"), bind).says("kchen", "rvale")
	wantOnlyReads(t, server)
}

func keepAAAInGit(t *testing.T, r *pageReader) {
	const (
		users        = "aaa/local_database/users"
		danaPassword = "First-Secret-4711"
	)
	east := r.appliance("east.example.com", "fresh")
	west := r.appliance("west.example.com", "fresh")
	spare := r.appliance("new.example.com", "fresh")
	r.standIns["~/sps"] = "~/work"
	r.install("pass", "echo "+sim.Password)
	r.install("git", `test "$*" = "pull -q"`)
	r.write("../east.txt", sim.Password)
	r.write("../west.txt", sim.Password)
	r.write("../dana.txt", danaPassword)

	r.run("profile add east", 0)
	r.run("profile add west", 0)
	r.run("get --all", 0, trustIt())
	r.run("profile add east-ro", 0)
	r.run("profile add west-ro", 0)
	r.run("diff", 0, trustIt()).says("same")
	nightly := r.next(cronJob, "diff")
	r.unattended(nightly, 0).isEmpty()

	r.run("validate", 0)
	r.unattended(nightly, 0).says("dana", "differs")
	r.run("--dry-run", 0)
	wantLogin(t, east, "dana", danaPassword, false)
	r.run("Add dana", 0, commitIt())
	wantLogin(t, east, "dana", danaPassword, true)
	wantLogin(t, west, "dana", danaPassword, true)
	r.unattended(nightly, 0).isEmpty()

	guest := users + "/" + keyByName(t, west, users, "guest")
	check(t, west.Change(guest, func(body map[string]any) { body["name"] = "stranger" }))
	r.unattended(nightly, 0).says("stranger")
	r.run("--prune", 0, exchange{"Password (guest):", danaPassword}, commitIt())
	if keyByName(t, west, users, "stranger") != "" {
		t.Error("the user whom the file lacks is still there")
	}
	r.unattended(nightly, 0).isEmpty()

	r.run("new.example.com", 0, passwordOf("admin"), trustIt(), exchange{"Password (dana):", danaPassword}, commitIt())
	wantLogin(t, spare, "dana", danaPassword, true)
}

func watchForExpiry(t *testing.T, r *pageReader) {
	const entry = `{"host": {"selection": "fqdn", "value": "localhost"}, "port": %d}`
	server := r.appliance(exampleAppliance, "ad")
	ad := server.Demo().AD
	second := newMovablePort(t, ad.Port)
	setLive(t, server, "backend.servers", fmt.Sprintf("["+entry+","+entry+"]", ad.Port, second.port))
	r.write("../sps.txt", sim.Password)
	r.write("../bind.txt", ad.BindPassword)

	r.run("profile add", 0)
	// The demo's directory has a disabled administrator, so a run that skips nothing exits 1.
	r.run("audit", 1, trustIt()).says("disabled-member", "server-certificate-expiry", "bind-password-expiry")
	hourly := r.next(cronJob, "--warn-days 45")
	r.unattended(hourly, 1).says("bind-password-expiry") // The demo's service account has two weeks left.

	setLive(t, server, "backend.bind_dn", strconv.Quote(secondAccount))
	setLive(t, server, "backend.bind_password", strconv.Quote(server.StoreSecret(sim.Password)))
	r.write("../bind.txt", sim.Password)
	r.unattended(hourly, 0).isEmpty()
	r.unattended(strings.Replace(hourly, "--warn-days 45", "--warn-days 9999", 1), 1).
		says("server-certificate-expiry", "Example Directory CA")

	second.moveTo(0) // It now hangs up on everyone.
	r.unattended(hourly, 0).says("server-certificate-expiry could not be judged", strconv.Itoa(second.port))
	second.moveTo(ad.Port)

	r.write("../bind.txt", "has-been-changed")
	r.unattended(hourly, 2).says("refused")
	r.write("../bind.txt", sim.Password)
	r.unattended(hourly, 2).says("--retry-bind") // A bind would have worked, so none was tried.
	retry := r.next(typedCommand, "--retry-bind")
	r.typeLine(retry, 1)
	r.unattended(hourly, 0).isEmpty()

	r.write("../sps.txt", "has-been-changed")
	r.unattended(hourly, 2).says("refused the login")
	r.write("../sps.txt", sim.Password)
	r.unattended(hourly, 2).says("not tried again")
	r.typeLine(retry, 1)
	r.unattended(hourly, 0).isEmpty()
	wantOnlyReads(t, server)
}
