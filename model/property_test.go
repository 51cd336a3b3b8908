package model_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/model"
)

func pick[T any](t *rapid.T, from ...T) T { return rapid.SampledFrom(from).Draw(t, "pick") }

func anyKey(t *rapid.T) string {
	return pick(t,
		"selection", "enabled", "servers", "host", "value", "port", "dn", "bind_dn", "authentication_protocol",
		"server_certificate_ca", "expiration_days", "nested_groups", "token", "other", "", "0", "*")
}

func anyValue(t *rapid.T, depth int) model.Value {
	n := rapid.IntRange(0, 3).Draw(t, "size")
	switch rapid.IntRange(0, min(depth, 1)*2).Draw(t, "kind") {
	case 1:
		var items []model.Value
		for range n {
			items = append(items, anyValue(t, depth-1))
		}
		return model.List(items...)
	case 2:
		object := model.Object()
		for range n {
			object = object.With(model.Path{anyKey(t)}, anyValue(t, depth-1))
		}
		return object
	}
	return parse(t,
		pick(t, "null", "true", "false", "1", "1.0", `"1"`, `""`, `"true"`, `"radius"`, `"ldap"`, `"posix"`, `"ssl"`,
			`"pap"`, "[]", "{}"))
}

// damaged replaces, removes or adds values anywhere in doc.
func damaged(t *rapid.T, doc model.Value) model.Value {
	for range rapid.IntRange(0, 4).Draw(t, "damage") {
		paths := []model.Path{{anyKey(t)}}
		doc.Map(func(at model.Path, v model.Value) model.Value {
			for n := len(at); n > 0; n-- {
				paths = append(paths, at[:n])
			}
			return v
		})
		at := pick(t, paths...)
		if rapid.Bool().Draw(t, "beside") {
			at = at[:len(at)-1].Child(anyKey(t))
		}
		doc = doc.With(at, pick(t, anyValue(t, 2), model.Value{}))
	}
	return parse(t, string(doc.Body()))
}

func anyDocument(t *rapid.T) model.Value {
	if rapid.IntRange(0, 9).Draw(t, "shape") == 9 {
		return damaged(t, anyValue(t, 3))
	}
	return damaged(t, parse(t, pick(t, ad, radius, fresh, x509ed, swap(radius, localOff, directory))))
}

func anyEdits(t *rapid.T, d model.Draft) model.Draft {
	for range rapid.IntRange(0, 6).Draw(t, "edits") {
		rows := d.Rows(settings)
		if len(rows) == 0 {
			break
		}
		row := rows[rapid.IntRange(0, len(rows)-1).Draw(t, "row")]
		switch {
		case row.Control <= model.ControlFixed:
		case rapid.IntRange(0, 3).Draw(t, "action") == 3:
			d = act(d, row, pick(t, "up", "remove", "reset", "split"))
		case row.Control == model.ControlList:
			d = act(d, row, "add")
		case len(row.Choices) > 0:
			d = d.Set(settings, row.Path, pick(t, row.Choices...).Value)
		default:
			d = d.Enter(row, pick(t, "", "1", "a.example", "ldaps://a.example", "dc=a"))
		}
	}
	return d
}

func mustEqual(t *rapid.T, what string, got, want model.Value) {
	t.Helper()
	if !got.Equal(want) {
		t.Fatalf("%s:\ngot  %v\nwant %v", what, got, want)
	}
}

func TestTrackAndReplaceKeepAnyDocument(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		live, doc := anyDocument(t), anyDocument(t)
		d := model.Draft{}.Track(settings, live)
		mustEqual(t, "Track", d.Document(settings), live)
		d = anyEdits(t, d)
		mustEqual(t, "Replace", d.Replace(settings, doc).Document(settings), doc)
		mustEqual(t, "ResetAll", d.ResetAll().Document(settings), live)
	})
}

func TestDiffIsEmptyExactlyWhenDocumentsAreEqual(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		live := anyDocument(t)
		d := model.Draft{}.Track(settings, live)
		for _, d := range []model.Draft{anyEdits(t, d), anyEdits(t, d.Replace(settings, damaged(t, live)))} {
			plan, equal := d.Plan(model.Situation{User: "jsmith"}), d.Document(settings).Equal(live)
			if (len(plan.Changes) == 0) != equal || (len(plan.Writes) == 0) != equal {
				t.Fatalf("%v to %v has the changes %q", live, d.Document(settings), changeLines(plan.Changes))
			}
			for _, w := range plan.Writes {
				w.Differences(pick(t, w.Spellings()...))
			}
		}
	})
}

func TestNoLiveValueIsAnError(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := model.Draft{}.Track(settings, anyDocument(t).With(model.Path{"made_up"}, model.Bool(false)))
		got := findingLines(d.Set(settings, model.Path{"made_up"}, model.Bool(true)), model.Situation{})
		if strings.Contains(got, "error at") {
			t.Fatalf("%v is blocked:\n%s", d.Live(settings), got)
		}
	})
}

func TestMergeLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := anyDocument(t)
		clean := model.Draft{}.Track(settings, base)
		d := anyEdits(t, clean)
		mine, theirs := d.Document(settings), damaged(t, anyEdits(t, clean).Document(settings))
		law := func(name string, d model.Draft, live, want model.Value) {
			merged, conflicts := d.Merge(settings, live, nil)
			mustEqual(t, name, merged.Document(settings), want)
			if len(conflicts) > 0 {
				t.Fatalf("%s: conflicts %v", name, conflicts)
			}
		}
		law("live has not moved", d, base, mine)
		law("nothing was edited", clean, theirs, theirs)
		law("both did the same", d, mine, mine)
		merged, _ := d.Merge(settings, theirs, nil)
		mustEqual(t, "the new live", merged.Live(settings), theirs)
		law("merging again", merged, theirs, merged.Document(settings))
	})
}
