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
	var limit int
	cmd := &cobra.Command{
		Use:   "history [N]",
		Short: "List the commits made from this machine, or show one",
		Long: `List the commits made from this machine, newest first, or show the changes of entry N.
With --url or --profile, list that appliance's only.`,
		Example: "  spsauth history -n 10\n  spsauth history 7",
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			limited := cmd.Flags().Changed("limit")
			switch {
			case limited && len(args) == 1:
				return workflow.Problem("-n limits the list, and an entry's number shows one entry",
					"Leave out one of them.")
			case limited && limit < 1:
				return workflow.Problem("-n must be 1 or more", "Leave it out to list every entry.")
			case len(args) == 1:
				return showEntry(p, args[0], output)
			}
			return listHistory(p, limit, output)
		},
	}
	cmd.Flags().IntVarP(&limit, "limit", "n", 0, "list only this `number` of entries, the newest")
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

// listHistory lists every entry if limit is 0.
func listHistory(p *program, limit int, output format) error {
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
	entries, err := env.Entries(address)
	if err != nil {
		return err
	}
	reports := []report.Entry{}
	rows := [][]string{{"N", "TIME", "USER", "APPLIANCE", "OUTCOME", "MESSAGE"}}
	listed := 0
	for e, err := range entries {
		if err != nil {
			p.console.Warn(err)
			continue
		}
		if output.json() {
			reports = append(reports, report.EntryOf(e))
		} else {
			rows = append(rows, []string{
				strconv.Itoa(e.Number), appliance.When(e.Time), e.User, e.Appliance, appliance.EntryStatus(e), e.Message,
			})
		}
		listed++
		if listed == limit {
			break
		}
	}

	if output.json() {
		return report.Write(p.env.Out, report.History{Entries: reports})
	}
	if listed == 0 {
		p.console.Say("The history is empty. Each commit made with spsauth on this machine is listed here.")
		return nil
	}
	p.console.Table(p.env.Out, rows)
	return nil
}

func headline(e store.Entry) string {
	return model.Printable(fmt.Sprintf("entry %d, %s, %s on %s (%s): %s",
		e.Number, appliance.When(e.Time), e.User, e.Appliance, e.Origin, appliance.EntryStatus(e)))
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
