package sps

import (
	"bytes"
	"encoding/json"
	"html"
	"net/url"
	"strconv"
	"strings"
)

const redacted = "[redacted]"

// secrets are the spellings in which a reply might echo what a request carried.
type secrets []string

// secretsOf covers each value as it is, as JSON, quoted, HTML- and URL-encoded,
// and line by line, since a PEM key may be quoted in part.
func secretsOf(values ...string) secrets {
	var all secrets
	for _, value := range values {
		if value == "" {
			continue
		}
		for _, quoted := range []string{string(encode(value)), strconv.Quote(value), strconv.QuoteToASCII(value)} {
			all = append(all, quoted[1:len(quoted)-1])
		}
		all = append(all, html.EscapeString(value), url.QueryEscape(value), value)
		for line := range strings.Lines(value) {
			line = strings.TrimSpace(line)
			if line != "" {
				all = append(all, line)
			}
		}
	}
	return all
}

func (s secrets) scrub(text string) string {
	var pairs []string
	for _, secret := range s {
		if strings.Contains(text, secret) {
			pairs = append(pairs, secret, redacted)
		}
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

func (s secrets) scrubError(e *APIError) {
	if s == nil {
		return
	}
	// A type that decides the kind of failure is the API's word, not an echo,
	// even if a short secret occurs in it.
	kind, original := e.Unwrap(), e.Type
	e.Type = s.scrub(e.Type)
	if e.Unwrap() != kind { //nolint:errorlint // Both are bare sentinels.
		e.Type = original
	}
	e.Message = s.scrub(e.Message)
	decoder := json.NewDecoder(bytes.NewReader(e.Details))
	decoder.UseNumber()
	var details any
	e.Details = nil
	if decoder.Decode(&details) == nil {
		e.Details = encode(s.scrubValue(details))
	}
}

// scrubValue works on decoded JSON, so that no choice of escapes hides a secret.
func (s secrets) scrubValue(value any) any {
	switch v := value.(type) {
	case string:
		return s.scrub(v)
	case json.Number:
		if s.scrub(v.String()) != v.String() {
			return redacted
		}
	case []any:
		for i := range v {
			v[i] = s.scrubValue(v[i])
		}
	case map[string]any:
		clean := make(map[string]any, len(v))
		for name, member := range v {
			clean[s.scrub(name)] = s.scrubValue(member)
		}
		return clean
	}
	return value
}
