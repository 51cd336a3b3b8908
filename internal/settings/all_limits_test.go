package settings

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func listOfLength(n int) string { return "[" + strings.Repeat("1,", n-1) + "1]" }

func objectOfLength(n int) string {
	members := make([]string, n)
	for i := range members {
		members[i] = fmt.Sprintf(`"k%d": 1`, i)
	}
	return "{" + strings.Join(members, ", ") + "}"
}

// aliasesOfThousands stands for a little more than that many thousand values.
func aliasesOfThousands(n int) string {
	return "a: &a " + listOfLength(999) + "\nb: [" + strings.Repeat("*a,", n-1) + "]\n"
}

// wantLimit demands a refusal that names the limit or, if that is empty, none.
func wantLimit(t *testing.T, name, text, limit string) {
	t.Helper()
	failure := ParseFile("s.yaml", []byte(text)).failure
	switch {
	case limit == "" && failure != nil:
		t.Errorf("%s is refused: %v", name, failure)
	case limit != "" && (failure == nil || !strings.Contains(failure.cause, limit)):
		t.Errorf("%s gives %v, want the limit %q", name, failure, limit)
	}
}

func TestAllLimitsListsAndObjects(t *testing.T) {
	for _, frame := range []string{"spsauth: 1\na: %s\n", `{"a": %s, "spsauth": 1}`} {
		wantLimit(t, "a full list", fmt.Sprintf(frame, listOfLength(20_000)), "")
		wantLimit(t, "a longer list", fmt.Sprintf(frame, listOfLength(20_001)), "of 20000 entries")
		wantLimit(t, "a full object", fmt.Sprintf(frame, objectOfLength(5000)), "")
		wantLimit(t, "a larger object", fmt.Sprintf(frame, objectOfLength(5001)), "of 5000 entries")
		wantLimit(t, "a far larger object", fmt.Sprintf(frame, objectOfLength(20_001)), "of 5000 entries")
	}
}

func TestAllLimitsAliases(t *testing.T) {
	wantLimit(t, "just below", "spsauth: 1\n"+aliasesOfThousands(1999), "")
	wantLimit(t, "just above", "spsauth: 1\n"+aliasesOfThousands(2000), "of 2000000 keys and values")
}

func TestAllLimitsSize(t *testing.T) {
	const start = `{"spsauth": 1}`
	full := start + strings.Repeat(" ", 16<<20-len(start))
	data, err := ReadFrom(strings.NewReader(full))
	if err != nil || !ParseFile("s.json", data).HasAll() {
		t.Errorf("16 MiB are not read: %v", err)
	}
	_, err = ReadFrom(bytes.NewReader(append(data, ' ')))
	if err == nil || !strings.Contains(err.Error(), "16 MiB") {
		t.Errorf("one byte more gives %v", err)
	}
}

func TestOneResourceThatMentionsTheFormatKeyKeepsItsLimits(t *testing.T) {
	for _, start := range []string{"# spsauth: 1\n", "note: 'ask spsauth: it knows'\n"} {
		wantLimit(t, "a full list", start+"a: "+listOfLength(5000), "")
		wantLimit(t, "a longer list", start+"a: "+listOfLength(5001), "of 5000 entries")
		wantLimit(t, "a far longer list", start+"a: "+listOfLength(20_001), "of 5000 entries")
		wantLimit(t, "aliases", start+aliasesOfThousands(100), "of 100000 keys and values")
		wantLimit(t, "a large file", start+strings.Repeat("#", 1<<20), "1 MiB")
	}
	wantLimit(t, "a nested key", "b:\n  spsauth: 1\na: "+listOfLength(5001), "of 5000 entries")
}
