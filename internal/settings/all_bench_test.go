package settings

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/spsauth/spsauth/model"
)

// manyAccounts has n users, and n groups of which the first has every user.
func manyAccounts(n int) All {
	var users, groups []string
	var userDocs, groupDocs, everyone []model.Value
	named := func(name string) model.Value { return model.Object().With(model.Path{nameKey}, model.Text(name)) }
	for i := range n {
		key := strconv.Itoa(i)
		user := model.Reference(model.UsersCollection, key)
		everyone = append(everyone, user)
		users = append(users, targetOf(user))
		password := model.Reference(model.PasswordsCollection, key)
		userDocs = append(userDocs, named("user"+key).With(model.Path{passwordKey}, password))
		groups = append(groups, model.GroupsCollection+"/"+key)
		groupDocs = append(groupDocs, named("group"+key).With(model.Path{membersKey}, model.List(user)))
	}
	groupDocs[0] = groupDocs[0].With(model.Path{membersKey}, model.List(everyone...))
	draft := model.Draft{}.TrackAll(model.UsersCollection, users, userDocs)
	return All{Draft: draft.TrackAll(model.GroupsCollection, groups, groupDocs)}
}

func TestFiveThousandUsersAndGroupsGoThrough(t *testing.T) {
	live := manyAccounts(5000)
	file := ParseFile("aaa.yaml", NewAllFile(live).YAML())
	if !file.HasAll() {
		t.Fatalf("the file was not read: %+v", file.failure)
	}
	loaded := file.LoadAll(AllOptions{Live: &live, Prune: true})
	if len(loaded.Problems)+len(loaded.Left)+len(loaded.Draft.Writes()) > 0 {
		t.Errorf("%d problems, %d differences and %d writes", len(loaded.Problems), len(loaded.Left), len(loaded.Draft.Writes()))
	}
}

func BenchmarkAllFile(b *testing.B) {
	empty := All{Draft: model.Draft{}.TrackAll(model.UsersCollection, nil, nil).TrackAll(model.GroupsCollection, nil, nil)}
	for _, n := range []int{1250, 2500, 5000} {
		live := manyAccounts(n)
		text := NewAllFile(live).YAML()
		for _, step := range []struct {
			name string
			run  func()
		}{
			{"write", func() { NewAllFile(live).YAML() }},
			{"same", func() { ParseFile("-", text).LoadAll(AllOptions{Live: &live}) }},
			{"new", func() { ParseFile("-", text).LoadAll(AllOptions{Live: &empty}) }},
		} {
			b.Run(fmt.Sprintf("%s/%d", step.name, n), func(b *testing.B) {
				for b.Loop() {
					step.run()
				}
			})
		}
	}
}
