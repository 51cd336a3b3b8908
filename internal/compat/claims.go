package compat

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	confirmed    = "confirmed"
	contradicted = "contradicted"
	noEvidence   = "no evidence"
)

// claim is an assumption of docs/compatibility.md. Where that has two readings, it is the simulator's default.
type claim struct {
	id, text string
	judge    func(*survey) judgement
}

// judgement is a verdict with what was seen, in our own words and never the appliance's.
type judgement struct{ verdict, seen string }

func confirmedIf(ok bool, seen string) judgement {
	if ok {
		return judgement{confirmed, seen}
	}
	return judgement{contradicted, seen}
}

func undecided(seen string) judgement { return judgement{noEvidence, seen} }

// tally gathers observations, of which one against the claim contradicts it.
type tally struct {
	seen    []string
	against bool
}

func (t *tally) note(ok bool, seen string) {
	t.seen = addSorted(t.seen, seen)
	t.against = t.against || !ok
}

// judgement says ifNothingSeen when there was no observation.
func (t *tally) judgement(ifNothingSeen string) judgement {
	if len(t.seen) == 0 {
		return undecided(ifNothingSeen)
	}
	return confirmedIf(!t.against, strings.Join(t.seen, "; "))
}

func claims() []claim {
	return []claim{
		{"login-types", "The authentication types are a map", (*survey).loginTypes},
		{"login-methods", "The login methods are a map, strings, or objects with an id", (*survey).loginMethods},
		{"remaining-seconds", "Replies have no meta.remaining_seconds", (*survey).remainingSeconds},
		{"aaa-privilege", "Reading AAA needs /special/auth", (*survey).aaaPrivilege},
		{"endpoints", "What an account may call is listed as url and methods", (*survey).endpoints},
		{"item-bodies", "Collections leave out their items' bodies", (*survey).itemBodies},
		{"no-paging", "Collections have one page", (*survey).noPaging},
		{"key-format", "Keys are hex or UUIDs", (*survey).keyFormat},
		{"error-types", "A 404 has one of the expected error types", (*survey).errorTypes},
		{"not-found", "A 404 is NotFound", (*survey).notFound},
		{"html-errors", "Errors are JSON", (*survey).jsonErrors},
		{"unknown-fields", "The 6.2 settings and LDAP servers have only documented fields", (*survey).unknownFields},
		{"transaction-status", "The state is in transaction.status", (*survey).transactionStatus},
		{"ca-list-body", "A trusted CA list has name, authorities and three checks", (*survey).caListBody},
		{
			"ca-list-defaults", "A trusted CA list can have no CRL and its checks off, as setup writes them",
			(*survey).caListDefaults,
		},
		{"ca-list-privilege", "Reading AAA does not allow reading trusted CA lists", (*survey).caListPrivilege},
		{"trust-stores", "Login settings refer to trusted CA lists, not trust stores", (*survey).trustStores},
		{"name-field", "The X.509 name field is username_attribute", (*survey).nameField},
		{"radius-protocol", "authentication_protocol is on the method", (*survey).radiusProtocol},
		{"pap-echo", "An omitted RADIUS protocol stays omitted", (*survey).papEcho},
		{"ca-summary", "server_certificate_ca is read as PEM", (*survey).caSummary},
		{"certificate-objects", "A trusted CA list's certificates are read as PEM", (*survey).certificateObjects},
		{"ldap-test", "The appliance lists an LDAP test for aaa", (*survey).ldapTest},
		{"off-fields", "A check that is off has no sub-fields", (*survey).offFields},
		{"anonymous-bind", "An anonymous bind has null for bind_dn and bind_password", (*survey).anonymousBind},
		{"history-range", "Password history is at most 32", (*survey).historyRange},
		{"group-members", "A group's members are references to users", (*survey).groupMembers},
		{"user-body", "A user has name, password and password_created", (*survey).userBody},
	}
}

func (s *survey) loginTypes() judgement {
	if s.types.err != nil {
		return undecided(failureOf(s.types.err))
	}
	return confirmedIf(s.types.Types.Kind() == model.KindObject, "types: "+kindName(s.types.Types))
}

func (s *survey) loginMethods() judgement {
	if s.methods.err != nil {
		return undecided(failureOf(s.methods.err))
	}
	if s.methods.LoginMethods != nil && len(s.under(methodsShape).bodies) == 0 {
		return undecided("none is listed")
	}
	return confirmedIf(s.methodsRead, "login_methods: "+kindName(envelope{Body: s.methods.LoginMethods}.body()))
}

func (s *survey) remainingSeconds() judgement {
	var t tally
	for _, e := range append([]envelope{s.transaction}, s.collections...) {
		seconds := e.Meta.Get("remaining_seconds")
		if e.err == nil {
			t.note(!seconds.Exists(), "remaining_seconds: "+kindName(seconds))
		}
	}
	return t.judgement("no reply was read")
}

func (s *survey) itemBodies() judgement {
	var t tally
	for _, collection := range s.collections {
		for _, item := range collection.Items {
			t.note(item.Body == nil, "an item's body: "+kindName(item.body()))
		}
	}
	return t.judgement("no item was listed")
}

// noPaging cannot be confirmed, since every list may be shorter than a page.
func (s *survey) noPaging() judgement {
	for _, c := range s.collections {
		if strings.Contains(c.Meta.Get("next").Text(), "?") {
			return confirmedIf(false, "meta.next has a query")
		}
	}
	return undecided("no link to a further page")
}

var (
	hexKey      = regexp.MustCompile(`^(?i)[0-9a-f]+(-[0-9a-f]+)*$`)
	negativeKey = regexp.MustCompile(`^-\d+$`)
)

func (s *survey) keyFormat() judgement {
	var t tally
	for _, collection := range s.collections {
		for _, item := range collection.Items {
			key := item.Key.Text()
			switch {
			case hexKey.MatchString(key):
				t.note(true, "hex or UUIDs")
			case negativeKey.MatchString(key):
				t.note(false, "negative numbers")
			default:
				t.note(false, "other text")
			}
		}
	}
	return t.judgement("no item was listed")
}

// missing judges the 404 for a path that does not exist, if it has a type.
func (s *survey) missing(expected ...string) judgement {
	refusal, refused := errors.AsType[*sps.APIError](s.absent.err)
	if !refused || !errors.Is(refusal, sps.ErrNotFound) || refusal.Type == "" {
		return undecided("no 404 with an error type")
	}
	name := "another type"
	if refusal.Type == "NotFound" || refusal.Type == "NodeNotFound" {
		name = refusal.Type
	}
	return confirmedIf(
		slices.Contains(expected, name),
		name+", details: "+kindName(envelope{Body: refusal.Details}.body()),
	)
}

func (s *survey) errorTypes() judgement { return s.missing("NotFound", "NodeNotFound") }
func (s *survey) notFound() judgement   { return s.missing("NotFound") }

func (s *survey) jsonErrors() judgement {
	refusal, refused := errors.AsType[*sps.APIError](s.absent.err)
	switch {
	case !refused:
		return undecided("no error reply")
	case refusal.Type == "":
		return confirmedIf(false, "an error without error.type, such as a web page")
	}
	return confirmedIf(true, "an error with error.type")
}

func (s *survey) transactionStatus() judgement {
	switch {
	case s.transaction.err != nil:
		return undecided(failureOf(s.transaction.err))
	case s.transaction.Transaction.Get("status").Exists():
		return confirmedIf(true, "transaction.status")
	case s.transaction.body().Get("status").Exists():
		return confirmedIf(false, "body.status")
	}
	return confirmedIf(false, "no status in either place")
}
