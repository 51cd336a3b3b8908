package model

import "strings"

// describe puts a value into words for a form or a diff. f is nil for an unknown field.
func describe(f *field, v Value, options *naming) string {
	if f != nil {
		if choice, ok := f.choice(v); ok {
			return choice.Label
		}
	}
	switch {
	case v.Stored():
		return "stored"
	case v.kind == KindSecret:
		return describeSecret(v)
	case v.kind == KindReference:
		if label, ok := options.label(v.target()); ok {
			return Printable(label)
		}
	case v.kind == KindBool && v.True():
		return "On"
	case v.kind == KindBool:
		return "Off"
	case f != nil && f.control == ControlHost:
		return Printable(v.child(hostValueKey).text)
	case len(Certificates(v)) > 0 && (f != nil || v.kind == KindText):
		return DescribeCertificates(v)
	case v.kind == KindList || v.kind == KindObject:
		return summarise(v, options)
	}
	return Printable(v.text)
}

func describeSecret(v Value) string {
	switch {
	case v.secret.Empty():
		return "to be entered"
	case v.collection == X509Collection:
		return DescribeCertificates(v)
	case v.collection == "":
		return "hidden"
	}
	return "new"
}

// summarise puts the values inside a list or object on one line.
func summarise(v Value, options *naming) string {
	var parts []string
	for i, item := range v.items {
		part := describe(nil, item, options)
		if v.kind == KindObject {
			part = humanise(v.names[i]) + ": " + part
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
