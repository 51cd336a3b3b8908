package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func newHistory(p *program) *cobra.Command {
	var output format
	cmd := &cobra.Command{
		Use:   "history [N]",
		Short: "List the commits made from this machine, or show one",
		Long: `List the commits made from this machine, newest first, or show the changes of entry N.
With --url or --profile, list that appliance's only.`,
		Args: arguments(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				return showEntry(p, args[0], output)
			}
			return listHistory(p, output)
		},
	}
	outputFlag(cmd, &output, "text", formatJSON)
	return cmd
}

func numberedEntry(folders store.Store, number string) (store.Entry, error) {
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 {
		return store.Entry{}, workflow.Problem(strconv.Quote(number)+" is not an entry's number",
			"'spsauth history' lists them.")
	}
	return folders.Entry(n)
}

func listHistory(p *program, output format) error {
	address := ""
	if p.connection.flags.Changed("url") || p.connection.flags.Changed("profile") {
		profile, err := p.connection.resolveOne()
		if err != nil {
			return err
		}
		address = profile.URL
	}
	env, err := p.workflowWithStore()
	if err != nil {
		return err
	}
	entries, unreadable, err := env.History(address)
	if err != nil {
		return err
	}
	for _, err := range unreadable {
		p.console.Warn(err)
	}

	if output.json() {
		reports := make([]report.Entry, len(entries))
		for i, e := range entries {
			reports[i] = report.EntryOf(e)
		}
		return report.Write(p.env.Out, report.History{Entries: reports})
	}
	if len(entries) == 0 {
		p.console.Say("The history is empty. Each commit made with spsauth on this machine is listed here.")
		return nil
	}
	rows := [][]string{{"N", "TIME", "USER", "APPLIANCE", "OUTCOME", "MESSAGE"}}
	for _, e := range entries {
		rows = append(rows, []string{
			strconv.Itoa(e.Number), appliance.When(e.Time), e.User, e.Appliance, appliance.Standing(e), e.Message,
		})
	}
	p.console.Table(p.env.Out, rows)
	return nil
}

func headline(e store.Entry) string {
	return model.Printable(fmt.Sprintf("entry %d, %s, %s on %s (%s): %s",
		e.Number, appliance.When(e.Time), e.User, e.Appliance, e.Origin, appliance.Standing(e)))
}

func showEntry(p *program, number string, output format) error {
	folders, err := p.store()
	if err != nil {
		return err
	}
	e, err := numberedEntry(folders, number)
	if err != nil {
		return err
	}
	if output.json() {
		return report.Write(p.env.Out, report.EntryOf(e))
	}
	p.console.Printf("History %s\n", headline(e))
	if e.Message != "" {
		p.console.Printf("Message: %s\n", model.Printable(e.Message))
	}
	p.console.Printf("\n")
	p.console.Review(p.env.Out, nil, appliance.Replayed(model.Draft{}, e.Writes).Changes())
	return nil
}
