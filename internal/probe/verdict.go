package probe

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// conclude puts the steps and the findings of the method and the backend into one answer.
func conclude(ctx context.Context, j *journal, r Request, method, backend finding) Report {
	report := j.report()
	report.Status, report.SecretRefused = Pass, method.secretRefused || backend.secretRefused
	var failing []string
	for _, step := range report.Steps {
		report.Status = max(report.Status, step.Status)
		if step.Status == Failure && step.Server != "" && !slices.Contains(failing, step.Server) {
			failing = append(failing, step.Server)
		}
	}
	for _, group := range backend.groups {
		report.Groups = append(report.Groups, Group{model.Printable(group.Name), model.Printable(group.Rule)})
	}
	stop := method.stop
	if backend.stop.status > stop.status {
		stop = backend.stop
	}
	var a answer
	switch {
	case ctx.Err() != nil:
		a, failing = answer{status: Failure, text: "The check was cancelled."}, nil
	case r.User == model.Admin:
		a = adminAnswer(r, method)
	case stop.status == Failure:
		a, failing = answer{status: Failure, text: cmp.Or(r.User, "A user") + " would not log in: " + clause(stop.detail)}, nil
	case stop.untried:
		a = answer{status: Warning, text: fmt.Sprintf("It is not known whether %s would log in: %s",
			cmp.Or(r.User, "a user"), strings.TrimPrefix(stop.detail, untriedPrefix))}
	case r.User == "" && !slices.ContainsFunc(report.Steps, func(s Step) bool { return s.Server != "" }):
		a = answer{text: "No user was tried, and these settings name no server."}
	case r.User == "" && len(failing) > 0:
		a = answer{text: "No user was tried."}
	case r.User == "":
		a = answer{text: "The servers work. No user was tried."}
	default:
		a = privileges(r, backend.groups)
		a.text = strings.Join(slices.Concat([]string{a.text}, method.gaps, backend.gaps), " ")
	}
	if len(failing) > 0 {
		a.text += " The check fails on " + Listed(failing) + "."
	}
	report.Status, report.Verdict, report.WritesAAA = max(report.Status, a.status), model.Printable(a.text), a.writesAAA
	return report
}

type answer struct {
	status    Status
	text      string
	writesAAA bool
}

// clause lets a sentence follow a colon. One that starts with a name stays as it is.
func clause(sentence string) string {
	if first, rest, _ := strings.Cut(sentence, " "); slices.Contains([]string{"The", "There", "No", "More"}, first) {
		return strings.ToLower(first) + " " + rest
	}
	return sentence
}

func adminAnswer(r Request, method finding) answer {
	login := model.LoginOf(r.Settings)
	a := answer{text: "admin would log in with the local password, which was not tried, and has every privilege.", writesAAA: true}
	switch byCertificate := login.Method == "x509"; {
	case byCertificate && len(r.Certificate) > 0 && !method.stop.stops():
		a.text = strings.Join(append([]string{"admin would log in, with every privilege."}, method.gaps...), " ")
	case byCertificate && !r.Settings.Get("method", "admin_fallback").True():
		why := cmp.Or(clause(method.stop.detail), "no certificate was given.")
		return answer{status: Failure, text: "admin would not log in: " + why + " With admin fallback off, a password will not do."}
	case login.Method != "passwd":
		a.status = Warning
	}
	if login.Directory || login.Method == "radius" || isLDAPServer(r.Settings) {
		a.status, a.text = Warning, a.text+" That proves nothing about LDAP or RADIUS: try another user."
	}
	return a
}

// privileges joins the groups of a user who gets in with the ACLs.
func privileges(r Request, groups []Group) answer {
	_, inDirectory := directoryOf(r.Settings, nil)
	switch {
	case !inDirectory && r.Accounts == nil:
		return answer{text: r.User + " would log in, if there is such a local user."}
	case r.ACLs == nil && len(groups) == 0:
		return answer{status: Warning, text: r.User + " would log in with no privileges, being in no group."}
	case r.ACLs == nil:
		return answer{text: fmt.Sprintf("%s would log in, as a member of %s. What that allows is up to the appliance's ACLs.", r.User, Listed(namesOf(groups)))}
	}
	access := model.NewAccess(r.ACLs, model.Accounts{}, model.Login{})
	var held, writers []string
	for _, row := range access.Groups {
		if slices.ContainsFunc(groups, func(g Group) bool { return g.Name == row.Name || inDirectory && strings.EqualFold(g.Name, row.Name) }) {
			if held = append(held, row.Name); row.WritesAAA {
				writers = append(writers, row.Name)
			}
		}
	}
	switch holder := access.Join(held); {
	case len(writers) > 0:
		return answer{text: fmt.Sprintf("%s would log in, with write on AAA through %s.", r.User, Listed(writers)), writesAAA: true}
	case len(holder.Grants) > 0:
		return answer{status: Warning, text: fmt.Sprintf("%s would log in, with %s, but without write on AAA.", r.User, holder.Summary())}
	}
	return answer{status: Warning, text: r.User + " would log in with no privileges."}
}
