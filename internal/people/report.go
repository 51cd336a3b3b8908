package people

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/model"
)

// Report is an access review as it is exported. Scripts and later reviews rest on its keys.
type Report struct {
	About      *About   `json:"about,omitempty"` // absent from the exports of the first release
	Grants     []Grant  `json:"grants"`
	Incomplete []string `json:"incomplete,omitempty"`
}

// About says what a report covers. Without people it holds nothing that changes by itself, so that
// equal access gives equal reports.
type About struct {
	Appliance string `json:"appliance"`
	Filters   Filter `json:"filters"`

	People    bool      `json:"people,omitempty"`
	Time      time.Time `json:"time,omitzero"`
	Account   string    `json:"account,omitempty"`
	Version   string    `json:"version,omitempty"`
	Directory *Origin   `json:"directory,omitempty"`
}

// Sentence says what a report of people covers, for the formats that have no place for an About.
func (a About) Sentence() string {
	text := fmt.Sprintf("Read from %s as %s at %s by spsauth %s.",
		a.Appliance, a.Account, a.Time.Format(time.RFC3339), a.Version)
	if a.Directory != nil {
		text += " " + a.Directory.Sentence()
	}
	var filters []string
	for _, f := range [][2]string{
		{"privilege", a.Filters.Object},
		{"group", a.Filters.Group},
		{"member", a.Filters.Member},
		{"text", a.Filters.Text},
	} {
		if f[1] != "" {
			filters = append(filters, f[0]+" "+f[1])
		}
	}
	if len(filters) > 0 {
		text += " Filtered by " + strings.Join(filters, ", ") + "."
	}
	return model.Printable(text)
}

// Filter narrows a report. An empty field lets everything through.
type Filter struct {
	Object string `json:"object,omitempty"` // a privilege's path, its name or a part of its name
	Group  string `json:"group,omitempty"`
	Member string `json:"member,omitempty"`

	// Text is the filter of the editor's list. What it left out cannot be worked out again.
	Text string `json:"text,omitempty"`
}

// ParseReport reads an earlier export.
func ParseReport(text string) (Report, error) {
	var r Report
	err := json.Unmarshal([]byte(text), &r)
	offset := int64(-1)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = mismatch.Offset
	}
	switch {
	case offset >= 0:
		line := strings.Count(text[:offset], "\n") + 1
		return r, fmt.Errorf("line %d is not as an export in JSON has it", line)
	case err != nil:
		return r, errors.New("a time in it cannot be read")
	case r.Grants == nil:
		return r, errors.New(`it has no "grants"`)
	}
	for i, g := range r.Grants {
		if g.Object != "" && strength(g.Permission) == 0 {
			return r, fmt.Errorf("the permission of grant %d is neither read nor write", i+1)
		}
	}
	return r, nil
}

// Scope returns what a report covered. One without About had no people, and shows only its filter by member.
func (r Report) Scope() About {
	if r.About != nil {
		return *r.About
	}
	if len(r.Grants) > 0 {
		return About{Filters: Filter{Member: r.Grants[0].User}}
	}
	return About{}
}

// narrowed returns the list with only the filter's member and group. The privilege is for [List.Select].
func (l List) narrowed(f Filter) List {
	var kept []Person
	for _, p := range l.People {
		if f.Member != "" && !strings.EqualFold(p.Name, f.Member) {
			continue
		}
		if f.Group != "" {
			p.Groups = maps.Clone(p.Groups)
			maps.DeleteFunc(p.Groups, func(name string, _ []string) bool { return !strings.EqualFold(name, f.Group) })
			if len(p.Groups) == 0 && (f.Member == "" || p.IsAdmin()) {
				continue
			}
		}
		kept = append(kept, p)
	}
	l.People = kept
	return l
}

// Select returns the grants that a filter lets through.
func (l List) Select(f Filter) []Grant {
	grants := slices.DeleteFunc(l.narrowed(f).Grants(), func(g Grant) bool {
		return g.User == "" && (f.Member != "" || f.Group != "" && !strings.EqualFold(g.Group, f.Group))
	})
	return OnObject(grants, l.Access.Privileges, f.Object)
}

// OnObject returns the grants on the privileges that text names, or all if it is empty.
func OnObject(grants []Grant, privileges []model.Privilege, text string) []Grant {
	if text == "" {
		return grants
	}
	objects := ObjectsMatching(privileges, text)
	return slices.DeleteFunc(grants, func(g Grant) bool { return !objects[g.Object] })
}

// ObjectsMatching prefers a whole path or name to a part of one.
func ObjectsMatching(privileges []model.Privilege, text string) map[string]bool {
	whole, partial := map[string]bool{}, map[string]bool{}
	for _, p := range privileges {
		name := model.PrivilegeName(p.Object)
		if p.Object == text || strings.EqualFold(name, text) {
			whole[p.Object] = true
		} else if strings.Contains(strings.ToLower(name), strings.ToLower(text)) {
			partial[p.Object] = true
		}
	}
	if len(whole) > 0 {
		return whole
	}
	return partial
}

// Since is how access differs from an earlier report.
type Since struct {
	About      *About   `json:"about"`
	Changes    []Change `json:"changes"`
	Incomplete []string `json:"incomplete,omitempty"`
}

// Since compares a report with an earlier one of the same scope. What either could not read is said,
// and what the later one could not read is never taken for lost.
func (r Report) Since(earlier Report, live model.Access) Since {
	before, after := earlier.Grants, r.Grants
	if earlier.Scope().People {
		// Such a report has lines for a group only while nobody is in it, so the ACLs say what became of those.
		after = OfPeople(after)
		for _, g := range before {
			for _, now := range live.Group(g.Group).Grants {
				if g.User == "" && now.Object == g.Object {
					after = append(after, lineOf(now, nil))
				}
			}
		}
	}
	since := Since{About: r.About, Changes: Compare(before, after), Incomplete: slices.Clone(r.Incomplete)}
	byGroupOnly := !slices.ContainsFunc(before, func(g Grant) bool { return g.User != "" })
	if len(r.Incomplete) > 0 && !byGroupOnly {
		var unsure int
		since.Changes, unsure = WithoutLosses(since.Changes)
		if unsure > 0 {
			const note = "Of the earlier grants, %d were not seen again. It is not known whether they are lost."
			since.Incomplete = append(since.Incomplete, fmt.Sprintf(note, unsure))
		}
	}
	for _, gap := range earlier.Incomplete {
		since.Incomplete = append(since.Incomplete, "The earlier export was incomplete, so a gain may be none. "+gap)
	}
	since.Incomplete = append(since.Incomplete, changedMethods(earlier.Scope().Directory, r.Scope().Directory)...)
	return since
}

// changedMethods warns that an LDAP server of SPS 7 and later serves other login methods than it did.
// Its people may be the same, and yet have gained or lost their way in. Either origin may be nil.
func changedMethods(before, after *Origin) []string {
	if before == nil || after == nil {
		return nil
	}
	names := func(o *Origin) string {
		return cmp.Or(strings.Join(slices.Sorted(slices.Values(o.Methods)), ", "), "none")
	}
	if names(before) == names(after) {
		return nil
	}
	const note = "The login methods that refer to the LDAP server have changed, from %s to %s. " +
		"Its people may have gained or lost their way in."
	return []string{fmt.Sprintf(note, names(before), names(after))}
}
