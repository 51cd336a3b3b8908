package model_test

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

// objects are documents by resource.
type objects map[string]model.Value

func pointing(name string, targets ...string) model.Value {
	doc := model.Object().With(model.Path{"name"}, model.Text(name))
	for _, target := range targets {
		doc = doc.With(model.Path{"to_" + path.Base(target)}, model.Reference(path.Dir(target), path.Base(target)))
	}
	return doc
}

func editing(live, edits objects) model.Draft {
	draft := model.Draft{}.TrackEach(live)
	for resource, doc := range edits {
		draft = draft.ReplaceAll([]string{resource}, []model.Value{doc})
	}
	return draft
}

func TestWritesFollowTheirReferencesBothWays(t *testing.T) {
	const user = model.UsersCollection + "/u"
	backend := func(selection string, targets ...string) model.Value {
		return pointing("", targets...).With(model.Path{"backend", "selection"}, model.Text(selection))
	}
	for name, c := range map[string]struct {
		live, edits objects
		want        []string
	}{
		"a chain": {
			objects{"aaa/top": pointing("a")},
			objects{
				"aaa/top": pointing("a", "x/b/~new1"), "x/b/~new1": pointing("b", "x/c/~new1"),
				"x/c/~new1": pointing("c", "x/d/~new1"), "x/d/~new1": pointing("d"),
			},
			[]string{"x/d/~new1", "x/c/~new1", "x/b/~new1", "aaa/top"},
		},
		"a name that is used again": {
			objects{"x/b/1": pointing("b")},
			objects{"x/b/1": {}, "x/b/~new1": pointing("b")},
			[]string{"x/b/1", "x/b/~new1"},
		},
		"a switch to LDAP that frees an object": {
			objects{model.SettingsResource: backend("local", "x/b/1"), "x/b/1": pointing("b"), user: pointing("u")},
			objects{model.SettingsResource: backend("ldap"), "x/b/1": {}, user: {}},
			[]string{user, model.SettingsResource, "x/b/1"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			order := func(live, edits objects) (resources []string) {
				for _, w := range editing(live, edits).Writes() {
					resources = append(resources, w.Resource)
				}
				return resources
			}
			forth := order(c.live, c.edits)
			undoing := objects{}
			for resource := range c.edits {
				undoing[resource] = c.live[resource]
			}
			back := order(c.edits, undoing)
			slices.Reverse(back)
			if !slices.Equal(forth, c.want) || !slices.Equal(back, c.want) {
				t.Errorf("the order is %v, and that of the way back, reversed, %v; want %v", forth, back, c.want)
			}
		})
	}
}

func TestWritesThatWaitForEachOtherAreAnError(t *testing.T) {
	for name, draft := range map[string]model.Draft{
		"references": editing(nil, objects{
			"x/b/~new1": pointing("one", "x/b/~new2"), "x/b/~new2": pointing("two", "x/b/~new1"),
		}),
		"names": editing(
			objects{"x/b/1": pointing("one"), "x/b/2": pointing("two")},
			objects{"x/b/1": pointing("two"), "x/b/2": pointing("one")}),
	} {
		plan := draft.Plan(model.Situation{})
		if !plan.Has(model.Error) || len(plan.Writes) != 2 {
			t.Fatalf("%s: %d writes with the findings %v", name, len(plan.Writes), plan.Findings)
		}
		for _, part := range []string{"wait for each other", "B one", "B two"} {
			if !strings.Contains(plan.Findings[0].Cause, part) {
				t.Errorf("%s: no %q in %q", name, part, plan.Findings[0].Cause)
			}
		}
	}
}
