package sim

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strconv"
)

// object is a JSON object. Numbers in it are json.Number, so that they come back exactly.
type object = map[string]any

// tree maps a path below /api/configuration to its body, in write form. A body in a tree is never
// edited in place, so trees can share bodies.
type tree map[string]any

func decode(data []byte) (any, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more than one JSON value")
	}
	return value, nil
}

// clone copies a value deeply, into the types that decode gives.
func clone(value any) any { return must(decode(must(json.Marshal(value)))) }

// lookup follows keys through nested objects, and returns the zero T if they do not lead to a T.
func lookup[T any](value any, keys ...string) T {
	for _, key := range keys {
		parent, _ := value.(object)
		value = parent[key]
	}
	found, _ := value.(T)
	return found
}

// with returns the tree as it would be after writes, in which a nil body is a deletion.
func (t tree) with(writes tree) tree {
	next := maps.Clone(t)
	maps.Copy(next, writes)
	maps.DeleteFunc(next, func(_ string, body any) bool { return body == nil })
	return next
}

// children lists the paths of a collection's items, in order.
func (t tree) children(collection string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(t)), func(p string) bool { return path.Dir(p) != collection })
}

// newKey returns a key that has not been used: hex digits or a UUID, as in the vendor's samples.
func (s *Server) newKey(collection string) string {
	s.keysIssued++
	if s.options.Switches.NumericKeys {
		return strconv.Itoa(-20100 - s.keysIssued)
	}
	if collection == trustedCAsPath {
		return randomHex(11)
	}
	return fmt.Sprintf("%s-%s-%s-%s-%s", randomHex(4), randomHex(2), randomHex(2), randomHex(2), randomHex(6))
}

func randomHex(size int) string {
	random := make([]byte, size)
	rand.Read(random)
	return hex.EncodeToString(random)
}
