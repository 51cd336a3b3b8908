package model

import (
	"fmt"
	"runtime"
	"testing"
)

// crowd returns a draft of n users and n groups of one member each, and its live documents.
func crowd(n int) (Draft, map[string]Value) {
	var d Draft
	live := map[string]Value{}
	for _, collection := range []string{UsersCollection, GroupsCollection} {
		var resources []string
		var docs []Value
		for i := range n {
			doc := Object().With(Path{nameKey}, Text(fmt.Sprint("name", i)))
			if collection == GroupsCollection {
				doc = doc.With(Path{membersKey}, List(Reference(UsersCollection, fmt.Sprint(i))))
			}
			resource := fmt.Sprint(collection, "/", i)
			resources = append(resources, resource)
			docs = append(docs, doc)
			live[resource] = doc
		}
		d = d.TrackAll(collection, resources, docs)
	}
	return d, live
}

func TestWorkOnManyAccountsAllocatesInProportion(t *testing.T) {
	allocated := func(n int) uint64 {
		d, live := crowd(n)
		for i := range n / 10 {
			d = d.SetMember(fmt.Sprint(GroupsCollection, "/", i), UsersCollection+"/0", i > 0)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		merged, conflicts := d.MergeAll(live, nil)
		changes := merged.Plan(Situation{}).Changes
		runtime.ReadMemStats(&after)
		if len(conflicts) > 0 || len(changes) != n/10 {
			t.Fatalf("%d accounts: %d conflicts and %d changes", n, len(conflicts), len(changes))
		}
		return after.TotalAlloc - before.TotalAlloc
	}
	few, many := allocated(100), allocated(800)
	if many > 16*few {
		t.Errorf("8 times the accounts allocate %d times the bytes", many/few)
	}
}

func TestMergeAllAddsAndDropsWithoutTouchingTheOldDraft(t *testing.T) {
	d, live := crowd(3)
	gone, added := GroupsCollection+"/0", GroupsCollection+"/new"
	live[added] = live[gone]
	live[gone] = Value{}
	merged, _ := d.MergeAll(live, nil)
	for resource, doc := range live {
		if !merged.Document(resource).Equal(doc) {
			t.Errorf("%s is %s", resource, merged.Document(resource).Body())
		}
	}
	if len(merged.Resources()) != 6 || !d.Live(gone).Exists() || d.Live(added).Exists() {
		t.Errorf("from %v to %v", d.Resources(), merged.Resources())
	}
}
