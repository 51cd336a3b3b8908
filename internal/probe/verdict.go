package probe

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// verdict is the answer to "would this user log in?".
type verdict struct {
	status    Status // the least that the report's status can be
	text      string
	writesAAA bool
	unknown   bool
}

// conclude completes a report of steps with the findings of the method and the backend.
func conclude(ctx context.Context, report Report, r Request, method, backend finding) Report {
	v := verdict{status: Failure, text: "The test was cancelled.", unknown: true}
	if ctx.Err() == nil {
		v = verdictOf(report.Steps, r, method, backend)
	}
	report.Status = max(Pass, v.status)
	for _, step := range report.Steps {
		report.Status = max(report.Status, step.Status)
		if step.Name == stepPassword {
			report.PasswordSent = true
			report.PasswordRefused = report.PasswordRefused || step.Refused && step.Field == FieldPerson
		}
	}
	report.Verdict = model.Printable(v.text)
	report.Known = !v.unknown
	report.Caveat = caveatOf(r)
	report.WritesAAA = v.writesAAA
	report.Groups = printableGroups(backend.groups)
	report.PasswordAccepted = method.passwordAccepted || backend.passwordAccepted
	report.SecretRefused = method.secretRefused || backend.secretRefused
	proven := method.secretsProven + backend.secretsProven
	report.SecretsProven = proven > 0 && proven >= secretsAtHand(r.Settings)
	return report
}

// secretsAtHand counts the bind password and the shared secrets that were given for the check.
func secretsAtHand(settings model.Value) int {
	n := 0
	for _, v := range settings.Leaves() {
		if v.Collection() == model.PasswordsCollection && !v.Secret().Empty() {
			n++
		}
	}
	return n
}

func verdictOf(steps []Step, r Request, method, backend finding) verdict {
	stop := method.stop
	if backend.stop.status > stop.status || stop.notKnown && backend.stop.status == Failure {
		stop = backend.stop
	}
	failing := failingServers(steps)
	var v verdict
	switch {
	case r.User == model.Admin:
		v = adminVerdict(r, method)
	case stop.notKnown:
		why := strings.TrimPrefix(stop.detail, notKnownPrefix)
		text := fmt.Sprintf("It is not known from this machine whether %s would log in: %s",
			cmp.Or(r.User, "a user"), why)
		return verdict{status: Failure, text: text, unknown: true}
	case stop.status == Failure:
		return verdict{status: Failure, text: cmp.Or(r.User, "A user") + " would not log in: " + asClause(stop.detail)}
	case stop.notTried:
		why := strings.TrimPrefix(stop.detail, notTriedPrefix)
		v.status = Warning
		v.unknown = true
		v.text = fmt.Sprintf("It is not known whether %s would log in: %s", cmp.Or(r.User, "a user"), why)
	case r.User == "" && !slices.ContainsFunc(steps, func(s Step) bool { return s.Server != "" }):
		v.text = "No user was tried, and these settings name no server."
	case r.User == "" && len(failing) > 0:
		v.text = "No user was tried."
	case r.User == "":
		v.text = "The servers work. No user was tried."
	default:
		v = userVerdict(r, backend.groups)
		v.text = strings.Join(slices.Concat([]string{v.text}, method.leftOut, backend.leftOut), " ")
	}
	if len(failing) > 0 {
		v.text += " The test fails on " + Listed(failing) + "."
	}
	return v
}

func caveatOf(r Request) string {
	_, inDirectory := directory.SettingsOf(r.Settings, nil)
	switch {
	case model.LoginOf(r.Settings).Method == "radius":
		return "This ran from this machine. The appliance has another network path and RADIUS client address."
	case inDirectory:
		return "This ran from this machine. The appliance has another network path."
	}
	return "This ran from this machine, not on the appliance."
}

func failingServers(steps []Step) []string {
	var servers []string
	for _, step := range steps {
		if step.Status == Failure && step.Server != "" && !slices.Contains(servers, step.Server) {
			servers = append(servers, step.Server)
		}
	}
	return servers
}

// asClause lets a sentence follow a colon. One that starts with a name stays as it is.
func asClause(sentence string) string {
	first, rest, _ := strings.Cut(sentence, " ")
	if slices.Contains([]string{"The", "There", "No", "More"}, first) {
		return strings.ToLower(first) + " " + rest
	}
	return sentence
}

func adminVerdict(r Request, method finding) verdict {
	login := model.LoginOf(r.Settings)
	byCertificate := login.Method == "x509"
	v := verdict{
		text:      "admin would log in with the local password, which was not tried, and has every privilege.",
		writesAAA: true,
	}
	switch {
	case byCertificate && len(r.Certificate) > 0 && !method.stopped():
		v.text = strings.Join(append([]string{"admin would log in, with every privilege."}, method.leftOut...), " ")
	case byCertificate && !r.Settings.Get("method", "admin_fallback").True():
		why := cmp.Or(asClause(method.stop.detail), "no certificate was given.")
		text := "admin would not log in: " + why + " With admin fallback off, a password will not do."
		return verdict{status: Failure, text: text}
	case login.Method != "passwd":
		v.status = Warning
	}
	if login.Directory || login.Method == "radius" || directory.IsServerBody(r.Settings) {
		v.status = Warning
		v.text += " That proves nothing about LDAP or RADIUS: try another user."
	}
	return v
}

// userVerdict says what the ACLs allow a user who gets in.
func userVerdict(r Request, groups []Group) verdict {
	_, inDirectory := directory.SettingsOf(r.Settings, nil)
	names := directory.NamesOf(groups)
	logsIn := r.User + " would log in"
	switch {
	case !inDirectory && r.Accounts == nil:
		return verdict{text: logsIn + ", if there is such a local user."}
	case r.ACLs == nil && len(groups) == 0:
		return verdict{status: Warning, text: logsIn + " with no privileges, being in no group."}
	case r.ACLs == nil:
		const format = "%s, as a member of %s. What that allows is up to the appliance's ACLs."
		return verdict{text: fmt.Sprintf(format, logsIn, Listed(names))}
	}

	// The names of a directory's groups match without regard to case, and local ones exactly.
	isMember := func(aclGroup string) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			return name == aclGroup || inDirectory && strings.EqualFold(name, aclGroup)
		})
	}
	access := model.NewAccess(r.ACLs, model.Accounts{}, model.Login{})
	var held, writers []string
	for _, group := range access.Groups {
		if !isMember(group.Name) {
			continue
		}
		held = append(held, group.Name)
		if group.WritesAAA {
			writers = append(writers, group.Name)
		}
	}
	holder := access.Join(held)
	switch {
	case len(writers) > 0:
		return verdict{text: logsIn + ", with write on AAA through " + Listed(writers) + ".", writesAAA: true}
	case len(holder.Grants) > 0:
		return verdict{status: Warning, text: logsIn + ", with " + holder.Summary() + ", but without write on AAA."}
	}
	return verdict{status: Warning, text: logsIn + " with no privileges."}
}

func printableGroups(groups []Group) []Group {
	var printable []Group
	for _, group := range groups {
		printable = append(printable, Group{Name: model.Printable(group.Name), Rule: model.Printable(group.Rule)})
	}
	return printable
}

// describeGroups names the groups, each under the rule that found it.
func describeGroups(groups []Group) string {
	if len(groups) == 0 {
		return ""
	}
	var rules []string
	foundBy := map[string][]string{}
	for _, group := range groups {
		if foundBy[group.Rule] == nil {
			rules = append(rules, group.Rule)
		}
		foundBy[group.Rule] = append(foundBy[group.Rule], group.Name)
	}
	var parts []string
	for _, rule := range rules {
		parts = append(parts, Listed(foundBy[rule])+" ("+rule+")")
	}
	return "Member of " + strings.Join(parts, "; ") + "."
}
