package cli

import (
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// print writes the results to standard output, and then the errors to standard error.
func (r *auditRun) print() error {
	if r.options.quiet && r.status() == nil && !slices.ContainsFunc(r.audits, (*oneAudit).tellsErrors) {
		return nil
	}
	defer r.printErrors()
	if r.options.output.json() {
		return r.printJSON()
	}
	r.printText()
	return nil
}

func (r *auditRun) printErrors() {
	if !slices.ContainsFunc(r.audits, (*oneAudit).tellsErrors) {
		return
	}
	for _, notice := range r.held {
		r.console.Tell(notice)
	}
	for _, a := range r.audits {
		who := "spsauth"
		if len(r.audits) > 1 {
			who = a.title()
		}
		r.tellErrors(a.problems)
		for _, err := range a.told() {
			r.console.Complain(who, err)
		}
	}
}

// title names the appliance as well as it is known.
func (a *oneAudit) title() string {
	if a.session == nil {
		return model.Printable(a.profile.Name)
	}
	return a.session.Title()
}

// heading says what was judged.
func (r *auditRun) heading(a *oneAudit) string {
	file := model.Printable(r.options.file)
	if file == "-" {
		file = "standard input"
	}
	switch {
	case a.session == nil:
		return "Audit of " + file + " alone, without an appliance"
	case file != "":
		return "Audit of " + a.title() + " as it would be with " + file + " applied"
	}
	return "Audit of " + a.title()
}

// baselineNote is empty without a baseline.
func (r *auditRun) baselineNote() string {
	if r.options.rules.Baseline == "" {
		return ""
	}
	return "Baseline " + r.options.rules.Baseline + ": the mapping of rules to controls is spsauth's own reading."
}

func (r *auditRun) printText() {
	const widest = 80 // also in a pipe, since it may end in a mail
	theme, width := r.console.Canvas(r.env.Out)
	text := auditText{theme: theme, width: min(width, widest)}
	var blocks [][]string
	for _, a := range r.audits {
		if len(a.results) == 0 || r.options.quiet && !a.hasFailures() {
			continue
		}
		blocks = append(blocks, text.heading(r.heading(a), r.baselineNote()))
		if r.options.quiet {
			blocks = append(blocks, text.failures(a.with(audit.Fail))...)
		} else {
			blocks = append(blocks, text.results(a)...)
		}
	}
	if len(r.audits) > 1 && !r.options.quiet {
		blocks = append(blocks, summaryOfAudits(theme, r.audits))
	}
	for i, block := range blocks {
		if i > 0 {
			r.console.Print(r.env.Out, "")
		}
		r.console.Print(r.env.Out, block...)
	}
}

// summaryOfAudits has a line for each appliance.
func summaryOfAudits(theme *ui.Theme, audits []*oneAudit) []string {
	rows := [][]string{{"Appliance", "Rules"}}
	for _, a := range audits {
		counts := audit.Counts(a.results, audit.Fail, audit.Unknown, audit.Pass)
		switch {
		case len(a.results) == 0:
			counts = "could not be judged"
		case a.hasErrors():
			counts += "; directory not read"
		}
		rows = append(rows, []string{a.title(), counts})
	}
	return theme.Table(rows)
}

func (r *auditRun) printJSON() error {
	reports := make([]report.Audit, len(r.audits))
	for i, a := range r.audits {
		results := a.results
		if r.options.quiet {
			results = a.with(audit.Fail)
		}
		reports[i] = report.Audit{
			About:    r.about(a),
			Rules:    report.Rules(results),
			Findings: report.Findings(a.problems),
		}
		for _, err := range a.told() {
			reports[i].Errors = append(reports[i].Errors, *report.ErrorOf(err))
		}
	}
	if len(reports) == 1 {
		return report.Write(r.env.Out, reports[0])
	}
	return report.Write(r.env.Out, report.Audits{Appliances: reports})
}

func (r *auditRun) about(a *oneAudit) report.AuditAbout {
	origin, _ := sps.ParseAddress(a.profile.URL) // A bad address is among the errors.
	about := report.AuditAbout{
		Profile:  a.profile.Name,
		URL:      origin,
		File:     r.options.file,
		Baseline: r.options.rules.Baseline,
		Note:     r.baselineNote(),
		WarnDays: r.options.rules.WarnDays,
		People:   r.options.people.wanted,
		Time:     r.began.Truncate(time.Second),
		Version:  r.env.version(),
	}
	if a.session != nil {
		about.Appliance = a.session.Appliance.Name()
		about.Firmware = a.session.Appliance.Firmware()
		about.Account = a.session.Appliance.Target().Account()
	}
	return about
}
