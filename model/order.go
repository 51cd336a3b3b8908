package model

import (
	"path"
	"slices"
	"strings"
)

// stage is the order of writes that do not depend on each other.
type stage int

const (
	createObject stage = iota
	leaveLDAP
	createAccount
	updateExisting
	deleteExisting
	enterLDAP
)

func (w Write) stage() stage {
	wasLDAP := LoginOf(w.Before).Directory
	isLDAP := LoginOf(w.After).Directory
	switch {
	case !w.Before.Exists() && InLocalDatabase(w.Resource):
		return createAccount
	case !w.Before.Exists():
		return createObject
	case !w.After.Exists():
		return deleteExisting
	case wasLDAP && !isLDAP:
		return leaveLDAP
	case isLDAP && !wasLDAP:
		return enterLDAP
	}
	return updateExisting
}

// ordered puts each write after those that it waits for. If some wait for each other, there is no such
// order: cycle then has the resources of one such ring, and the result still has every write.
func ordered(writes []Write) (result []Write, cycle []string) {
	slices.SortStableFunc(writes, func(a, b Write) int { return int(a.stage() - b.stage()) })
	waits := waitsOf(writes)
	begun := make([]bool, len(writes))
	placed := make([]bool, len(writes))
	var trail []string
	var place func(i int)
	place = func(i int) {
		if begun[i] {
			if !placed[i] && cycle == nil {
				cycle = slices.Clone(trail[slices.Index(trail, writes[i].Resource):])
			}
			return
		}
		begun[i] = true
		trail = append(trail, writes[i].Resource)
		for _, earlier := range waits[i] {
			place(earlier)
		}
		trail = trail[:len(trail)-1]
		placed[i] = true
		result = append(result, writes[i])
	}
	for i := range writes {
		place(i)
	}
	return result, cycle
}

// waitsOf returns, for each write, the positions of those that must come before it.
// Every rule has its mirror image, so writes that have an order can be undone in the reverse one.
func waitsOf(writes []Write) [][]int {
	type objectName struct{ collection, name string }
	positions := make(map[string]int, len(writes))
	freedBy := map[objectName]int{}
	var accounts []int
	for i, w := range writes {
		positions[w.Resource] = i
		if w.Before.Name() != "" && w.Before.Name() != w.After.Name() {
			freedBy[objectName{path.Dir(w.Resource), w.Before.Name()}] = i
		}
		if InLocalDatabase(w.Resource) {
			accounts = append(accounts, i)
		}
	}
	waits := make([][]int, len(writes))
	for i, w := range writes {
		// An object exists before anything refers to it, and until nothing does.
		for _, target := range w.After.targets() {
			if j, ok := positions[target]; ok && !writes[j].Before.Exists() {
				waits[i] = append(waits[i], j)
			}
		}
		for _, target := range w.Before.targets() {
			if j, ok := positions[target]; ok && j != i && !writes[j].After.Exists() {
				waits[j] = append(waits[j], i)
			}
		}
		// A name is given up before another object takes it.
		if j, ok := freedBy[objectName{path.Dir(w.Resource), w.After.Name()}]; ok && w.Before.Name() != w.After.Name() {
			waits[i] = append(waits[i], j)
		}
		// Under LDAP local users cannot be written, nor perhaps groups.
		if w.stage() == enterLDAP {
			waits[i] = append(waits[i], accounts...)
		}
		if w.stage() == leaveLDAP {
			for _, account := range accounts {
				waits[account] = append(waits[account], i)
			}
		}
	}
	return waits
}

// cycleFinding is the error for writes that wait for each other.
func (d Draft) cycleFinding(cycle []string) []Finding {
	if len(cycle) == 0 {
		return nil
	}
	titles := make([]string, len(cycle))
	for i, resource := range cycle {
		titles[i] = d.titleWithAction(d.sheet(resource))
	}
	return []Finding{{
		Severity: Error,
		Resource: cycle[0],
		Label:    "Order of writes",
		Cause: "These changes wait for each other, because of a reference or a name, so none can be written first: " +
			strings.Join(titles, ", ") + ".",
		Fix:     "Make the change in two commits. Leave one of the references or names for the second.",
		Overall: true,
	}}
}
