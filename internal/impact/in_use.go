package impact

import (
	"maps"

	"github.com/spsauth/spsauth/model"
)

// InUse returns the resources that logins depend on as the draft has them, and whether it has read
// enough for that to be all of them.
func InUse(draft model.Draft) (resources map[string]bool, complete bool) {
	g := graphOf(draft)
	resources = map[string]bool{}
	for _, reached := range g.after {
		maps.Copy(resources, reached)
	}
	return resources, g.complete()
}

// Use says whether a login depends on a resource, before a change and after it.
type Use struct{ Before, After bool }

// UseOf returns the use of a resource. While not all references are known, whatever exists is taken to be in use.
func (i Impact) UseOf(resource string) Use {
	inUse := func(doc model.Value, side reaches) bool {
		return doc.Exists() && (!i.complete || len(side.rootsOf(resource)) > 0)
	}
	return Use{
		Before: inUse(i.draft.Live(resource), i.graph.before),
		After:  inUse(i.draft.Document(resource), i.graph.after),
	}
}
