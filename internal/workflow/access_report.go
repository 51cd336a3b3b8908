package workflow

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// AccessReport is a report of who has access, with the ACLs that it rests on.
type AccessReport struct {
	people.Report
	Access model.Access
}

// AccessRequest says what a report should cover.
type AccessRequest struct {
	Filter  people.Filter
	People  *PeopleRequest // nil for groups alone, which needs no directory
	Version string         // of spsauth

	// Lenient takes a filter that names nothing for "nobody". It is for one that named something earlier.
	Lenient bool
}

// ReportAccess reads who has access on live. progress is as for [Lookup.Run].
func (s *Session) ReportAccess(r AccessRequest, progress func(accounts int)) *Flow[AccessReport] {
	return newFlow(s.Env, func(sc *script) (AccessReport, error) {
		var gaps []string
		draft, err := read(s, sc, "Reading the ACLs", func(ctx context.Context) (draft model.Draft, err error) {
			draft, gaps, err = s.ReadAccess(ctx)
			if err == nil {
				_ = s.Appliance.Identify(ctx) // Without a name, the report has the address.
			}
			return draft, err
		})
		if err != nil {
			return AccessReport{}, err
		}
		access := s.Appliance.Access(draft)
		if !r.Lenient {
			if err := s.checkFilter(access, r); err != nil {
				return AccessReport{}, err
			}
		} else if s.Appliance.Situation().ACLs == nil {
			return AccessReport{}, Problem("the ACLs could not be read, so there is nothing to compare",
				strings.Join(gaps, " "))
		}
		if r.People == nil {
			about := &people.About{Appliance: s.Appliance.Name(), Filters: r.Filter}
			report := people.Report{About: about, Grants: people.OfGroups(access, r.Filter), Incomplete: gaps}
			return AccessReport{Report: report, Access: access}, nil
		}

		request := *r.People
		request.Member = r.Filter.Member
		lookup, err := s.prepareLookup(sc, draft, request)
		if err != nil {
			return AccessReport{}, err
		}
		list, err := fetch(sc, "Reading the directory", func(ctx context.Context) (people.List, error) {
			return lookup.Run(ctx, progress)
		})
		if problem, ok := errors.AsType[*directory.Problem](err); ok && problem.NoSuchUser && r.Lenient {
			list, err = lookup.local, nil
		}
		if err != nil {
			return AccessReport{}, err
		}
		return AccessReport{Report: s.PeopleReport(list, r.Filter, r.Version), Access: access}, nil
	})
}

// PeopleReport returns the export of a list: what was read, when, as whom, and what is missing.
func (s *Session) PeopleReport(list people.List, filter people.Filter, version string) people.Report {
	return people.Report{
		About: &people.About{
			Appliance: s.Appliance.Name(),
			Filters:   filter,
			People:    true,
			Time:      time.Now().Truncate(time.Second),
			Account:   s.Appliance.Target().Account(),
			Version:   version,
			Directory: list.Origin,
		},
		Grants:     list.Select(filter),
		Incomplete: list.Gaps,
	}
}

// checkFilter refuses a filter that names nothing: to an auditor, a typo must not look like "nobody".
func (s *Session) checkFilter(access model.Access, r AccessRequest) error {
	f := r.Filter
	has := func(holders []model.Holder, name string) bool {
		return slices.ContainsFunc(holders, func(h model.Holder) bool { return strings.EqualFold(h.Name, name) })
	}
	switch {
	case f.Group != "" && !has(access.Groups, f.Group):
		return Problem("there is no group called "+f.Group, "Leave --group out to see them all.")
	case f.Object != "" && len(people.ObjectsMatching(access.Privileges, f.Object)) == 0:
		return Problem("no ACL row has a privilege like "+f.Object, "Leave --object out to see their names and paths.")
	case f.Member != "" && r.People == nil && !has(access.Users, f.Member):
		return Problem("no local user is called "+f.Member,
			"For a directory user add --people, or try: "+s.Command("check", "--as", f.Member).String())
	}
	return nil
}
