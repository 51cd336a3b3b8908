package cli

import (
	"bytes"
	"crypto/tls"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

func TestDemoListsFilesThatLastAsLongAsIt(t *testing.T) {
	for _, reach := range []bool{false, true} {
		var dir string
		err := withDemo(&program{}, sim.Options{ReachNetwork: reach}, ScreenOptions{Start: "kept"}, func(o ScreenOptions) error {
			dir = o.StateDir
			if o.LoopbackOnly == reach || o.Start != "kept" {
				t.Errorf("with --reach-network=%t: LoopbackOnly %t, Start %q", reach, o.LoopbackOnly, o.Start)
			}
			ca, jsmith := filepath.Join(dir, directoryCAFile), filepath.Join(dir, jsmithFile)
			if text := strings.Join(o.Demo, "\n"); !strings.Contains(text, ca) || !strings.Contains(text, jsmith) {
				t.Errorf("the files are not listed:\n%s", text)
			}
			if content, err := os.ReadFile(ca); !bytes.Contains(content, []byte("BEGIN CERTIFICATE")) {
				t.Errorf("no CA in %s: %v", ca, err)
			}
			_, err := tls.LoadX509KeyPair(jsmith, jsmith)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(dir); !os.IsNotExist(err) {
			t.Errorf("%s was left behind: %v", dir, err)
		}
	}
}
