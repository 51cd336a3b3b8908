package sim

import (
	"fmt"
	"path"
	"slices"
	"testing"
)

const (
	usersURL  = configurationRoot + "/" + usersPath
	groupsURL = configurationRoot + "/" + groupsPath
)

// item finds a committed user or group, and returns its URL and its body in write form.
func item(t *testing.T, s *Server, collection, name string) (url string, body object) {
	t.Helper()
	for _, key := range s.Keys(collection) {
		body := must(decode(s.Body(collection + "/" + key)))
		if nameOf(body) == name {
			return href(collection + "/" + key), body.(object)
		}
	}
	t.Fatalf("%s has no %s", collection, name)
	return "", nil
}

// putField writes a committed user or group back with one field replaced.
func (c *client) putField(collection, name, field string, value any) response {
	c.t.Helper()
	url, body := item(c.t, c.server, collection, name)
	body[field] = value
	return c.put(url, encode(body))
}

func (c *client) newPassword(plain string) (key string) {
	c.t.Helper()
	return c.create(passwordsURL, object{"plain": plain})
}

func (c *client) newUser(name string) object {
	c.t.Helper()
	return object{"name": name, "password": c.newPassword("first secret"), "password_created": 1}
}

func newGroup(name string, members ...any) object {
	return object{"name": name, "members": append([]any{}, members...)}
}

func TestEveryScenarioHasTheStockAccounts(t *testing.T) {
	for _, scenario := range Scenarios() {
		s := start(t, Options{Scenario: scenario})
		equal(t, "users", len(s.Keys(usersPath)), 5)
		equal(t, "groups", len(s.Keys("/"+groupsPath+"/")), 24)
		equal(t, "sorted", slices.IsSorted(s.Keys(groupsPath)), true)
		equal(t, "keys of nothing", len(s.Keys("aaa/nothing")), 0)

		c := logIn(t, s, "admin")
		c.get(href(databasePath)).want(200, usersURL, groupsURL)
		user, body := item(t, s, usersPath, "operator")
		c.get(user).want(200, passwordsURL+"#"+lookup[string](body, "password"), `"password_created": 1767225600`).
			without(Password)
		group, _ := item(t, s, groupsPath, "policies-view")
		members := lookup[any](c.get(group).want(200).json, "body", "members")
		equal(t, "members", encode(members), encode([]object{{"key": path.Base(user), "meta": object{"href": user}}}))
		empty, _ := item(t, s, groupsPath, "ssh-view")
		c.get(empty).want(200, `"members": []`)
	}
}

func TestAccountsNeedTheAAAPrivilege(t *testing.T) {
	s := start(t, Options{})
	guest := logIn(t, s, "guest")
	for _, url := range []string{href(databasePath), usersURL, groupsURL} {
		guest.get(url).want(403)
	}
	logIn(t, s, "auditor").post(groupsURL, encode(newGroup("night"))).want(403)
	c := logIn(t, s, "aaa-only")
	c.post(transactionRoute, "").want(200)
	c.create(groupsURL, newGroup("night", c.create(usersURL, c.newUser("night-1"))))
}

func TestLoginsFollowTheCommittedAccounts(t *testing.T) {
	s := start(t, Options{})
	c, user := editing(t, s), connect(t, s)
	key := c.create(usersURL, c.newUser("night-1"))
	user.password("night-1", "first secret").want(401)
	c.commit().want(200)
	user.password("night-1", Password).want(401)
	user.password("night-1", "first secret").want(200)

	c = editing(t, s)
	c.putField(groupsPath, "auth-view", "members", []string{key}).want(200)
	c.putField(usersPath, "night-1", "password", c.newPassword("second secret")).want(200)
	c.commit().want(200)
	user.get(settingsURL).want(403)
	user.password("night-1", "first secret").want(401)
	user.password("night-1", "second secret").want(200)
	user.get(settingsURL).want(200)
	logIn(t, s, "auditor").get(settingsURL).want(403)

	c = editing(t, s)
	c.delete(usersURL+"/"+key).want(400, "still referenced")
	group, _ := item(t, s, groupsPath, "auth-view")
	c.delete(group).want(200)
	c.delete(usersURL + "/" + key).want(200)
	c.commit().want(200)
	user.password("night-1", "second secret").want(401)
}

func TestNamesFollowTheVendorsRules(t *testing.T) {
	c := editing(t, start(t, Options{}))
	for _, char := range `/\[]:;|=+*?<>"` {
		c.post(usersURL, encode(c.newUser("a"+string(char)))).want(400, "name must not contain")
		c.post(groupsURL, encode(newGroup("a"+string(char)))).want(400, "name must not contain")
	}
	for _, name := range []string{"a@example.com", "a,b"} {
		c.create(usersURL, c.newUser(name))
		c.post(usersURL, encode(c.newUser(name))).want(400, "name is taken")
		c.post(groupsURL, encode(newGroup(name))).want(400, "name must not contain")
	}
	c.post(usersURL, encode(c.newUser(""))).want(400, "name must be a string that is not empty")
	c.post(groupsURL, encode(newGroup(""))).want(400, "name must be a string that is not empty")
	c.post(groupsURL, encode(newGroup("search"))).want(400, "name is taken")
	c.putField(usersPath, "guest", "name", "admin").want(400, "name is taken")
	c.putField(usersPath, "guest", "name", "search").want(200)
}

func TestBadAccountsAreRefused(t *testing.T) {
	s := start(t, Options{Scenario: "radius"})
	c := editing(t, s)
	admin, body := item(t, s, usersPath, "admin")
	key := path.Base(admin)
	c.delete(admin).want(400, "cannot be deleted")
	c.putField(usersPath, "admin", "name", "root").want(400, "cannot be renamed")
	c.putField(usersPath, "guest", "password", body["password"]).want(400, "referenced once")
	c.putField(usersPath, "guest", "password", "typed here").want(400, "password is not a key").without("typed here")
	c.putField(usersPath, "guest", "password_created", "today").want(400, "password_created must be a whole number")
	c.putField(usersPath, "guest", "groups", []string{}).want(400, "groups is not a known field")
	c.post(groupsURL, encode(newGroup("night", key, key))).want(400, "members[1] repeats")
	c.post(groupsURL, encode(newGroup("night", key, "guest"))).want(400, "members[1] is not a key in "+usersURL)
	c.post(groupsURL, encode(newGroup("night", object{"key": key}))).want(400, "members[0] must be the bare key")
	c.get(transactionRoute+"/changes").want(200, `"changes": []`)
}

func TestUnderLDAPGroupsCanBeEditedButUsersCannot(t *testing.T) {
	s := start(t, Options{Scenario: "posix"})
	c := editing(t, s)
	c.post(usersURL, encode(c.newUser("night-2"))).want(400, "while the backend is LDAP")
	c.create(groupsURL, newGroup("night"))
	c.putField(groupsPath, "search", "members", []string{}).want(200)
	c.commit().want(200)
}

func TestLDAPInTheTransactionFreezesAllButAdmin(t *testing.T) {
	s := start(t, Options{Scenario: "posix", Switches: Switches{LDAPFreezesGroups: true}})
	c := editing(t, s)
	guest, _ := item(t, s, usersPath, "guest")
	group, _ := item(t, s, groupsPath, "search")
	wantFrozen := func() {
		for _, reply := range []response{
			c.post(usersURL, encode(c.newUser("night-2"))),
			c.putField(usersPath, "guest", "password_created", 2),
			c.delete(guest),
			c.post(groupsURL, encode(newGroup("night"))),
			c.putField(groupsPath, "search", "members", []string{}),
			c.delete(group),
		} {
			reply.want(400, "while the backend is LDAP")
		}
		c.putField(usersPath, "admin", "password", c.newPassword("second secret")).want(200)
	}
	wantFrozen()
	c.put(settingsURL, edited(s, "backend", encode(localBackend("good", 10)))).want(200)
	c.create(usersURL, c.newUser("night-1"))
	c.put(settingsURL, edited(s)).want(200)
	wantFrozen()
	c.commit().want(200)
	equal(t, "users", len(s.Keys(usersPath)), 6)
	c.password("admin", "second secret").want(200)
}

func TestConcurrentTransactionsCannotBreakAccounts(t *testing.T) {
	s := start(t, Options{Switches: Switches{ConcurrentTransactions: true}})
	first, twin := editing(t, s), editing(t, s)
	key := first.create(usersURL, first.newUser("night-1"))
	twin.create(usersURL, twin.newUser("night-1"))
	first.commit().want(200)
	twin.commit().want(409, "MidAirCollision")

	adder, remover := editing(t, s), editing(t, s)
	adder.create(groupsURL, newGroup("night", key))
	remover.delete(usersURL + "/" + key).want(200)
	adder.commit().want(200)
	remover.commit().want(409, "MidAirCollision")
}

func TestExtraACLsFollowTheStockRowsAndGrant(t *testing.T) {
	extra := []ACL{{"search", []string{"/pages/x", aaaPrivilege}, "read"},
		{"=odd\x1b[2J", []string{aaaPrivilege}, "write"}}
	s := start(t, Options{ACLs: extra})
	c := logIn(t, s, "guest")
	rows := lookup[[]any](c.get(href(aclsPath)).want(200).json, "body")
	equal(t, "extra rows", encode(rows[24:]), encode(extra))
	equal(t, "groups", len(s.Keys(groupsPath)), 24)
	c.post(transactionRoute, "").want(403)
}

func BenchmarkGrantsAmong10000ACLs(b *testing.B) {
	rows := make([]ACL, 10_000)
	for i := range rows {
		rows[i] = ACL{fmt.Sprint("team-", i), []string{aaaPrivilege}, "read"}
	}
	s := must(Start(Options{ACLs: rows}))
	defer s.Close()
	for b.Loop() {
		groups, _ := s.live.groupsOf("operator")
		got := len(s.grants(func(name string) bool { return groups[name] }))
		if got != 2 {
			b.Fatalf("%d grants, want 2", got)
		}
	}
}
