package store

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestLocate(t *testing.T) {
	root := t.TempDir()
	at := func(path string) string { return filepath.Join(root, path) }
	for _, c := range []struct{ name, goos, xdgConfig, xdgState, config, state string }{
		{"linux", "linux", "", "", "home/.config", "home/.local/state"},
		{"macOS", "darwin", "", "", "home/Library/Application Support", "home/Library/Application Support"},
		{"windows", "windows", "", "", "roaming", "local"},
		{"XDG on windows", "windows", at("c"), at("s"), "c", "s"},
		{"relative XDG", "linux", "c", at("s"), "home/.config", "s"},
	} {
		t.Run(c.name, func(t *testing.T) {
			env := map[string]string{
				"HOME":            at("home"),
				"APPDATA":         at("roaming"),
				"LOCALAPPDATA":    at("local"),
				"XDG_CONFIG_HOME": c.xdgConfig,
				"XDG_STATE_HOME":  c.xdgState,
			}
			got, err := locate(c.goos, func(name string) string { return env[name] })
			must(t, err)
			wantEqual(t, Store{at(c.config + "/spsauth"), at(c.state + "/spsauth")}, got)
		})
	}
	_, err := Locate(func(string) string { return "" })
	wantError(t, err, "XDG_CONFIG_HOME to an absolute path")
}

func TestReadingMakesNothing(t *testing.T) {
	root := t.TempDir()
	s := storeIn(root)
	profiles, _, err := s.Profiles()
	must(t, err)
	pin, err := s.Pin(origin)
	must(t, err)
	entries, unreadable, err := s.History()
	must(t, err)
	wantEqual(t, 0, len(profiles)+len(pin)+len(entries)+len(unreadable))
	wantNoDraft(t, s)
	f := s.NewDraft(origin)
	must(t, f.Discard())
	f.Close()
	wantEqual(t, []string{}, namesIn(t, root))
}

func TestZeroStoreLeavesTheWorkingDirectoryAlone(t *testing.T) {
	root := t.TempDir()
	t.Chdir(root)
	writeFile(t, "profiles.json", `{"version": 1, "profiles": [{"name": "stray"}]}`)
	var s Store
	_, err := s.Profile("stray")
	wantError(t, err, "there is no profile")
	_, err = s.Record(Entry{})
	wantError(t, err, "no folder")
	wantError(t, s.NewDraft(origin).Save(Draft{}), "no folder")
	wantEqual(t, []string{"profiles.json"}, namesIn(t, root))
}

func TestFilesArePrivateAndFreeOfSecrets(t *testing.T) {
	const plain = "planted-Passw0rd"
	s := storeIn(t.TempDir())
	writes := sampleWrites(t, plain)
	must(t, s.AddProfile(Profile{Name: "prod"}, false))
	must(t, s.SetPin(origin, fingerprint))
	_, err := s.Record(Entry{Writes: writes})
	must(t, err)
	f := s.NewDraft(origin)
	must(t, f.Save(Draft{Writes: writes}))
	f.Close()

	documents := 0
	inspect := func(path string, file fs.DirEntry, err error) error {
		must(t, err)
		info, err := file.Info()
		must(t, err)
		if runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
		if !file.IsDir() && strings.Contains(contentOf(t, path), plain) {
			t.Errorf("%s holds the secret", path)
		}
		if filepath.Ext(path) == ".json" {
			documents++
		}
		return nil
	}
	must(t, filepath.WalkDir(s.ConfigDir, inspect))
	must(t, filepath.WalkDir(s.StateDir, inspect))
	wantEqual(t, 4, documents)

	e, err := s.Entry(1)
	must(t, err)
	wantEqual(t, sampleWrites(t, ""), e.Writes)
	_, d := adopt(t, s)
	wantEqual(t, sampleWrites(t, ""), d.Writes)
}

func TestVersion1SamplesOpenWhole(t *testing.T) {
	root := t.TempDir()
	must(t, os.CopyFS(root, os.DirFS("testdata/v1")))
	s := storeIn(root)

	profiles, defaultName, err := s.Profiles()
	must(t, err)
	wantEqual(t, "prod", defaultName)
	wantEqual(t, []Profile{{Name: "lab", URL: "https://sps2.example.com"}, {
		Name: "prod", URL: origin, User: "admin", CAFile: "/etc/sps/ca.pem", Fingerprint: fingerprint,
		ClientCert: "/etc/sps/client.pem", ClientKey: "/etc/sps/client.key", LoginMethod: "local",
		PasswordFile: "/etc/sps/password", PasswordEnv: "PROD_PASSWORD", Colour: "red", ReadOnly: true,
	}}, profiles)

	pin, err := s.Pin(origin)
	must(t, err)
	wantEqual(t, fingerprint, pin)

	entries, unreadable, err := s.History()
	must(t, err)
	wantEqual(t, nil, unreadable)
	wantEqual(t, []Entry{{
		Number: 2, Time: sampleTime(), User: "admin", Origin: origin, Appliance: "sps1", Message: "Ask for messages",
		Outcome: "applied", Reverts: 1, Confirmation: "pending", Writes: sampleWrites(t, ""),
	}}, entries)

	_, d := adopt(t, s)
	wantEqual(t, Draft{
		Time: sampleTime(), Origin: origin, User: "admin", Message: "Ask for messages", Writes: sampleWrites(t, ""),
	}, d)
}
