package store

import (
	"os"
	"path/filepath"
	"testing"
)

// FuzzDecode checks that whatever is accepted can be written and accepted again.
func FuzzDecode(f *testing.F) {
	for _, pattern := range []string{"config/*.json", "state/*/*.json"} {
		paths, _ := filepath.Glob(filepath.Join("testdata/v*", pattern))
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				f.Fatal(err)
			}
			f.Add(data)
		}
	}
	f.Add([]byte(`{"version": 1, "writes": [null, {"retype": [[]], "before": null}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range []versioned{&profileFile{}, &pinFile{}, &entryFile{numberInName: 2}, &draftContent{}} {
			if decode(data, file) != nil {
				continue
			}
			written, err := encode(file)
			must(t, err)
			d := decode(written, file)
			if d != nil {
				t.Fatalf("wrote %s, which is damaged: %s", written, d.cause)
			}
		}
	})
}
