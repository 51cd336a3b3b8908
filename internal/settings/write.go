package settings

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spsauth/spsauth/model"
)

// maxPlainKey keeps well within the 1024 characters that YAML allows a key without a leading "?".
const maxPlainKey = 1000

const pemLine = `[A-Za-z0-9+/=-]([A-Za-z0-9+/= -]*[A-Za-z0-9+/=-])?`

var (
	plainText = regexp.MustCompile(`^\pL([\pL\pN_.,=@/\\ -]*[\pL\pN_.])?$`)
	plainWord = regexp.MustCompile(`^[\w./-]+$`)
	pemText   = regexp.MustCompile(`^-----BEGIN [A-Z0-9 ]+-----(\n` + pemLine + `)+\n?$`)
	nameBreak = regexp.MustCompile(`[^A-Za-z0-9]+`)
)

// JSON returns what [YAML] does, as indented JSON.
func JSON(resource string, doc model.Value) []byte { return indentedJSON(forFile(resource, doc)) }

func indentedJSON(v model.Value) []byte {
	var indented bytes.Buffer
	_ = json.Indent(&indented, v.Body(), "", "  ") // Body is always JSON
	return []byte(model.PrintableJSON(indented.String()) + "\n")
}

// YAML returns a document as a settings file, in the form's order and with unknown keys after. It
// holds no secret: a stored one is its key, a new one a variable or file for the user to provide,
// and one that is written in place {keep: true}. It is safe to print.
func YAML(resource string, doc model.Value) []byte {
	var out bytes.Buffer
	v := forFile(resource, doc)
	if hasMembers(v) {
		writeBlock(&out, v, "", "")
	} else {
		out.WriteString(inline(v) + "\n")
	}
	return out.Bytes()
}

func forFile(resource string, doc model.Value) model.Value {
	return arrange(model.Draft{}.Track(resource, doc).Layout(resource), nil, doc)
}

// arrange puts keys in order, and replaces each secret by a stand-in.
func arrange(layout model.Layout, at model.Path, v model.Value) model.Value {
	switch v.Kind() {
	case model.KindSecret:
		return standIn(at, v.Collection())
	case model.KindList:
		items := v.Items()
		for i, item := range items {
			items[i] = arrange(layout, at.Child(strconv.Itoa(i)), item)
		}
		return model.List(items...)
	case model.KindObject:
		known := layout.At(at).Members
		names := slices.DeleteFunc(slices.Clone(known), func(name string) bool { return !v.Get(name).Exists() })
		unknown := slices.DeleteFunc(v.Names(), func(name string) bool { return slices.Contains(known, name) })
		names = append(names, unknown...)
		values := make([]model.Value, len(names))
		for i, name := range names {
			values[i] = arrange(layout, at.Child(name), v.Get(name))
		}
		return model.ObjectOf(names, values)
	}
	return v
}

func standIn(at model.Path, collection string) model.Value {
	switch collection {
	case "":
		return keep()
	case model.X509Collection:
		return model.Object().
			With(model.Path{"certificate", "file"}, model.Text("client.pem")).
			With(model.Path{"private_key", "file"}, model.Text("client.key"))
	}
	name := nameBreak.ReplaceAllString(strings.Join(append([]string{"SPS"}, at...), "_"), "_")
	return model.Object().With(model.Path{"env"}, model.Text(strings.ToUpper(name)))
}

func hasMembers(v model.Value) bool { return len(v.Names())+len(v.Items()) > 0 }

// writeBlock writes the members of a list or object, the first after lead and the rest after indent.
func writeBlock(out *bytes.Buffer, v model.Value, lead, indent string) {
	deeper := indent + "  "
	for _, item := range v.Items() {
		if hasMembers(item) {
			writeBlock(out, item, lead+"- ", deeper)
		} else {
			writeValue(out, item, lead+"-", deeper)
		}
		lead = indent
	}
	for _, name := range v.Names() {
		key := quoteIfNeeded(name)
		if len(key) > maxPlainKey {
			key = "? " + key + "\n" + indent
		}
		writeValue(out, v.Get(name), lead+key+":", deeper)
		lead = indent
	}
}

func writeValue(out *bytes.Buffer, v model.Value, lead, indent string) {
	switch {
	case v.Kind() == model.KindText && pemText.MatchString(v.Text()):
		text, ended := strings.CutSuffix(v.Text(), "\n")
		header := " |-"
		if ended {
			header = " |"
		}
		out.WriteString(lead + header + strings.ReplaceAll("\n"+text, "\n", "\n"+indent) + "\n")
	case hasMembers(v) && !fitsOneLine(v):
		out.WriteString(lead + "\n")
		writeBlock(out, v, indent, indent)
	default:
		out.WriteString(lead + " " + inline(v) + "\n")
	}
}

// fitsOneLine reports whether v is a host, a name or a stand-in for a secret, with no need for quotes that
// only braces would bring.
func fitsOneLine(v model.Value) bool {
	names := v.Names()
	forms := []string{"selection value", "keep", "env", "file", "name", "name in"}
	return slices.Contains(forms, strings.Join(names, " ")) &&
		!slices.ContainsFunc(names, func(name string) bool { return !plainWord.MatchString(v.Get(name).Text()) })
}

func inline(v model.Value) string {
	switch v.Kind() {
	case model.KindText, model.KindReference:
		return quoteIfNeeded(v.Text())
	case model.KindObject:
		var members []string
		for _, name := range v.Names() {
			members = append(members, name+": "+inline(v.Get(name)))
		}
		return "{" + strings.Join(members, ", ") + "}"
	}
	return v.String()
}

// quoteIfNeeded quotes all that any version of YAML might take for something other than text. Go's
// escapes are a subset of YAML's.
func quoteIfNeeded(text string) string {
	hasOtherMeaning := model.Truth(text).Exists() || strings.EqualFold(text, "null") || isExponent(text)
	if plainText.MatchString(text) && !hasOtherMeaning {
		return text
	}
	return strconv.Quote(text)
}

// isExponent reports whether text is like e45, which some parsers read as a number.
func isExponent(text string) bool {
	start := strings.TrimRightFunc(text, func(r rune) bool { return unicode.IsDigit(r) || r == '-' })
	return strings.EqualFold(start, "e")
}

// Render returns a document as a settings file of the kind that the path's ending asks for.
func Render(path, resource string, doc model.Value) []byte {
	if wantsJSON(path) {
		return JSON(resource, doc)
	}
	return YAML(resource, doc)
}

func wantsJSON(path string) bool { return strings.EqualFold(filepath.Ext(path), ".json") }
