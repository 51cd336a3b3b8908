package workflow

import (
	"context"
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

// FileOptions returns the options for reading a settings file against this appliance.
func (s *Session) FileOptions(ctx context.Context, resource string) settings.Options {
	return settings.Options{
		Resource:  resource,
		Getenv:    s.secretFromVariable,
		Situation: s.Appliance.Situation(),
		Choices: func(collection string) ([]model.Choice, error) {
			return s.Appliance.Choices(ctx, collection)
		},
	}
}

// FileRequest says how a settings file becomes a change.
type FileRequest struct {
	File        *settings.File
	Resource    string
	KeepSecrets bool // leave a stored secret alone even if the file gives one
	Prune       bool // with a file of all of AAA, delete the objects that only the appliance has
}

// PlanFile reviews one resource's file against live. The problems are the file's own, with their places.
// If any is an error, there is no review.
func (s *Session) PlanFile(ctx context.Context, r FileRequest) (Review, []settings.Problem, error) {
	if err := s.Appliance.Identify(ctx); err != nil {
		return Review{}, nil, err
	}
	live, err := s.Appliance.Read(ctx, r.Resource)
	if err != nil {
		return Review{}, nil, err
	}
	options := s.FileOptions(ctx, r.Resource)
	options.KeepSecrets = r.KeepSecrets
	var accounts appliance.Listing // those that were read to look up the file's names
	options.Choices = func(collection string) ([]model.Choice, error) {
		return s.Appliance.ChoicesInto(ctx, &accounts, collection)
	}
	draft, problems := r.File.Until(ctx).Load(model.Draft{}.Track(r.Resource, live), options)
	if err := ctx.Err(); err != nil {
		return Review{}, nil, err
	}
	if err := RefuseErrors(problems); err != nil {
		return Review{}, problems, err
	}
	if draft, err = s.Appliance.Complete(ctx, accounts.Into(draft)); err != nil {
		return Review{}, nil, err
	}
	return s.review(Change{Draft: draft}), problems, nil
}

// ErrorsAmong returns the problems that keep a file from being used.
func ErrorsAmong(problems []settings.Problem) []settings.Problem {
	return slices.DeleteFunc(slices.Clone(problems), func(p settings.Problem) bool { return p.Severity != model.Error })
}

// RefuseErrors returns the error for a file with errors in it, or nil if it has none.
func RefuseErrors(problems []settings.Problem) error {
	n := len(ErrorsAmong(problems))
	if n > 0 {
		return Problem("the file has "+count(n, "error"), "")
	}
	return nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
