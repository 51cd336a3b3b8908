package ui

import "strings"

// CheckStep is one step of a login check. Status is "running", "pass", "warning" or "failure".
// Its JSON is part of the command line's promise.
type CheckStep struct {
	Server string `json:"server"`
	Name   string `json:"name"`
	Status string `json:"status"`
	Detail string `json:"detail"`
	Fix    string `json:"fix"`
}

// StatusRole returns the role of a step's status.
func StatusRole(status string) Role {
	return map[string]Role{"pass": Good, "warning": Warn, "failure": Bad}[status]
}

// Check lays the steps out under their servers. frame turns the spinner of those that are running.
func (t *Theme) Check(steps []CheckStep, width, frame int) []string {
	return t.CheckWith(steps, width, t.Spinner(frame))
}

// CheckWith is Check with the caller's own spinner.
func (t *Theme) CheckWith(steps []CheckStep, width int, spinner string) []string {
	const names = 16
	var lines []string
	for i, s := range steps {
		if i == 0 || s.Server != steps[i-1].Server {
			if i > 0 {
				lines = append(lines, "")
			}
			if s.Server != "" {
				lines = append(lines, "  "+t.Paint(Strong, s.Server))
			}
		}
		role := StatusRole(s.Status)
		mark, text := t.Mark(role), role
		switch role {
		case Plain:
			mark = spinner
		case Good:
			text = Muted
		}
		lead := "  " + mark + " " + s.Name + strings.Repeat(" ", max(1, names-len(s.Name)))
		lines = append(lines, t.Paragraph(text, lead, s.Detail, width-1)...)
		if s.Fix != "" {
			lines = append(lines, t.Paragraph(Plain, strings.Repeat(" ", names+4), s.Fix, width-1)...)
		}
	}
	return lines
}
