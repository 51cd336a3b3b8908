package sps

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"
)

// LoginMethod is one way to log in to firmware 7 and later.
type LoginMethod struct {
	// ID is a value for [Config.LoginMethod].
	ID string
	// Title is the appliance's name for the method, or else the ID.
	Title string
}

// LoginMethods returns the login methods that the appliance offers, or nil if
// it has no such list, as on 6.x firmware. It needs no login. The shape of the
// items is not documented, so those that cannot be understood are left out.
func (c *Client) LoginMethods(ctx context.Context) ([]LoginMethod, error) {
	req := request{method: http.MethodGet, path: loginPath + "/login_methods", anonymous: true}
	var result struct {
		Methods json.RawMessage `json:"login_methods"`
	}
	err := c.call(ctx, req, &result)
	refusal, ok := errors.AsType[*APIError](err)
	if ok && (refusal.Status == http.StatusNotFound || refusal.Status == http.StatusUnauthorized) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}

	var methods []LoginMethod
	add := func(id, title string) {
		if id != "" && !slices.ContainsFunc(methods, func(m LoginMethod) bool { return m.ID == id }) {
			methods = append(methods, LoginMethod{id, cmp.Or(title, id)})
		}
	}
	var items []json.RawMessage
	_ = json.Unmarshal(result.Methods, &items) // It may be a map instead.
	for _, item := range items {
		add(textIn(item, "key", "id", "name"), textIn(item, "title", "name"))
	}
	byID := membersOf(result.Methods)
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		if string(byID[id]) != "false" {
			add(id, textIn(byID[id], "title", "name"))
		}
	}
	return methods, nil
}

// textIn returns an item that is a string, or else the first of its fields that holds text.
func textIn(item json.RawMessage, fields ...string) string {
	candidates, members := []json.RawMessage{item}, membersOf(item)
	for _, field := range fields {
		candidates = append(candidates, members[field])
	}
	for _, candidate := range candidates {
		var text string
		if json.Unmarshal(candidate, &text) == nil && text != "" {
			return text
		}
	}
	return ""
}

// membersOf is nil for anything but an object.
func membersOf(data json.RawMessage) (members map[string]json.RawMessage) {
	_ = json.Unmarshal(data, &members)
	return members
}
