package appliance_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// bodies draws JSON in which some fields, of arbitrary names, hold references.
type bodies struct {
	references map[string]string // the collection of each such field
	caLists    []string
}

func anyText(t *rapid.T) string {
	return rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{
		"", " ", " padded ", "0", "-1", "*", "a.b", "a/b", "null", "true",
		"\x00", "two\nlines", "\x1b[2J", "\u202e", "<name>", `"\<&>`,
		"key", "meta", "body", "items", "selection", "enabled", "name", "title", "value",
		"host", "port", "method", "backend", "password", "bind_password", "spsauth_secret",
	})).Draw(t, "text")
}

func anyNumber(t *rapid.T) json.Number {
	return pick[json.Number](t, "0", "-0", "7", "1.50", "1e3", "12E+45",
		"9007199254740993", "-123456789012345678901234567890", "0.1234567890123456789")
}

func (b bodies) value(t *rapid.T, depth int) any {
	kinds := []string{"text", "number", "toggle", "null", "object", "list", "object"}
	if depth == 0 {
		kinds = kinds[:4]
	}
	switch pick(t, kinds...) {
	case "text":
		return anyText(t)
	case "number":
		return anyNumber(t)
	case "toggle":
		return pick(t, false, true)
	case "list":
		list := []any{}
		for range pick(t, 0, 1, 2, 3) {
			list = append(list, b.value(t, depth-1))
		}
		return list
	case "object":
		return b.object(t, depth-1, pick(t, 0, 1, 2, 4))
	}
	return nil
}

func (b bodies) object(t *rapid.T, depth, size int) map[string]any {
	fields := map[string]any{}
	for range size {
		name := anyText(t)
		if pick(t, false, false, true) {
			name = pick(t, slices.Sorted(maps.Keys(b.references))...)
		}
		collection := b.references[name]
		if collection == "" {
			fields[name] = b.value(t, depth)
		} else {
			single := b.key(t, collection)
			list := []any{b.key(t, collection), b.key(t, collection)}
			fields[name] = pick[any](t, single, list, b.key(t, collection), nil)
		}
	}
	if len(fields) == 1 {
		delete(fields, "spsauth_secret") // Alone in an object, it is the model's marker for a withheld secret.
	}
	return fields
}

// key is what Plant takes in the place of a reference.
func (b bodies) key(t *rapid.T, collection string) any {
	if collection == model.PasswordsCollection {
		return "planted-s3cret"
	}
	return pick(t, b.caLists...)
}

// leaf is a place in a body as encoding/json reads it, so that model is not the judge of its own work.
type leaf struct {
	path       model.Path
	value      any
	collection string
	set        func(any)
}

// leaves lists what has no members: scalars, and empty lists and objects.
func (b bodies) leaves(at leaf) (found []leaf) {
	switch v := at.value.(type) {
	case []any:
		for i, item := range v {
			found = append(found, b.leaves(leaf{
				path:       at.path.Child(strconv.Itoa(i)),
				value:      item,
				collection: at.collection,
				set:        func(with any) { v[i] = with },
			})...)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			found = append(found, b.leaves(leaf{
				path:       at.path.Child(name),
				value:      v[name],
				collection: b.references[name],
				set:        func(with any) { v[name] = with },
			})...)
		}
	}
	if found == nil {
		return []leaf{at}
	}
	return found
}

func decodeExact(t tester, body []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	check(t, decoder.Decode(&value))
	return value
}

// editable returns the leaves that the form can change, with their rows. It fails if a leaf has no
// row, or has one that is fixed without a reason.
func editable(t *rapid.T, leaves []leaf, rows []model.Row) (open []leaf, theirs []model.Row) {
	for _, l := range leaves {
		if _, isObject := l.value.(map[string]any); isObject {
			continue // An empty object has only a title.
		}
		i := slices.IndexFunc(rows, func(row model.Row) bool {
			return row.Control >= model.ControlFixed && slices.Equal(row.Path, l.path)
		})
		if i < 0 {
			t.Fatalf("%q has no row", []string(l.path))
		}
		text, _ := l.value.(string)
		row := rows[i]
		switch {
		case strings.ContainsFunc(row.Label+row.Shown+row.Help, unicode.IsControl):
			t.Fatalf("the row of %q is not safe to print: %q", []string(l.path), row.Label+row.Shown+row.Help)
		case row.Control == model.ControlList:
		case row.Control != model.ControlFixed:
			open = append(open, l)
			theirs = append(theirs, row)
		case l.value != nil && l.path[len(l.path)-1] != "selection" && model.Printable(text) == text:
			t.Fatalf("%q cannot be edited", []string(l.path))
		}
	}
	return open, theirs
}

// change edits a row as a person would, and returns the value that the server should then hold.
func (b bodies) change(t *rapid.T, d model.Draft, row model.Row, l leaf) (model.Draft, any) {
	choose := func(text string) model.Draft {
		i := slices.IndexFunc(row.Choices, func(c model.Choice) bool { return c.Value.Text() == text })
		if i < 0 {
			t.Fatalf("%q does not offer %s", []string(l.path), text)
		}
		return d.Set(row.Resource, row.Path, row.Choices[i].Value)
	}
	switch old := l.value.(type) {
	case bool:
		return choose(strconv.FormatBool(!old)), !old
	case json.Number:
		typed := pick(t, "42", "2.50", "18446744073709551617")
		return d.Enter(row, typed), json.Number(typed)
	}
	if l.collection == model.TrustedCACollection {
		other := b.caLists[1-slices.Index(b.caLists, l.value.(string))]
		return choose(other), other
	}
	typed := pick(t, "typed", "42", "false", ` "typed" \<&> ü `)
	return d.Enter(row, typed), typed
}

func TestEditingOneLeafOfAnyBodyChangesThatLeafAlone(t *testing.T) {
	server, a := open(t, sim.Options{})
	authorities, err := a.Choices(t.Context(), model.TrustedCACollection)
	check(t, err)
	planted := 0
	editOneLeaf := func(t *rapid.T) {
		b := bodies{map[string]string{anyText(t): model.PasswordsCollection}, server.Keys(model.TrustedCACollection)}
		b.references[anyText(t)] = model.TrustedCACollection
		fields := b.object(t, 3, pick(t, 1, 3, 6))
		fields["always editable"] = true
		body, err := json.Marshal(pick[any](t, fields, fields, []any{fields, b.value(t, 1)}))
		check(t, err)
		planted++
		resource := fmt.Sprintf("aaa/novelty_%d", planted)
		t.Logf("planting %s with references in %q", body, b.references)
		check(t, server.Plant(resource, body, b.references))

		live, err := a.Read(t.Context(), resource)
		check(t, err)
		d := model.Draft{}.Track(resource, live).Offer(model.TrustedCACollection, authorities)
		want := decodeExact(t, server.Body(resource))
		leaves, rows := editable(t, b.leaves(leaf{value: want}), d.Rows(resource))
		i := rapid.IntRange(0, len(leaves)-1).Draw(t, "leaf")
		l := leaves[i]
		d, value := b.change(t, d, rows[i], l)
		t.Logf("setting %q to %#v", []string(l.path), value)
		if len(d.Changes()) == 0 {
			t.Fatalf("the edit is not a change")
		}
		r := a.Commit(t.Context(), d.Plan(a.Situation()), appliance.CommitOptions{})
		wantApplied(t, server, r)

		if l.collection == model.PasswordsCollection {
			key := r.Live[resource].Get(l.path...).Text()
			plain, _ := server.Secret(key)
			if plain != value {
				t.Fatalf("the new password is %q, want %q", plain, value)
			}
			value = key
		}
		l.set(value)
		diff := cmp.Diff(want, decodeExact(t, server.Body(resource)))
		if diff != "" {
			t.Fatalf("(-want +got):\n%s", diff)
		}
	}
	// The package asks for few checks, as most of its properties start a server for each. This one is cheap.
	rapid.Check(t, func(t *rapid.T) {
		for range 8 {
			editOneLeaf(t)
		}
	})
}
