package workflow

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// PeopleRequest says whom to look up, and with which credentials.
type PeopleRequest struct {
	// Resource is the LDAP server to read, on SPS 7 and later. If it is empty and there are several,
	// the person is asked.
	Resource string
	Member   string // if given, nobody else is read

	SecretFiles SecretFiles
	DirectoryCA string // the file with the CA of an LDAP server whose TLS settings cannot be read

	// BindAs reads the directory as this account, in place of the settings' service account.
	BindAs       string
	BindPassword Source

	AcceptRisk bool // of sending a password to a server that may not be the directory

	Remember bool // as in [TestRequest]
}

// Lookup is a reading of who has access under some settings, with all that it needs. It only reads.
type Lookup struct {
	network   directory.Network
	local     people.List
	directory *directory.Settings // nil if the accounts are local
	origin    people.Origin
	member    string
}

// Run returns everyone who has access. progress, which may be nil, gets the count of accounts read so
// far, from any goroutine. An error means that the directory could not be read at all.
func (l *Lookup) Run(ctx context.Context, progress func(accounts int)) (people.List, error) {
	if l.directory == nil {
		return l.local, nil
	}
	connected, hangUp := context.WithCancel(ctx)
	defer hangUp()
	conn, err := l.directory.Open(connected, l.network)
	var roster directory.Roster
	switch {
	case err != nil:
	case l.member != "":
		roster, err = conn.Member(l.member, l.local.ACLGroups(), time.Now())
	default:
		roster, err = conn.Members(l.local.ACLGroups(), time.Now(), progress)
	}
	if ctx.Err() != nil {
		return people.List{}, ctx.Err()
	}
	if problem, ok := errors.AsType[*directory.Problem](err); ok {
		return people.List{}, directoryError{problem}
	}
	if err != nil {
		return people.List{}, err
	}
	origin := l.origin
	origin.Server = conn.Server().String()
	return l.local.With(roster, origin), nil
}

// directoryError is a directory's problem as [Explain] takes it.
type directoryError struct{ problem *directory.Problem }

func (e directoryError) Error() string {
	return "the directory could not be read: " + e.problem.Detail
}

func (e directoryError) Unwrap() []error { return []error{e.problem, Problem("", e.problem.Fix)} }

// PrepareLookup collects what it takes to list the people who have access on live. The draft must have
// the ACLs and the local accounts, as far as they can be read: see [Session.ReadAccess].
func (s *Session) PrepareLookup(draft model.Draft, r PeopleRequest) *Flow[*Lookup] {
	return newFlow(s.Env, func(sc *script) (*Lookup, error) { return s.prepareLookup(sc, draft, r) })
}

func (s *Session) prepareLookup(sc *script, draft model.Draft, r PeopleRequest) (*Lookup, error) {
	live, resource, err := s.chooseDirectory(sc, draft.ResetAll(), r.Resource)
	if err == nil {
		err = r.SecretFiles.check(live)
	}
	if err != nil {
		return nil, err
	}
	keys := &directoryKeys{request: r}
	if r.Remember {
		keys.memory = &s.memory
	}
	lookup, err := s.newLookup(sc, live, resource, keys)
	if err != nil {
		return nil, err
	}
	lookup.member = r.Member
	isLocal := func(p people.Person) bool { return p.Name == r.Member }
	if slices.ContainsFunc(lookup.local.People, isLocal) && (r.Member == model.Admin || r.Resource == "") {
		lookup.directory = nil
	}
	if lookup.directory == nil {
		return lookup, nil
	}
	return lookup, keys.unlock(sc, lookup, live, resource, nil)
}

// ReadAccess returns a draft with the login settings and the local accounts, and reads the ACLs.
// The gaps say which of those this account may not read.
func (s *Session) ReadAccess(ctx context.Context) (draft model.Draft, gaps []string, err error) {
	listing, err := s.Appliance.ReadAccess(ctx, nil)
	if err != nil {
		return draft, nil, err
	}
	draft, err = s.Appliance.WithSettings(ctx, listing.Into(draft))
	return draft, listing.Gaps, err
}

// HasDirectory reports whether the draft's live side names a directory in which people could be looked up.
func HasDirectory(draft model.Draft) bool {
	login := model.LoginOf(draft.Live(model.SettingsResource))
	if login.Method != "" {
		return login.Directory
	}
	return slices.ContainsFunc(draft.Resources(), func(resource string) bool {
		return isLDAPServer(resource) && draft.Live(resource).Exists()
	})
}

// ServersUnread reports whether this is SPS 7 or later, and its LDAP servers are not in the draft yet.
func ServersUnread(draft model.Draft) bool {
	settings := draft.Live(model.SettingsResource)
	return settings.Exists() && model.LoginOf(settings).Method == "" &&
		!slices.Contains(draft.Collections(), model.LoginMethodsCollection)
}

// chooseDirectory returns the resource that holds the directory's settings. On SPS 7 and later it
// adds the LDAP servers and login methods to the draft.
func (s *Session) chooseDirectory(sc *script, draft model.Draft, named string) (model.Draft, string, error) {
	settings := draft.Live(model.SettingsResource)
	if !settings.Exists() {
		return draft, "", Problem("the login settings could not be read, so it is not known where the people are",
			"Use an account with read access to AAA.")
	}
	if model.LoginOf(settings).Method != "" {
		return draft, model.SettingsResource, nil
	}
	draft, err := s.withLoginMethods(sc, draft)
	if err != nil {
		return draft, "", err
	}
	named = serverCalled(draft, named)
	noServer := func(resource string) bool { return !isLDAPServer(resource) }
	servers := slices.DeleteFunc(draft.Resources(), noServer)
	switch {
	case slices.Contains(servers, named):
		return draft, named, nil
	case named != "":
		return draft, "", Problem(named+" is not an LDAP server", "Name one of "+strings.Join(servers, ", ")+".")
	case len(servers) == 0:
		return draft, model.SettingsResource, nil
	case len(servers) == 1:
		return draft, servers[0], nil
	}
	question := Question{
		Kind:   AskChoice,
		Title:  "LDAP server",
		Prompt: "The LDAP server whose people to list",
		Flag:   model.Printable("Pass --resource with one of " + strings.Join(servers, ", ") + "."),
	}
	for _, server := range servers {
		question.Options = append(question.Options, model.Printable(cmp.Or(draft.Document(server).Name(), server)))
	}
	answer, err := sc.ask(question)
	return draft, servers[answer.Choice], err
}

// withLoginMethods returns the draft with the login methods and LDAP servers of SPS 7 and later.
func (s *Session) withLoginMethods(sc *script, draft model.Draft) (model.Draft, error) {
	if slices.Contains(draft.Collections(), model.LoginMethodsCollection) {
		return draft, nil
	}
	listing, err := read(s, sc, "Reading the LDAP servers", func(ctx context.Context) (appliance.Listing, error) {
		return s.Appliance.ReadObjects(ctx, func(int, int) {})
	})
	if err != nil {
		return draft, err
	}
	return listing.Into(draft), nil
}

// newLookup describes the people of a draft, without any secret that only the appliance has.
func (s *Session) newLookup(sc *script, draft model.Draft, resource string, keys *directoryKeys) (*Lookup, error) {
	if s.Appliance.Situation().ACLs == nil {
		return nil, Problem("the ACLs could not be read, so it is not known who has access",
			"Use an account with read access to AAA.")
	}
	lookup := &Lookup{network: s.observedNetwork(), local: s.localPeople(draft)}
	if keys.cas == nil {
		var err error
		if keys.cas, err = sc.readChain("the directory's CA", keys.request.DirectoryCA); err != nil {
			return nil, err
		}
	}
	lookup.useDirectory(draft, resource, keys.cas)
	return lookup, nil
}

func (s *Session) localPeople(draft model.Draft) people.List {
	login := model.LoginOf(draft.Document(model.SettingsResource))
	accounts := draft.Accounts()
	list := people.OfAppliance(s.Appliance.Situation().ACLs, accounts, login)
	if len(accounts.Users) == 0 && !login.Directory {
		list.Gaps = []string{"The local users and groups could not be read."}
	}
	return list
}

// useDirectory takes the directory that a resource of the draft names, if it names one.
func (l *Lookup) useDirectory(draft model.Draft, resource string, fallbackCAs []*x509.Certificate) {
	settings, ok := directory.SettingsOf(draft.Document(resource), fallbackCAs)
	if !ok {
		return
	}
	l.directory = &settings
	l.origin = people.Origin{
		UserBase:  settings.UserBase,
		GroupBase: settings.GroupBase,
		BindName:  settings.Account.Name,
	}
	if resource == model.SettingsResource {
		return
	}
	l.origin.Resource = resource
	server := model.Reference(path.Dir(resource), path.Base(resource))
	for _, method := range draft.Resources() {
		doc := draft.Document(method)
		if path.Dir(method) == model.LoginMethodsCollection && doc.Holds(server) {
			l.origin.Methods = append(l.origin.Methods, cmp.Or(doc.Name(), path.Base(method)))
		}
	}
}
