package commit

import (
	"bytes"
	"encoding/json"
	"path"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// requestsPage spells out the writes of a plan, without secrets.
func requestsPage(sh shell.Shell, plan model.Plan) shell.Page {
	lines := requestLines(plan)
	copyAll := sh.CopyAction("the JSON", strings.Join(lines, "\n"))
	return &widget.TextPage{
		Shell:    sh,
		Heading:  "What will be sent",
		Help:     "New secrets are stored first. The request then holds only their keys.",
		Lines:    widget.Texts(sh, lines...),
		Keys:     func() []ui.Action { return []ui.Action{copyAll} },
		OpenedBy: sh.Keys.JSON,
	}
}

func requestLines(plan model.Plan) []string {
	const root = " /api/configuration/"
	var lines []string
	for _, w := range plan.Writes {
		switch {
		case !w.After.Exists():
			lines = append(lines, "DELETE"+root+w.Resource, "")
			continue
		case w.Before.Exists():
			lines = append(lines, "PUT"+root+w.Resource)
		default:
			lines = append(lines, "POST"+root+path.Dir(w.Resource))
		}
		var body bytes.Buffer
		_ = json.Indent(&body, []byte(w.Spellings()[0].String()), "", "  ") // String always returns JSON
		lines = append(lines, strings.Split(body.String(), "\n")...)
		lines = append(lines, "")
	}
	return lines
}
