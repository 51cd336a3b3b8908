package appliance

import (
	"strings"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

func (a *Appliance) identified() bool { return a.identity().Hostname != "" }

// Record says which appliance a history entry or a draft was made on.
type Record struct {
	Origin string
	Name   string // empty, or the address, if the appliance's own name was not known
}

// RecordOf returns where an entry was made.
func RecordOf(entry store.Entry) Record { return Record{Origin: entry.Origin, Name: entry.Appliance} }

func (r Record) named() bool {
	return r.Name != "" && r.Name != strings.TrimPrefix(r.Origin, "https://")
}

// Match is how well a record fits an appliance.
type Match uint8

// The matches, worst first. Neither a name nor an address proves anything alone: a tunnel may lead to
// another appliance tomorrow, and two appliances may never have been renamed.
const (
	NoMatch Match = iota
	SameName
	SameAddress
	SameAppliance
)

// Match compares a record with this appliance. Where either has no name, the address decides.
func (a *Appliance) Match(r Record) Match {
	bothNamed := r.named() && a.identified()
	sameName := bothNamed && strings.EqualFold(r.Name, a.Name())
	switch {
	case r.Origin == a.Origin() && (sameName || !bothNamed):
		return SameAppliance
	case r.Origin == a.Origin():
		return SameAddress
	case sameName:
		return SameName
	}
	return NoMatch
}

// Mismatch says where a record was made, if that may not be this appliance. It completes
// "It was made on", and is safe to print.
func (a *Appliance) Mismatch(r Record) string {
	if a.Match(r) == SameAppliance {
		return ""
	}
	there := r.Origin
	if r.named() {
		there = r.Name + " at " + r.Origin
	}
	return model.Printable(there) + ", but this is " + a.Name() + " at " + a.Origin()
}
