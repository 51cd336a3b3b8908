package cli

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

func newHistory(conn *connection) *cobra.Command {
	var output format
	cmd := &cobra.Command{
		Use:   "history [N]",
		Short: "List the commits made from this machine, or show one",
		Long:  "List the commits made from this machine, newest first, or show the changes of entry N.\nWith --url or --profile, list that appliance's only.",
		Args:  arguments(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				return showEntry(conn, args[0], output)
			}
			return listHistory(conn, output)
		},
	}
	outputFlag(cmd, &output, "text", formatJSON)
	return cmd
}

// history returns the entries of one appliance, or of all for an empty address. It warns of files
// that it cannot read, and counts them.
func (env *Environment) history(address string) ([]store.Entry, int, error) {
	s, err := store.Locate(env.Getenv)
	if err != nil {
		return nil, 0, err
	}
	entries, unreadable, err := s.History()
	for _, err := range unreadable {
		env.warn(err)
	}
	return slices.DeleteFunc(entries, func(e store.Entry) bool { return address != "" && !sameOrigin(e.Origin, address) }), len(unreadable), err
}

func (env *Environment) entry(number string) (store.Entry, error) {
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 {
		return store.Entry{}, problem(strconv.Quote(number)+" is not an entry's number", "'spsauth history' lists them.")
	}
	s, err := store.Locate(env.Getenv)
	if err != nil {
		return store.Entry{}, err
	}
	return s.Entry(n)
}

type entryReport struct {
	Number       int            `json:"number"`
	Time         time.Time      `json:"time"`
	User         string         `json:"user"`
	URL          string         `json:"url"`
	Name         string         `json:"name"`
	Message      string         `json:"message"`
	Outcome      string         `json:"outcome"`
	Confirmation string         `json:"confirmation,omitempty"`
	Reverts      int            `json:"reverts,omitempty"`
	Changes      []changeReport `json:"changes"`
}

func changesOf(e store.Entry) []model.Change {
	return appliance.Replayed(model.Draft{}, e.Writes).Changes()
}

func reportEntry(e store.Entry) entryReport {
	return entryReport{e.Number, e.Time, e.User, e.Origin, e.Appliance, e.Message, e.Outcome, e.Confirmation, e.Reverts, reportChanges(changesOf(e))}
}

func listHistory(conn *connection, output format) error {
	var p store.Profile
	var err error
	if conn.flags.Changed("url") || conn.flags.Changed("profile") {
		if p, err = conn.resolveOne(); err != nil {
			return err
		}
	}
	entries, _, err := conn.history(p.URL)
	if err != nil {
		return err
	}
	if output.json() {
		reports := make([]entryReport, len(entries))
		for i, e := range entries {
			reports[i] = reportEntry(e)
		}
		return writeJSON(conn.Out, struct {
			Entries []entryReport `json:"entries"`
		}{reports})
	}
	if len(entries) == 0 {
		conn.say("The history is empty. Each commit made with spsauth on this machine is listed here.")
		return nil
	}
	rows := [][]string{{"N", "TIME", "USER", "APPLIANCE", "OUTCOME", "MESSAGE"}}
	for _, e := range entries {
		rows = append(rows, []string{strconv.Itoa(e.Number), appliance.When(e.Time), e.User, e.Appliance, appliance.Standing(e), e.Message})
	}
	conn.table(rows)
	return nil
}

func headline(e store.Entry) string {
	return model.Printable(fmt.Sprintf("entry %d, %s, %s on %s (%s): %s", e.Number, appliance.When(e.Time), e.User, e.Appliance, e.Origin, appliance.Standing(e)))
}

func showEntry(conn *connection, number string, output format) error {
	e, err := conn.entry(number)
	if err != nil {
		return err
	}
	if output.json() {
		return writeJSON(conn.Out, reportEntry(e))
	}
	conn.printf("History %s\n", headline(e))
	if e.Message != "" {
		conn.printf("Message: %s\n", model.Printable(e.Message))
	}
	conn.printf("\n")
	conn.review(conn.Out, nil, changesOf(e))
	return nil
}
