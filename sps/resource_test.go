package sps

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestListFillsInBodies(t *testing.T) {
	const users = "GET /api/configuration/users"
	other := serveTLS(t, nil, nil)
	handlers := routes{users + "/a%2Fb%3F": answer(200, `{"body":"odd"}`)}
	items := []string{`{"key":"inline","body":1}`, `{"key":"a/b?","meta":{"href":"` + other.URL + `"}}`}
	want := []Node{{Key: "inline", Body: []byte("1")}, {Key: "a/b?", Body: []byte(`"odd"`)}}
	for i := range 10 {
		key := fmt.Sprint(-20100 - i)
		items = append(items, `{"key":`+key+`}`)
		handlers[users+"/"+key] = answer(200, `{"body":`+key+`}`)
		want = append(want, Node{Key: key, Body: []byte(key)})
	}
	handlers[users] = answer(200, `{"items":[`+strings.Join(items, ",")+`]}`)
	c, s := serve(t, handlers)
	var steps []int
	got, err := c.List(t.Context(), "users", func(done, total int) { steps = append(steps, total-done) })
	succeed(t, err)
	equal(t, got, want)
	equal(t, steps, []int{11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0})
	equal(t, s.connections.Load() <= maxConnections, true)
	equal(t, other.connections.Load(), 0)
}

func TestListOfNothingAndOfAVanishedItem(t *testing.T) {
	c, _ := serve(t, routes{
		"GET /api/configuration/empty": answer(200, `{"items":[]}`),
		"GET /api/configuration/gone":  answer(200, `{"items":[{"key":"a"}]}`),
	})
	for _, path := range []string{"empty", "/empty/", "/api/configuration/empty"} {
		got, err := c.List(t.Context(), path, nil)
		succeed(t, err)
		equal(t, got, []Node{})
	}
	_, err := c.List(t.Context(), "gone", nil)
	wantKinds(t, err, ErrNotFound)
}

func TestBadWritesAreNotSent(t *testing.T) {
	c, s := serve(t, nil)
	for _, path := range []string{"", "..", "aaa/../../transaction", "aaa//settings", "./aaa"} {
		wantKinds(t, c.Delete(t.Context(), path))
	}
	wantKinds(t, c.Put(t.Context(), "aaa/settings", nil))
	_, err := c.CreatePassword(t.Context(), "caf\xe9")
	wantKinds(t, err)
	s.wantRequests(t)
}

func TestCommitMessage(t *testing.T) {
	for message, want := range map[string]string{
		"":    `{"status":"commit"}`,
		"why": `{"status":"commit","message":"why"}`,
	} {
		c, _ := serve(t, routes{putTransaction: func(_ http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			equal(t, string(body), want)
		}})
		succeed(t, c.Commit(t.Context(), message))
	}
}

func TestTransactionStateInBothPlaces(t *testing.T) {
	for body, want := range map[string]TransactionState{
		`{"transaction":{"status":"open"}}`:                        {Open: true},
		`{"body":{"status":"open","commit_message":"optional"}}`:   {Open: true},
		`{"body":{"status":"closed","commit_message":"required"}}`: {MessageRequired: true},
	} {
		c, _ := serve(t, routes{"GET /api/transaction": answer(200, body)})
		got, err := c.Transaction(t.Context())
		succeed(t, err)
		equal(t, got, want)
	}
}

func TestChanges(t *testing.T) {
	c, _ := serve(t, routes{
		"GET /api/transaction/changes": answer(200,
			`{"changes":[{"type":"replace","path":"/a","old_value":1,"new_value":2.0}]}`),
	})
	got, err := c.Changes(t.Context())
	succeed(t, err)
	equal(t, got, []Change{{"replace", "/a", []byte("1"), []byte("2.0")}})
}

func TestACLsWithATrailingComma(t *testing.T) {
	c, _ := serve(t, routes{"GET /api/configuration/aaa/acls": answer(200,
		`{"body":[{"group":"a\",]\\","objects":["/special/auth"],"permission":"write"},`+"\n"+`],"key":"acls"}`)})
	got, err := c.ACLs(t.Context())
	succeed(t, err)
	equal(t, got, []ACL{{`a",]\`, []string{"/special/auth"}, "write"}})
}

func TestTrustedCALists(t *testing.T) {
	const pem = "-----BEGIN CERTIFICATE-----"
	c, _ := serve(t, routes{"GET /api/configuration/policies/trusted_ca_lists": answer(200, `{"items":[
		{"key":7,"body":{"name":"staff","authorities":[{"certificate":"`+
		pem+`a"},{"certificate":{"x":"`+pem+`b"}},{"certificate":{"x":"CN=CA"}}]}},
		{"key":"k","body":{"authorities":"other","name":"odd"}}]}`)})
	got, err := c.TrustedCALists(t.Context())
	succeed(t, err)
	equal(t, got, []TrustedCAList{{"7", "staff", []string{pem + "a", pem + "b"}}, {"k", "odd", nil}})
}

func TestPanicInProgressReachesTheCaller(t *testing.T) {
	c, _ := serve(t, routes{
		"GET /api/configuration/users":   answer(200, `{"items":[{"key":"a"}]}`),
		"GET /api/configuration/users/a": answer(200, `{"body":1}`),
	})
	defer func() {
		equal(t, strings.Contains(fmt.Sprint(recover()), "a fault in progress"), true)
	}()
	_, _ = c.List(t.Context(), "users", func(done, _ int) {
		if done > 0 {
			panic("a fault in progress")
		}
	})
}
