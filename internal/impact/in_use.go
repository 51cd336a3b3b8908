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
