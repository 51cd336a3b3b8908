package directory

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/go-ldap/ldap/v3"
	"golang.org/x/sync/errgroup"
)

const (
	// MostSearches is how many searches are in flight to one directory at a time. It is someone's
	// production directory.
	MostSearches = 8

	valuesPerSearch = 200 // well below the usual size limits of 500 and 1,000 entries
)

// fetcher runs many searches side by side on one connection, and collects what they did not get to see.
type fetcher struct {
	conn     *ldap.Conn
	inFlight chan struct{}
	paging   sync.Mutex // OpenLDAP keeps only one paged search for each connection

	mu   sync.Mutex
	gaps Gaps
}

func (c *Conn) fetcher() *fetcher {
	return &fetcher{conn: c.ldap, inFlight: make(chan struct{}, MostSearches)}
}

func (f *fetcher) search(request *ldap.SearchRequest) (*ldap.SearchResult, error) {
	f.inFlight <- struct{}{}
	defer func() { <-f.inFlight }()
	return f.conn.Search(request)
}

func (f *fetcher) note(gaps Gaps) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.gaps.Truncated = f.gaps.Truncated || gaps.Truncated
	for _, referral := range gaps.Referrals {
		// Active Directory refers every search of a whole domain to its own data, which holds no people.
		dn := referral[strings.LastIndexByte(referral, '/')+1:]
		if !internalTree.MatchString(dn) && !slices.Contains(f.gaps.Referrals, referral) {
			f.gaps.Referrals = append(f.gaps.Referrals, referral)
		}
	}
}

func (f *fetcher) gapSentences() []string {
	var sentences []string
	for _, warning := range f.gaps.Warnings() {
		sentences = append(sentences, warning.Detail+" "+warning.Fix)
	}
	return sentences
}

// query is a search for the entries that match any of many terms.
type query struct {
	base       string
	class      string // empty for any
	terms      []string
	attributes []string
}

func (q query) filter() string {
	return listRule{class: q.class}.ofItsClass("(|" + strings.Join(q.terms, "") + ")")
}

func (q query) with(terms []string) query {
	q.terms = terms
	return q
}

// few runs a query whose terms each match about one entry, in batches side by side.
func (f *fetcher) few(q query) ([]*ldap.Entry, error) {
	batches := slices.Collect(slices.Chunk(q.terms, valuesPerSearch))
	found := make([][]*ldap.Entry, len(batches))
	var working errgroup.Group
	working.SetLimit(MostSearches)
	for i, batch := range batches {
		working.Go(func() (err error) {
			found[i], err = f.batch(q.with(batch))
			return err
		})
	}
	err := working.Wait()
	return slices.Concat(found...), err
}

// batch halves a search that meets one of the server's limits, so that nothing is missed.
func (f *fetcher) batch(q query) ([]*ldap.Entry, error) {
	result, err := f.search(&ldap.SearchRequest{
		BaseDN:     q.base,
		Scope:      ldap.ScopeWholeSubtree,
		Filter:     q.filter(),
		Attributes: q.attributes,
	})
	switch {
	case err == nil:
		f.note(Gaps{Referrals: result.Referrals})
		return result.Entries, nil
	case !ldap.IsErrorAnyOf(err, ldap.LDAPResultSizeLimitExceeded, ldap.LDAPResultAdminLimitExceeded):
		return nil, err
	case len(q.terms) == 1:
		return f.many(q)
	}
	return inHalves(q, f.batch)
}

func inHalves(q query, run func(query) ([]*ldap.Entry, error)) ([]*ldap.Entry, error) {
	half := len(q.terms) / 2
	first, err := run(q.with(q.terms[:half]))
	if err != nil {
		return nil, err
	}
	second, err := run(q.with(q.terms[half:]))
	return append(first, second...), err
}

// many runs a query whose terms may each match a crowd, page by page.
func (f *fetcher) many(q query) ([]*ldap.Entry, error) {
	if len(q.terms) > valuesPerSearch {
		return inHalves(q, f.many)
	}
	if len(q.terms) == 0 {
		return nil, nil
	}
	search := searcher{conn: f.conn}
	f.paging.Lock()
	f.inFlight <- struct{}{}
	found, err := search.inPages(q.base, q.filter(), q.attributes, []uint32{1000, 200, 20, 1})
	<-f.inFlight
	f.paging.Unlock()
	if search.gaps.Truncated && len(q.terms) > 1 {
		return inHalves(q, f.many)
	}
	f.note(search.gaps)
	return found, err
}

// values returns all values of an attribute. Active Directory gives at most 1,500 at a time, under a
// name such as member;range=0-1499, and ends the last range with a star.
func (f *fetcher) values(entry *ldap.Entry, attribute string) ([]string, error) {
	values := slices.Clone(entry.GetEqualFoldAttributeValues(attribute))
	prefix := strings.ToLower(attribute) + ";range="
	for next := 0; ; {
		i := slices.IndexFunc(entry.Attributes, func(a *ldap.EntryAttribute) bool {
			return strings.HasPrefix(strings.ToLower(a.Name), prefix) && len(a.Values) > 0
		})
		if i < 0 {
			return values, nil // The list ended with the last full range.
		}
		values = append(values, entry.Attributes[i].Values...)
		_, end, _ := strings.Cut(entry.Attributes[i].Name[len(prefix):], "-")
		if end == "*" {
			return values, nil
		}
		last, err := strconv.Atoi(end)
		if err != nil || last < next {
			return nil, fmt.Errorf("the range of %s in %s does not advance", attribute, entry.DN)
		}
		if len(values) > MostMembers {
			return nil, ErrTooMany
		}
		next = last + 1
		result, err := f.search(&ldap.SearchRequest{
			BaseDN:     entry.DN,
			Scope:      ldap.ScopeBaseObject,
			Filter:     anyEntry,
			Attributes: []string{fmt.Sprintf("%s;range=%d-*", attribute, next)},
		})
		if err != nil {
			return nil, err
		}
		if len(result.Entries) == 0 {
			return nil, fmt.Errorf("%s vanished while its members were being read", entry.DN)
		}
		entry = result.Entries[0]
	}
}

// dnKey is the same for every spelling of a DN.
func dnKey(dn string) string {
	parsed, err := ldap.ParseDN(dn)
	if err != nil {
		return strings.ToLower(dn)
	}
	return strings.ToLower(parsed.String())
}

// firstRDN returns the attribute and value that an entry is named by.
func firstRDN(dn string) (attribute, value string, ok bool) {
	parsed, err := ldap.ParseDN(dn)
	if err != nil || len(parsed.RDNs) == 0 {
		return "", "", false
	}
	first := parsed.RDNs[0].Attributes[0]
	return first.Type, first.Value, true
}

// rdnTerms returns terms that find those of the DNs that lie under base, and perhaps their namesakes.
// LDAP has no portable filter for a DN, and a search for each would cost a request a person.
func rdnTerms(dns []string, base string) []string {
	var terms []string
	for _, dn := range dns {
		attribute, value, ok := firstRDN(dn)
		if ok && within(dn, base) {
			terms = append(terms, equals(strings.ToLower(attribute), value))
		}
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}
