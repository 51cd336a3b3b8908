package ui_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/ui"
)

func TestNoCSVCellRunsAsAFormula(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@x": "'@x", "\u00a0=1": "'\u00a0=1", "＝1": "'＝1",
		"\t=1": `\t=1`, "\r=1": `\r=1`, "a;=1": "a;'=1", `a;"=1`: `a;'"=1`, "auth-write": "auth-write", "a,b": "a,b",
	} {
		exported := ui.Export([]ui.Record{{Group: name}}, nil, "csv")
		rows, err := csv.NewReader(strings.NewReader(string(exported))).ReadAll()
		if err != nil || rows[1][0] != want {
			t.Errorf("%q is exported as %q, want %q (%v)", name, rows, want, err)
		}
	}
}

func TestNoFormatLetsAnEscapeCodeThrough(t *testing.T) {
	const hostile = "\x1b]0;x\x07\u009b2J\u202e\x7f"
	for _, format := range []string{"table", "json", "csv"} {
		out := ui.Export([]ui.Record{{User: hostile, Group: hostile, Object: hostile}}, nil, format)
		if strings.ContainsAny(string(out), "\x1b\x07\u009b\u202e\x7f") {
			t.Errorf("%s: %q", format, out)
		}
	}
}

func TestExportRowsLeavesItsRowsAlone(t *testing.T) {
	for _, format := range []string{"table", "csv"} {
		rows := [][]string{{"user"}, {"=1\x1b"}}
		ui.ExportRows(rows, format)
		if rows[0][0] != "user" || rows[1][0] != "=1\x1b" {
			t.Errorf("%s: the rows became %q", format, rows)
		}
		if len(ui.ExportRows(nil, format)) > 0 {
			t.Errorf("%s: no rows gave some output", format)
		}
	}
}
