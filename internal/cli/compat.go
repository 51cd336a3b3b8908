package cli

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/compat"
)

func newCompat(p *program) *cobra.Command {
	var output format
	cmd := &cobra.Command{
		Use:   "compat",
		Short: "Describe the appliance's API for a bug report",
		Long: `Print the shapes that the appliance returns, and which of spsauth's assumptions they
confirm or contradict. It sends nothing but GET, and prints field names, types and
selections: no addresses, account names, keys or other values.`,
		Example: "  spsauth compat > compat.txt",
		Args:    arguments(0, 0),
		RunE:    func(cmd *cobra.Command, _ []string) error { return runCompat(cmd.Context(), p, output) },
	}
	outputFlag(cmd, &output, "text", formatJSON)
	return cmd
}

func runCompat(ctx context.Context, p *program, output format) error {
	p.connection.given.ReadOnly = true
	session, err := p.connect(ctx)
	if err != nil {
		return err
	}
	defer session.Close()
	connected := session.Appliance
	survey, err := compat.Survey(ctx, connected)
	if err != nil {
		return err
	}
	if output.json() {
		return report.Write(p.env.Out, struct {
			Version string `json:"version"`
			compat.Report
		}{p.env.version(), survey})
	}
	p.console.Printf("spsauth     %s\nFirmware    %s\nGeneration  %s\n",
		p.env.version(), survey.Firmware, survey.Generation)
	p.console.Printf("\nShapes, with how often each was seen. A * is a key or a word that was withheld.\n")
	for _, shape := range survey.Shapes {
		p.printShape(shape)
	}
	p.console.Printf("\nAssumptions, by their ids in docs/compatibility.md\n\n")
	for _, a := range survey.Assumptions {
		p.console.Printf("%-19s %-13s %s. Seen: %s.\n", a.ID, a.Verdict, a.Claim, a.Seen)
	}
	return nil
}

func (p *program) printShape(shape compat.Shape) {
	heading := shape.Path
	if strings.HasSuffix(heading, "*") {
		heading += " (" + strconv.Itoa(shape.Count) + ")"
	}
	if shape.Unread != "" {
		heading += ": not read: " + shape.Unread
	}
	p.console.Printf("\n%s\n", heading)
	width := 0
	for _, field := range shape.Fields {
		width = max(width, len(field.Path))
	}
	for _, field := range shape.Fields {
		kind := strings.Join(field.Types, " or ")
		if len(field.Selections) > 0 {
			kind += ": " + strings.Join(field.Selections, ", ")
		}
		p.console.Printf("  %-*s %4d  %s\n", width, field.Path, field.Count, kind)
	}
}
