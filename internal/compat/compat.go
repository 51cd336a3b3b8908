// Package compat describes how an appliance spells its API, and judges the assumptions of
// docs/compatibility.md by that. It only reads, and its report holds none of the appliance's data.
package compat

import (
	"cmp"
	"context"
	"regexp"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
)

// Report is what GETs show of how an appliance's API is spelled. It is meant to be published,
// so it holds none of the appliance's data, and is safe to print.
type Report struct {
	Firmware    string       `json:"firmware"`
	Generation  string       `json:"generation"`
	Shapes      []Shape      `json:"shapes"`
	Assumptions []Assumption `json:"assumptions"`
}

// Shape is the fields of a resource, or of all the items of a collection, whose path then ends in *.
type Shape struct {
	Path string `json:"path"`
	// Count is the number of bodies that were merged.
	Count  int          `json:"count"`
	Fields []ShapeField `json:"fields"`
	// Unread gives the reason if some or all could not be read.
	Unread string `json:"unread,omitempty"`
}

// ShapeField is one place in a shape. In its path [] is a list's entries and * a withheld name; the
// body itself is ".".
type ShapeField struct {
	Path       string   `json:"path"`
	Count      int      `json:"count"`
	Types      []string `json:"types"`
	Selections []string `json:"selections,omitempty"`
}

// Assumption is the evidence on a claim, under its id in docs/compatibility.md.
type Assumption struct {
	ID    string `json:"id"`
	Claim string `json:"claim"`
	// Verdict is "confirmed", "contradicted" or "no evidence".
	Verdict string `json:"verdict"`
	Seen    string `json:"seen"`
}

// releaseNumber leaves out whatever follows the number, which may name a customer's build.
var releaseNumber = regexp.MustCompile(`^\d{1,2}(\.\d{1,2}){1,3}[a-z]?\b`)

// Survey reads the appliance with GETs. A part that cannot be read is noted in the result,
// so the only error is the context's.
func Survey(ctx context.Context, a *appliance.Appliance) (Report, error) {
	_ = a.Identify(ctx) // Without it the firmware is unknown.
	s := readReplies(ctx, a)
	generation := generationOf(ctx, a, s)
	if err := ctx.Err(); err != nil {
		return Report{}, err
	}
	report := Report{Firmware: cmp.Or(releaseNumber.FindString(a.Firmware()), "unknown"), Generation: generation}
	censor := newCensor(s.parts, append(a.OwnNames(), s.account)...)
	for _, p := range s.parts {
		shape := Shape{Path: p.path, Count: len(p.bodies), Fields: censor.fieldsOf(p.bodies), Unread: p.unread}
		report.Shapes = append(report.Shapes, shape)
	}
	for _, c := range claims() {
		found := c.judge(s)
		assumption := Assumption{ID: c.id, Claim: c.text, Verdict: found.verdict, Seen: found.seen}
		report.Assumptions = append(report.Assumptions, assumption)
	}
	return report, nil
}

func generationOf(ctx context.Context, a *appliance.Appliance, s *survey) string {
	switch {
	case !s.silent.Load() && a.HasObjects(ctx, model.Draft{}.Track(model.SettingsResource, s.settings())):
		return "7 or later"
	case model.Triable(model.SettingsResource, s.settings()):
		return "6"
	}
	return "unknown"
}
