package people

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Effect is what a change of the settings does to people's access.
type Effect struct {
	Changes []Change // one for each person and privilege
	Keep    int      // how many people keep just what they have
	Notes   []string // sentences on what is not known

	// Uncompared are sentences on what bears on access too, and was left out of the comparison.
	Uncompared []string

	// OldUnknown means that live's people could not be read. Changes then holds all access afterwards, as gains.
	OldUnknown bool
	// NewIncomplete means that the draft's people were not read in full. Changes then holds no losses.
	NewIncomplete bool

	// LeavesOnlyAdmin means that nobody but admin could write AAA afterwards, although someone can now.
	LeavesOnlyAdmin bool
	// Administrators are those besides admin who can write AAA afterwards.
	Administrators []Person
}

// EffectOf compares two lists. before is nil if it could not be read.
func EffectOf(before *List, after List) Effect {
	e := Effect{Administrators: after.Administrators(), OldUnknown: before == nil}
	notAdmin := func(l List) []Grant {
		l.People = slices.DeleteFunc(slices.Clone(l.People), Person.IsAdmin)
		return OfPeople(l.Grants())
	}
	var old []Grant
	if before != nil {
		old = notAdmin(*before)
		for _, gap := range before.Gaps {
			e.Notes = append(e.Notes,
				"Live was not read in full, so some who seem to gain access may have it now. "+gap)
		}
		e.LeavesOnlyAdmin = len(e.Administrators) == 0 && len(after.Gaps) == 0 && len(before.Administrators()) > 0
	}
	e.Changes = Compare(old, notAdmin(after))

	keep := map[string]bool{}
	for key := range strongest(old, nil) {
		keep[key.user] = true
	}
	for _, change := range e.Changes {
		delete(keep, change.User)
	}
	e.Keep = len(keep)
	e.NewIncomplete = len(after.Gaps) > 0
	if e.NewIncomplete {
		e.Changes, _ = WithoutLosses(e.Changes)
		const unsure = "The draft's people were not read in full, so it is not known who loses access. "
		e.Notes = append(e.Notes, unsure+strings.Join(after.Gaps, " "))
	}
	return e
}

// Shift is the people who gain or lose the same access for the same reason. Its texts are safe to print.
type Shift struct {
	Gain    bool
	People  []string
	What    string // such as "write on AAA; read on Search"
	Through string // such as "through it-staff, which is nested"; may be empty
}

// Shifts groups the changes: losses first, and the fewest people first among them.
func (e Effect) Shifts() []Shift {
	type reason struct {
		gain          bool
		what, through string
	}
	var shifts []Shift
	position := map[reason]int{}
	for rest := e.Changes; len(rest) > 0; {
		user := rest[0].User
		n := 1
		for n < len(rest) && rest[n].User == user {
			n++
		}
		for _, gain := range []bool{false, true} {
			own := slices.DeleteFunc(slices.Clone(rest[:n]), func(c Change) bool { return c.Gain() != gain })
			if len(own) == 0 {
				continue
			}
			key := reason{gain: gain, what: summary(own), through: through(own)}
			if _, ok := position[key]; !ok {
				position[key] = len(shifts)
				shifts = append(shifts, Shift{Gain: gain, What: key.what, Through: key.through})
			}
			shift := &shifts[position[key]]
			shift.People = append(shift.People, model.Printable(user))
		}
		rest = rest[n:]
	}
	slices.SortStableFunc(shifts, func(a, b Shift) int {
		switch {
		case a.Gain == b.Gain:
			return len(a.People) - len(b.People)
		case a.Gain:
			return 1
		}
		return -1
	})
	return shifts
}

// summary names the stronger side of each change: what is gained, or what is lost.
func summary(changes []Change) string {
	var holder model.Holder
	for _, c := range changes {
		permission := c.Old
		if c.Gain() {
			permission = c.New
		}
		// A name with a local and a directory account may have the same change twice.
		isSame := func(g model.Grant) bool { return g.Object == c.Object && g.Permission == permission }
		if !slices.ContainsFunc(holder.Grants, isSame) {
			holder.Grants = append(holder.Grants, model.Grant{Object: c.Object, Permission: permission})
		}
	}
	return holder.Summary()
}

// through names the person's own group, if all of the changes come by way of one.
func through(changes []Change) string {
	first := changes[0]
	for _, c := range changes {
		if len(c.via) == 0 || c.via[0] != first.via[0] {
			return ""
		}
	}
	return "through " + model.Printable(first.via[0]) + ", which is nested"
}

// Verb says what happens to the people of a shift, such as "lose" or "gains".
func (e Effect) Verb(s Shift) string {
	verb := "lose"
	switch {
	case e.OldUnknown:
		return "will have"
	case s.Gain:
		verb = "gain"
	}
	if len(s.People) == 1 {
		return verb + "s"
	}
	return verb
}

// Caveats returns every sentence on what is not known.
func (e Effect) Caveats() []string { return slices.Concat(e.Notes, e.Uncompared) }

// Headline is what is said above the shifts.
func (e Effect) Headline() string {
	if len(e.Uncompared) > 0 {
		return "Not everything was compared. " + e.outline()
	}
	return e.outline()
}

func (e Effect) outline() string {
	switch {
	case e.OldUnknown && len(e.Changes) == 0:
		return "Nobody but admin was seen to have access afterwards."
	case e.OldUnknown:
		return "This is who will have access. Who has it now is not known."
	case e.Keep == 1:
		return "1 person keeps what they have."
	case e.Keep == 0 && e.NewIncomplete:
		return "It is not known who keeps what they have."
	case e.Keep == 0 && len(e.Changes) == 0:
		return "Nobody but admin was seen to have access, now or afterwards."
	case e.Keep == 0:
		return "Everyone's access changes, except admin's."
	}
	return strconv.Itoa(e.Keep) + " people keep what they have."
}
