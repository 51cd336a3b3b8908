package workflow_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// facts are a configuration without its keys and positions, such as "port of a.example.com": "1812".
type facts map[string]string

const (
	methodFact = "method"
	orderFact  = "order of the servers"
	portOf     = "port of "
	secretOf   = "secret of "
	passwordOf = "password of "
)

func settingsFacts(server *sim.Server, doc model.Value) facts {
	f := facts{
		methodFact: field(doc, "method.selection").Text(),
		"expiry":   field(doc, "backend.expiration_days").String(),
		"banner":   doc.Get(bannerField).Text(),
	}
	for _, entry := range field(doc, "method.servers").Items() {
		address := addressOf(entry)
		secret, stored := server.Secret(entry.Get("shared_secret").Text())
		if !stored {
			secret = entry.Get("shared_secret").Secret().Reveal()
		}
		f[orderFact] += address + " "
		f.add(portOf+address, entry.Get("port").String())
		f.add(secretOf+address, secret)
	}
	return f
}

// add keeps all values where an address is listed twice.
func (f facts) add(name, value string) {
	values := append(strings.Fields(f[name]), value)
	f[name] = strings.Join(slices.Sorted(slices.Values(values)), " ")
}

func addressOf(server model.Value) string { return server.Get("address", "value").Text() }

func bodyAt(server *sim.Server, path string) (body model.Value) {
	if err := json.Unmarshal(server.Body(path), &body); err != nil {
		panic(err)
	}
	return body
}

func liveFacts(server *sim.Server) facts {
	f := settingsFacts(server, bodyAt(server, resource))
	names := map[string]string{}
	for _, key := range server.Keys(model.UsersCollection) {
		user := bodyAt(server, model.UsersCollection+"/"+key)
		names[key] = user.Name()
		f[passwordOf+user.Name()], _ = server.Secret(user.Get("password").Text())
	}
	for _, key := range server.Keys(model.GroupsCollection) {
		group := bodyAt(server, model.GroupsCollection+"/"+key)
		for _, member := range group.Get("members").Items() {
			f[names[member.Text()]+" in "+group.Name()] = "yes"
		}
	}
	return f
}

// landing is a change of live: a commit with its message, or the second administrator's without one.
type landing struct {
	message       string
	before, after facts
}

func (l landing) byColleague() bool { return l.message == "" }

func (l landing) byGuard() bool {
	return strings.HasPrefix(l.message, "Automatic revert") || l.message == "Undone on request"
}

func (l landing) changed() []string {
	all := maps.Clone(l.before)
	maps.Copy(all, l.after)
	same := func(name string) bool { return l.before[name] == l.after[name] }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), same)
}

// oracle knows what happened from the simulator alone. It must look between any two changes of live.
type oracle struct {
	server *sim.Server

	mu       sync.Mutex
	now      facts
	commits  int
	landings []landing
	ruledOut []string // the messages of commits that were reported as never applied
	kept     []string // the messages of those that 'spsauth confirm' let stay
	admitted []string // of those whose undoing was reported to replace someone else's value
}

// look returns what is live, after noting any commit that is new.
func (o *oracle) look() facts {
	o.mu.Lock()
	defer o.mu.Unlock()
	commits := o.server.Commits()
	if len(commits) > o.commits {
		o.note(commits[o.commits])
		o.commits++
	}
	return o.now
}

func (o *oracle) note(message string) {
	after := liveFacts(o.server)
	o.landings = append(o.landings, landing{message, o.now, after})
	o.now = after
}

// colleague notes what change does as the second administrator's.
func (o *oracle) colleague(change func()) {
	o.look()
	o.mu.Lock()
	defer o.mu.Unlock()
	change()
	o.note("")
}

// since returns the landing of a commit and all later ones. It is empty if the commit never landed.
func (o *oracle) since(message string) []landing {
	o.look()
	o.mu.Lock()
	defer o.mu.Unlock()
	i := slices.IndexFunc(o.landings, func(l landing) bool { return l.message == message })
	if i < 0 {
		return nil
	}
	return slices.Clone(o.landings[i:])
}

// checkAlways checks what must hold after every step.
func (o *oracle) checkAlways() error {
	var ours landing
	for _, l := range o.since("") { // The first landing is the set-up, by the second administrator.
		if slices.Contains(o.ruledOut, l.message) {
			return fmt.Errorf("%q was reported as not live, and then it landed", l.message)
		}
		if err := checkSecrets(l.after); err != nil {
			return fmt.Errorf("after %q: %w", l.message, err)
		}
		switch {
		case l.byGuard() && slices.Contains(o.kept, ours.message):
			return fmt.Errorf("%q was confirmed from outside, and undone", ours.message)
		case l.byGuard() && !slices.Contains(o.admitted, ours.message):
			if err := checkUndoesOnly(ours, l); err != nil {
				return err
			}
		case !l.byColleague() && !l.byGuard():
			ours = l
		}
	}
	return nil
}

// checkSecrets relies on each secret starting with the address that it was typed for.
func checkSecrets(f facts) error {
	for address := range strings.FieldsSeq(f[orderFact]) {
		for secret := range strings.FieldsSeq(f[secretOf+address]) {
			if !strings.HasPrefix(secret, address+"/") {
				return fmt.Errorf("%s has the secret %s", address, secret)
			}
		}
	}
	return nil
}

func checkUndoesOnly(ours, undoing landing) error {
	for _, name := range undoing.changed() {
		stillOurs := slices.Contains(ours.changed(), name) && undoing.before[name] == ours.after[name]
		if !stillOurs && name != orderFact {
			return fmt.Errorf("the guard of %q changed someone else's %s from %q to %q",
				ours.message, name, undoing.before[name], undoing.after[name])
		}
	}
	return nil
}

// report is what spsauth said about a commit, with what the test did to it.
type report struct {
	message  string
	status   workflow.Status
	exitCode int
	remarks  string

	wanted    facts // the settings that were approved, if the commit writes them
	guarded   bool
	doubted   bool // the review said that the way back is not sure
	troubled  bool // something was made to go wrong
	goodLogin bool // a login with a right password was made in the countdown
}

func (o *oracle) checkReport(r report) error {
	landings := o.since(r.message)
	landed := len(landings) > 0
	meddled := slices.ContainsFunc(landings, landing.byColleague)
	if !slices.Contains(exitCodesOf(r.status, meddled), r.exitCode) {
		return fmt.Errorf("exit code %d does not fit", r.exitCode)
	}
	if landed {
		for name, value := range r.wanted {
			if landings[0].after[name] != value {
				return fmt.Errorf("%s was approved as %q, and committed as %q", name, value, landings[0].after[name])
			}
		}
	}
	if meddled && strings.Contains(r.remarks, "also replaces what may be someone else's") {
		o.admitted = append(o.admitted, r.message)
	}
	stays := r.status == workflow.Applied || r.status == workflow.Confirmed
	switch {
	case r.status == workflow.NotApplied && r.troubled && putBackByColleague(landings):
	case r.status == workflow.NotApplied, r.status == workflow.Undone && !landed:
		o.ruledOut = append(o.ruledOut, r.message)
	case r.status == workflow.Undone:
		return checkGone(landings)
	case r.status == workflow.Unknown && !r.troubled:
		return fmt.Errorf("nothing went wrong, so the outcome of %q could have been known", r.message)
	case r.status == workflow.Unknown:
	case !landed:
		return fmt.Errorf("%q never landed", r.message)
	case stays && slices.ContainsFunc(landings, landing.byGuard):
		return fmt.Errorf("%q was undone", r.message)
	case stays && r.guarded && !r.goodLogin:
		return fmt.Errorf("%q stays without a new login", r.message)
	case r.status == workflow.NotUndone && !r.troubled && !r.doubted && !meddled:
		return fmt.Errorf("nothing kept %q from being undone", r.message)
	}
	return nil
}

// putBackByColleague reports whether a commit landed, and the second administrator alone has since put back
// all that it changed. If its reply was an error, no reading can tell that from a commit that was refused.
func putBackByColleague(landings []landing) bool {
	if len(landings) < 2 || slices.ContainsFunc(landings[1:], func(l landing) bool { return !l.byColleague() }) {
		return false
	}
	ours := landings[0]
	now := landings[len(landings)-1].after
	stays := func(name string) bool { return now[name] != ours.before[name] }
	return len(ours.changed()) > 0 && !slices.ContainsFunc(ours.changed(), stays)
}

// checkKept checks a confirmation from outside.
func (o *oracle) checkKept(message string) error {
	landings := o.since(message)
	if len(landings) == 0 {
		// Another commit may have made the same change, which is then as good as this one.
		return nil
	}
	if !slices.ContainsFunc(landings, landing.byGuard) {
		o.kept = append(o.kept, message)
	}
	ours := landings[0]
	if len(ours.changed()) == 0 {
		return nil // It gave a server the secret that it had.
	}
	for _, name := range ours.changed() {
		if o.look()[name] != ours.before[name] {
			return nil
		}
	}
	return fmt.Errorf("%q was confirmed, although nothing of it is live", message)
}

func exitCodesOf(status workflow.Status, meddled bool) []int {
	switch status {
	case workflow.Applied, workflow.Confirmed:
		if meddled {
			return []int{0, 5} // The read-back may have had the second administrator's change.
		}
		return []int{0}
	case workflow.NotApplied:
		return []int{2, 3}
	case workflow.Undone:
		return []int{2}
	case workflow.Unknown:
		return []int{4}
	case workflow.NotUndone:
		return []int{5}
	}
	return nil
}

// checkGone wants all that the first landing changed to be as before, unless someone else has changed it since.
func checkGone(landings []landing) error {
	ours := landings[0]
	now := landings[len(landings)-1].after
	var theirs []string
	for _, l := range landings {
		if l.byColleague() {
			theirs = append(theirs, l.changed()...)
		}
	}
	for _, name := range ours.changed() {
		ofServer := strings.HasPrefix(name, portOf) || strings.HasPrefix(name, secretOf) || name == orderFact
		followsMethod := ofServer || name == "expiry" // RADIUS allows no expiry.
		replaced := slices.Contains(theirs, name) || followsMethod && slices.Contains(theirs, methodFact)
		if !replaced && now[name] != ours.before[name] {
			return fmt.Errorf("%s is %q, and was %q before %q", name, now[name], ours.before[name], ours.message)
		}
	}
	return nil
}
