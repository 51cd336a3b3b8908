package settings

import (
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// savedAs returns directoryFile, and live's JSON, as people and their tools save them.
func savedAs(live model.Value) map[string]string {
	json := string(JSON(settings, live))
	reply := `{"key": "settings", "body": ` +
		string(certtest.Must(live.MarshalJSON())) + `, "meta": {"href": "/api/configuration/aaa/settings"}}`
	files := map[string]string{
		"kinds": edited("389", `"389"`, "enabled: true", "enabled: yes", "ldap", "LDAP", bindKey, "-20100",
			"passwd", "' Passwd '"),
		"capitals":       regexp.MustCompile(`\w+:`).ReplaceAllStringFunc(directoryFile, strings.ToUpper),
		"comments":       "# it's live\n---\n" + edited("389", "389  # checked") + "---\n",
		"curly":          edited(bindKey, "“-20100”", userBase, "‘"+userBase+"’", "389", "“389”"),
		"one tab":        edited("  selection: passwd", "\tselection: passwd"),
		"tab, then dash": strings.NewReplacer("      port", "\t\t  port", "  ", "\t").Replace(directoryFile),
		"anchors": edited("    client_authentication:\n      enabled: false",
			"    client_authentication: {<<: *on, enabled: false}", "membership_check:\n      enabled: true",
			"membership_check:\n      <<: &on {enabled: true}"),
		"with a point":  edited("389", "389.0"),
		"bare host":     edited(firstHost, "DC1.corp.example."),
		"JSON commas":   regexp.MustCompile(`([^{\[,])(\n *[}\]])`).ReplaceAllString(json, "$1,$2"),
		"JSON comments": "// it's \"live\"\n" + strings.Replace(json, "389", "389 /* a, b */ // c", 1),
		"JSON curly":    regexp.MustCompile(`"([^"]*)"`).ReplaceAllString(json, "“$1”"),
		"JSON escapes":  strings.NewReplacer("/", `\/`, "ü", `\u00fc`).Replace(json),
		"reply":         reply,
		"curl -i": "HTTP/1.1 100 Continue\r\n\r\nHTTP/2 200\r\nset-cookie: session_id=" +
			planted + "\r\n\r\n" + reply,
	}
	for format, text := range map[string]string{"YAML ": directoryFile, "JSON ": json} {
		files[format+"fenced"] = "```text\n" + text + "```\n"
		files[format+"BOM"] = "\ufeff" + text
		files[format+"CRLF"] = strings.ReplaceAll(text, "\n", " \r\n")
		files[format+"CR"] = strings.ReplaceAll(text, "\n", "\r")
		files[format+"UTF-16"] = certtest.UTF16LE(strings.ReplaceAll(text, "\n", "\r\n"))
		files[format+"UTF-16 unmarked"] = certtest.UTF16LE(text)[2:]
		files[format+"code page"] = certtest.Must(charmap.Windows1252.NewEncoder().String(text))
		files[format+"tabs"] = strings.ReplaceAll(text, "  ", "\t")
		files[format+"no-break spaces"] = strings.ReplaceAll(strings.ReplaceAll(text, "\n", " \n"), " ", "\u00a0")
	}
	return files
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	b := directory(t)
	for name, text := range savedAs(b.live) {
		t.Run(name, func(t *testing.T) { b.load(text).wantUnchanged(t) })
	}
}

func TestACodePageIsNotGuessedSilently(t *testing.T) {
	l := directory(t).load(certtest.Must(charmap.Windows1252.NewEncoder().String(edited("Büro", "Société"))))
	l.wantProblems(t, "26:17: warning…Windows-1252")
	l.wantValue(t, "backend.user_base_dn", model.Text("ou=Société,dc=corp,dc=example"))
}

func TestPositionsSurviveRepairs(t *testing.T) {
	b := directory(t)
	b.load(strings.ReplaceAll(edited("389", "0"), "  ", "\t")).wantProblems(t, ":16:4: ")
	json := string(JSON(settings, b.load(edited("389", "0")).draft.Document(settings)))
	before, _, _ := strings.Cut(json, `"port"`)
	line := strings.Count(before, "\n") + 1
	b.load("HTTP/1.1 200 OK\n\n"+strings.Replace(json, `"port"`, `/*é*/"port"`, 1)).wantProblems(t,
		fmt.Sprintf(":%d:14: ", line+2))
}

func unreadableFiles() map[string]string {
	laughs := "a0: &a0 [x, x]\n"
	for i := range 40 {
		laughs += fmt.Sprintf("a%d: &a%d [*a%d, *a%d]\n", i+1, i+1, i, i)
	}
	return map[string]string{
		"1:1: …empty":               "# nothing\n",
		"30:1: …second document":    directoryFile + "---\n" + directoryFile,
		"2:1: …one document":        "{}\n{}",
		"25:18: …never closed":      edited(bindKey, `"`+planted),
		"25:18: …alias":             edited(bindKey, "*"+planted),
		"25:18: …tag":               edited(bindKey, "!"+planted),
		"25:18: …cannot start":      edited(bindKey, "@"+planted),
		"25:…colon is out of place": edited(bindKey, planted+": x"),
		"25:3: …no key":             edited("bind_password: "+bindKey, "bind_password:"+planted),
		"25:19: …template":          edited(bindKey, "{{ "+planted+" }}"),
		"24:…backslash":             edited(bindName, `"CORP\svc"`),
		"25:18: …control character": edited(bindKey, "\x1b"+planted),
		"1:11: …comma":              `{"a": "b" "c": "` + planted + `"}`,
		"3:1: …width of a tab":      "a:\n  b:\n\tc: 1\n",
		"not a settings file":       planted,
		"saved error reply":         `{"error": {"type": "Unauthenticated"}}`,
		"binary":                    "PK\x03\x04\x00\x00\x00\x00",
		"1 MiB":                     strings.Repeat("#", userfile.MaxSize+1),
		"1:65: …limit of 64":        strings.Repeat("[", 65) + strings.Repeat("]", 65),
		"nested deeper":             strings.Repeat("[", userfile.MaxSize),
		"deeper than":               "a: &a [*a]",
		"5000 entries":              "[" + strings.Repeat("1,", maxKeys) + "1]",
		"aliases expanded":          laughs,
		"aliases expanded…3 MiB": "a: &a " +
			strings.Repeat("x", 1<<16) + "\nb: [" + strings.Repeat("*a,", 100) + "]",
	}
}

func TestUnreadableFiles(t *testing.T) {
	b := directory(t)
	for want, text := range unreadableFiles() {
		t.Run(want, func(t *testing.T) { b.load(text).wantProblems(t, want+"…error…[unreadable]") })
	}
}

func FuzzSettingsFile(f *testing.F) {
	offline := func(text string) model.Value {
		draft, _ := ParseFile("-", []byte(text)).Load(model.Draft{}, Options{Resource: settings})
		return draft.Document(settings)
	}
	lives := []model.Value{{}, offline(directoryFile), offline(radiusFile("a, shared_secret: k")), model.Object()}
	for _, files := range []map[string]string{
		savedAs(lives[1]), unreadableFiles(), {"": radiusFile("a, shared_secret: {env: A}")},
	} {
		for _, text := range files {
			f.Add([]byte(text[:min(len(text), 4096)]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file := ParseFile("-", data)
		file.readFile = func(string) ([]byte, error) { return nil, fs.ErrNotExist }
		secret := "~" + fmt.Sprintf("%x", len(data)) + planted + planted
		for _, live := range lives {
			draft, problems := file.Load(model.Draft{}.Track(settings, live), Options{
				Resource: settings,
				Getenv:   func(string) string { return secret },
			})
			said := string(YAML(settings, draft.Document(settings)))
			for _, p := range problems {
				said += p.String()
				if p.Line < 1 || p.Column < 1 || p.Cause == "" || p.Fix == "" {
					t.Fatalf("incomplete problem %+v", p)
				}
			}
			oneLine := strings.ReplaceAll(said, "\n", "")
			if strings.Contains(said, secret) || model.Printable(oneLine) != oneLine {
				t.Fatalf("unsafe output %q", said)
			}
		}
	})
}
