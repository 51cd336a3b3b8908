package ui

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// Record is one line of an access report. Its JSON is part of the command line's promise.
type Record struct {
	User       string   `json:"user,omitempty"`
	Group      string   `json:"group"`
	Privilege  string   `json:"privilege"`
	Object     string   `json:"object"`
	Permission string   `json:"permission"`
	Notes      []string `json:"notes"`
}

// Records returns a line for each grant of the groups or users, and one for a holder without any.
func Records(holders []model.Holder, users bool) []Record {
	records := []Record{}
	for _, h := range holders {
		grants := h.Grants
		if len(grants) == 0 {
			grants = []model.Grant{{}}
		}
		for _, g := range grants {
			noted := h
			noted.WritesAAA = h.WritesAAA && (g.WritesAAA() || len(h.Grants) == 0) // on the line that grants it
			r := Record{
				Group:      h.Name,
				Privilege:  model.PrivilegeName(g.Object),
				Object:     g.Object,
				Permission: g.Permission,
				Notes:      append([]string{}, noted.Notes()...),
			}
			if users {
				r.User, r.Group = h.Name, g.Group
			}
			records = append(records, r)
		}
	}
	return records
}

// Export spells records as "json", "csv" or else a table. Gaps say what could not be read; only
// JSON has a place for them.
func Export(records []Record, gaps []string, format string) []byte {
	if format == "json" {
		return JSON(struct {
			Grants     []Record `json:"grants"`
			Incomplete []string `json:"incomplete,omitempty"`
		}{records, gaps})
	}
	rows := [][]string{{"user", "group", "privilege", "object", "permission", "notes"}}
	for _, r := range records {
		rows = append(rows, []string{r.User, r.Group, r.Privilege, r.Object, r.Permission, strings.Join(r.Notes, ", ")})
	}
	if !slices.ContainsFunc(records, func(r Record) bool { return r.User != "" }) {
		for i := range rows {
			rows[i] = rows[i][1:]
		}
	}
	return ExportRows(rows, format)
}

// ExportRows spells rows as "csv" or else a table. The first row has the headings.
func ExportRows(rows [][]string, format string) []byte {
	switch {
	case len(rows) == 0:
		return nil
	case format == "csv":
		return spreadsheet(rows)
	}
	headings := make([]string, len(rows[0]))
	for i, heading := range rows[0] {
		headings[i] = strings.ToUpper(heading)
	}
	table := NewTheme(true).Table(append([][]string{headings}, rows[1:]...))
	return []byte(ansi.Strip(strings.Join(table, "\n")) + "\n")
}

// formula finds where a spreadsheet could start one: at the start of a cell, which in some locales
// is also after a semicolon.
var formula = regexp.MustCompile(`(^|;)([\s\p{Z}"]*[=+\-@＝＋－＠])`)

func spreadsheet(rows [][]string) []byte {
	safe := make([][]string, len(rows))
	for i, row := range rows {
		safe[i] = make([]string, len(row))
		for j, cell := range row {
			safe[i][j] = formula.ReplaceAllString(model.Printable(cell), "$1'$2")
		}
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(safe) // a buffer takes every write
	return out.Bytes()
}

// JSON indents a report, and escapes whatever in it could steer a terminal.
func JSON(report any) []byte {
	var text strings.Builder
	enc := json.NewEncoder(&text)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	if err := enc.Encode(report); err != nil {
		panic(err) // reports are plain structs
	}
	return []byte(model.PrintableJSON(text.String()))
}
