package sps

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
)

// encode marshals strings and decoded JSON, for which marshalling cannot fail.
func encode(value any) json.RawMessage {
	data, _ := json.Marshal(value)
	return data
}

// literal is a JSON string, or a number with its digits as they were sent.
type literal string

func (l *literal) UnmarshalJSON(data []byte) error {
	if data[0] == '-' || '0' <= data[0] && data[0] <= '9' {
		*l = literal(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(l))
}

// nameSet is a list of names, or an object whose keys, sorted, are the names.
type nameSet []string

func (n *nameSet) UnmarshalJSON(data []byte) error {
	if data[0] != '{' {
		return json.Unmarshal(data, (*[]string)(n))
	}
	var members map[string]json.RawMessage
	err := json.Unmarshal(data, &members)
	maps.DeleteFunc(members, func(_ string, value json.RawMessage) bool { return string(value) == "false" })
	*n = slices.Sorted(maps.Keys(members))
	return err
}

// dropTrailingCommas removes each comma that stands before a closing bracket,
// as one does in the vendor's sample of the ACL reply.
func dropTrailingCommas(data []byte) []byte {
	kept := make([]byte, 0, len(data))
	var inString, escaped bool
	for i, b := range data {
		switch {
		case escaped:
			escaped = false
		case b == '"':
			inString = !inString
		case inString:
			escaped = b == '\\'
		case b == ',':
			rest := bytes.TrimLeft(data[i+1:], " \t\r\n")
			if len(rest) > 0 && (rest[0] == ']' || rest[0] == '}') {
				continue
			}
		}
		kept = append(kept, b)
	}
	return kept
}
