package cli_test

import (
	"encoding/json"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// simulator is an appliance that a script has started.
type simulator struct {
	*sim.Server
	name    string
	release func()
}

// simulate is the script command "sim". "sim NAME start SCENARIO [SWITCH]" starts an appliance, writes
// its CA to NAME.pem, and sets $NAME_URL, $NAME_FINGERPRINT and $PASSWORD. With Servers in place of a
// switch it has its directories, NAME.bind holds their bind password, NAME.directory.pem their CA,
// and NAME.staff.pem the users' CA.
func simulate(ts *testscript.TestScript, args []string) {
	name, verb, args := args[0], args[1], args[2:]
	simulators := scriptOf(ts).simulators
	if verb != "start" {
		if simulators[name] == nil {
			ts.Fatalf("no simulator %s was started", name)
		}
		simulators[name].do(ts, verb, args)
		return
	}
	options := sim.Options{Scenario: args[0]}
	if options.Servers = slices.Contains(args, "Servers"); len(args) > 1 && !options.Servers {
		all := sim.AllSwitches()
		named := func(s sim.NamedSwitches) bool { return s.Name == args[1] }
		options.Switches = all[slices.IndexFunc(all, named)].Switches
	}
	server, err := sim.Start(options)
	ts.Check(err)
	ts.Defer(server.Close)
	simulators[name] = &simulator{Server: server, name: name}
	ts.Check(os.WriteFile(ts.MkAbs(name+".pem"), server.CAPEM(), 0o600))
	if options.Servers {
		ts.Check(os.WriteFile(ts.MkAbs(name+".bind"), []byte(server.Demo().POSIX.BindPassword), 0o600))
		ts.Check(os.WriteFile(ts.MkAbs(name+".staff.pem"), server.Demo().StaffCAPEM, 0o600))
		ts.Check(os.WriteFile(ts.MkAbs(name+".directory.pem"), server.Demo().DirectoryCAPEM, 0o600))
	}
	ts.Setenv(name+"_URL", server.URL())
	ts.Setenv(name+"_FINGERPRINT", server.Fingerprint())
	ts.Setenv("PASSWORD", sim.Password)
}

// do carries out a verb. A FIELD is a dotted path in the login settings.
//
//	export                      set the SPSAUTH_ variables that log in as admin
//	certificate USER            write USER.crt, USER.key and both in USER.pem; $USER_KEY_LINE is a line of the key
//	lock, unlock                play the web interface
//	change FIELD JSON           commit as another administrator
//	on METHOD PATH ACTION...    see [simulator.on]
//	heal                        end the effect of on
//	has FIELD JSON              want a committed value
//	secret FIELD TEXT           want the stored secret that the field refers to
//	commits N [MESSAGE]         want so many commits, the last with that message, and no open transaction
//	requests N METHOD PATH      want so many such requests so far
//	untouched                   want nothing but GET so far
func (s *simulator) do(ts *testscript.TestScript, verb string, args []string) {
	want := func(got, want string) {
		if got != want {
			ts.Fatalf("got %s, want %s", got, want)
		}
	}
	switch verb {
	case "export":
		ts.Setenv("SPSAUTH_URL", s.URL())
		ts.Setenv("SPSAUTH_USER", model.Admin)
		ts.Setenv("SPSAUTH_PASSWORD", sim.Password)
		ts.Setenv("SPSAUTH_CA_FILE", ts.MkAbs(s.name+".pem"))
	case "certificate":
		certificate, key := s.ClientCertificate(args[0])
		ts.Check(os.WriteFile(ts.MkAbs(args[0]+".crt"), certificate, 0o600))
		ts.Check(os.WriteFile(ts.MkAbs(args[0]+".key"), key, 0o600))
		ts.Check(os.WriteFile(ts.MkAbs(args[0]+".pem"), slices.Concat(certificate, key), 0o600))
		ts.Setenv(args[0]+"_KEY_LINE", strings.Split(string(key), "\n")[2])
	case "lock":
		s.release = s.HoldLock()
	case "unlock":
		s.release()
	case "change":
		ts.Check(s.change(args[0], args[1]))
	case "on":
		s.on(ts, sim.Request{Method: args[0], Path: args[1]}, args[2], args[3:])
	case "heal":
		s.Intercept(nil)
	case "has":
		want(s.field(ts, args[0]).String(), args[1])
	case "secret":
		plain, _ := s.Secret(s.field(ts, args[0]).Text())
		want(plain, args[1])
	case "commits":
		commits := s.Commits()
		want(strconv.Itoa(len(commits)), args[0])
		if len(args) > 1 {
			want(commits[len(commits)-1], args[1])
		}
		if s.Locked() {
			ts.Fatalf("the configuration is still locked")
		}
	case "requests":
		other := func(r sim.Request) bool { return r.Method != args[1] || r.Path != args[2] }
		want(strconv.Itoa(len(slices.DeleteFunc(s.Requests(), other))), args[0])
	case "untouched":
		writes := slices.DeleteFunc(s.Requests(), func(r sim.Request) bool { return r.Method == http.MethodGet })
		if len(writes) > 0 {
			ts.Fatalf("it was sent %v", writes)
		}
	default:
		ts.Fatalf("unknown verb %s", verb)
	}
}

// on says what happens at a request. The actions are:
//
//	fail                        a 500
//	lose                        it is carried out, and its reply is lost
//	vanish                      as lose, and nothing is answered from then on
//	change FIELD JSON           another administrator commits just before it, once
//	then-change FIELD JSON      the same, just after it
func (s *simulator) on(ts *testscript.TestScript, request sim.Request, action string, args []string) {
	var gone atomic.Bool
	change := sync.OnceFunc(func() { _ = s.change(args[0], args[1]) }) // A failure shows in what the script wants next.
	fault, known := map[string]sim.Fault{
		"fail":        {Kind: sim.Fail},
		"lose":        {Kind: sim.Drop, After: true},
		"vanish":      {Kind: sim.Drop, After: true, Then: func() { gone.Store(true) }},
		"change":      {Then: change},
		"then-change": {After: true, Then: change},
	}[action]
	if !known {
		ts.Fatalf("unknown action %s", action)
	}
	s.Intercept(func(r sim.Request) sim.Fault {
		switch {
		case gone.Load():
			return sim.Fault{Kind: sim.Drop}
		case r == request:
			return fault
		}
		return sim.Fault{}
	})
}

// change sets a field that is reached through objects only.
func (s *simulator) change(field, value string) error {
	return s.Change(model.SettingsResource, func(body map[string]any) {
		path := strings.Split(field, ".")
		for _, key := range path[:len(path)-1] {
			body = body[key].(map[string]any)
		}
		body[path[len(path)-1]] = json.RawMessage(value)
	})
}

func (s *simulator) field(ts *testscript.TestScript, field string) model.Value {
	var body model.Value
	ts.Check(json.Unmarshal(s.Body(model.SettingsResource), &body))
	return body.Get(strings.Split(field, ".")...)
}
