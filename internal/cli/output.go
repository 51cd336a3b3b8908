package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

const formatJSON = "json"

// format is the value of -o.
type format struct {
	name    string
	allowed []string
}

// outputFlag adds -o, whose default is the first of the formats.
func outputFlag(cmd *cobra.Command, f *format, allowed ...string) {
	f.name, f.allowed = allowed[0], allowed
	cmd.Flags().VarP(f, "output", "o", "the output's form: "+strings.Join(allowed, ", "))
	_ = cmd.RegisterFlagCompletionFunc("output", cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp))
}

func (f *format) String() string { return f.name }
func (f *format) Type() string   { return "format" }
func (f *format) json() bool     { return f.name == formatJSON }

func (f *format) Set(name string) error {
	if f.name = strings.ToLower(name); !slices.Contains(f.allowed, f.name) {
		return errors.New("use " + strings.Join(f.allowed, " or "))
	}
	return nil
}

func writeJSON(w io.Writer, report any) error {
	_, err := w.Write(ui.JSON(report))
	return err
}

type changeReport struct {
	Resource  string       `json:"resource"`
	Path      string       `json:"path"`
	Action    model.Action `json:"action"`
	Label     string       `json:"label"`
	Old       string       `json:"old"`
	New       string       `json:"new"`
	Unchecked bool         `json:"unchecked,omitempty"`
}

func reportChanges(changes []model.Change) []changeReport {
	reports := make([]changeReport, len(changes))
	for i, c := range changes {
		reports[i] = changeReport{c.Resource, c.Path.String(), c.Action, c.Label, c.Old, c.New, c.Unchecked}
	}
	return reports
}

type findingReport struct {
	Severity string `json:"severity"`
	Resource string `json:"resource"`
	Path     string `json:"path"`
	Label    string `json:"label"`
	Cause    string `json:"cause"`
	Fix      string `json:"fix"`
	File     string `json:"file,omitempty"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`
}

func reportProblems(problems []settings.Problem) []findingReport {
	reports := make([]findingReport, len(problems))
	for i, p := range problems {
		severity := map[model.Severity]string{model.Error: "error", model.Risk: "risk", model.Warning: "warning"}[p.Severity]
		reports[i] = findingReport{severity, p.Resource, p.Path.String(), p.Label, p.Cause, p.Fix, p.File, p.Line, p.Column}
	}
	return reports
}

type errorReport struct {
	Cause string `json:"cause"`
	Fix   string `json:"fix"`
}

func reportError(err error) *errorReport {
	if err == nil {
		return nil
	}
	cause, fix := explain(err)
	return &errorReport{cause, fix}
}

// review prints findings and changes as the editor's review shows them.
func (env *Environment) review(w io.Writer, findings []model.Finding, changes []model.Change) {
	theme, width := env.canvas(w)
	env.print(w, theme.Review(findings, changes, width, ui.NoCursor).Lines...)
}

// table prints rows of printable text in columns, the first row being the heading.
func (env *Environment) table(rows [][]string) {
	theme, _ := env.canvas(env.Out)
	env.print(env.Out, theme.Table(rows)...)
}

func (env *Environment) printf(format string, args ...any) { fmt.Fprintf(env.Out, format, args...) }
