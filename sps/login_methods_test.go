package sps

import "testing"

const getLoginMethods = getLogin + "/login_methods"

func TestLoginMethodsAreReadInAnyShape(t *testing.T) {
	for list, want := range map[string][]LoginMethod{
		`["local", "corp", "", "local", 7, null, []]`: {{"local", "local"},
			{"corp", "corp"}},
		`{"b": {"name": "Bee"}, "a": "Ay", "c": true, "off": false}`: {{"a", "Ay"}, {"b", "Bee"},
			{"c", "c"}},
		`{"a": {"id": "other", "name": "n", "title": "T"}}`:                               {{"a", "T"}},
		`[{"name": "n", "id": "i", "key": "k", "title": "T"}, {"id": "i", "name": "n"}]`:  {{"k", "T"}, {"i", "n"}},
		`[{"key": 3, "id": null, "name": "n", "title": {}}, {"title": "no id"}, {"": 1}]`: {{"n", "n"}},
		`[]`: nil, `null`: nil, `"local"`: nil,
	} {
		c, _ := serve(t, routes{getLoginMethods: answer(200, `{"login_methods": `+list+`}`)})
		got, err := c.LoginMethods(t.Context())
		succeed(t, err)
		equal(t, got, want)
	}
}

func TestOlderFirmwareHasNoLoginMethods(t *testing.T) {
	for _, handlers := range []routes{
		nil, {getLoginMethods: refuse(401, "Unauthenticated")}, {getLoginMethods: answer(200, `{}`)},
	} {
		c, _ := serve(t, handlers)
		got, err := c.LoginMethods(t.Context())
		succeed(t, err)
		equal(t, got, nil)
	}
	c, _ := serve(t, routes{getLoginMethods: answer(502, "")})
	_, err := c.LoginMethods(t.Context())
	wantKinds(t, err, ErrNoReply)
}
