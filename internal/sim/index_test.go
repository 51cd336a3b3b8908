package sim

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func TestAnIndexFollowsItsWrites(t *testing.T) {
	s := &Server{resources: resources(Switches{})}
	random := rand.New(rand.NewPCG(1, 1))
	pick := func() string { return fmt.Sprint("k", random.IntN(6)) }
	x, plain := s.newIndex(tree{}), tree{}
	for range 300 {
		p := groupsPath + "/" + pick()
		var body any
		if random.IntN(3) > 0 {
			body = object{"name": pick(), "members": []any{pick()}}
		}
		x.set(p, body)
		plain = plain.with(tree{p: body})

		name := pick()
		isMember := func(body any) bool { return lookup[[]any](body, "members")[0] == name }
		members := len(plain) - len(slices.DeleteFunc(slices.Collect(maps.Values(plain)), isMember))
		if !reflect.DeepEqual(x.tree, plain) || !slices.Equal(x.items[groupsPath], plain.children(groupsPath)) ||
			x.names[itemName{groupsPath, name}] != len(plain.named(groupsPath, name)) ||
			x.uses[usersPath+"/"+name] != members {
			t.Fatalf("the index %+v does not fit %v", x, plain)
		}
	}
}
