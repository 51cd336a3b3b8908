package directory

import (
	"context"
	"fmt"
	"maps"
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

	paging    sync.Mutex // OpenLDAP keeps only one paged search for each connection
	pageSizes []uint32   // those that the server has not refused

	mu   sync.Mutex
	gaps Gaps
}

func (c *Conn) fetcher() *fetcher {
	return &fetcher{conn: c.ldap, inFlight: make(chan struct{}, MostSearches), pageSizes: []uint32{1000, 200, 20, 1}}
}

// inTurn runs work, which makes one request at a time, as one of the [MostSearches].
func (f *fetcher) inTurn(work func()) {
	f.inFlight <- struct{}{}
	defer func() { <-f.inFlight }()
	work()
}

func (f *fetcher) search(request *ldap.SearchRequest) (result *ldap.SearchResult, err error) {
	f.inTurn(func() { result, err = f.conn.Search(request) })
	return result, err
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
	without    string // an attribute that the entries must lack, if not empty
	terms      []string
	attributes []string

	// take gets the entries as they arrive, from any goroutine, and some of them twice. Its error ends the query.
	take func([]*ldap.Entry) error
}

func (q query) request() *ldap.SearchRequest {
	filter := listRule{class: q.class}.ofItsClass("(|" + strings.Join(q.terms, "") + ")")
	if q.without != "" {
		filter = "(&" + filter + "(!" + present(q.without) + "))"
	}
	return &ldap.SearchRequest{BaseDN: q.base, Scope: ldap.ScopeWholeSubtree, Filter: filter, Attributes: q.attributes}
}

func present(attribute string) string { return "(" + ldap.EscapeFilter(attribute) + "=*)" }

func (q query) with(terms []string) query {
	q.terms = terms
	return q
}

// collect returns what few finds, each entry once, in the order of their DNs.
func (f *fetcher) collect(q query) ([]*ldap.Entry, error) {
	var mu sync.Mutex
	found := map[string]*ldap.Entry{}
	q.take = func(entries []*ldap.Entry) error {
		mu.Lock()
		defer mu.Unlock()
		for _, entry := range entries {
			found[entry.DN] = entry
		}
		return nil
	}
	err := f.few(q)
	return slices.SortedFunc(maps.Values(found), func(a, b *ldap.Entry) int { return strings.Compare(a.DN, b.DN) }), err
}

// few runs a query whose terms each match about one entry, in batches side by side. After an error it
// starts no further batch.
func (f *fetcher) few(q query) error {
	working, failure := errgroup.WithContext(context.Background())
	working.SetLimit(MostSearches)
	for terms := range slices.Chunk(q.terms, valuesPerSearch) {
		working.Go(func() error {
			if err := failure.Err(); err != nil {
				return err // Wait reports the error that came first.
			}
			return f.batch(q.with(terms))
		})
	}
	return working.Wait()
}

// batch halves a search that meets one of the server's limits, so that nothing is missed.
func (f *fetcher) batch(q query) error {
	result, err := f.search(q.request())
	switch {
	case err == nil:
		f.note(Gaps{Referrals: result.Referrals})
		return q.take(result.Entries)
	case !ldap.IsErrorAnyOf(err, ldap.LDAPResultSizeLimitExceeded, ldap.LDAPResultAdminLimitExceeded):
		return err
	case len(q.terms) == 1:
		return f.many(q)
	}
	return inHalves(q, f.batch)
}

func inHalves(q query, run func(query) error) error {
	half := len(q.terms) / 2
	if err := run(q.with(q.terms[:half])); err != nil {
		return err
	}
	return run(q.with(q.terms[half:]))
}

// many runs a query whose terms may each match a crowd, page by page.
func (f *fetcher) many(q query) error {
	if len(q.terms) > valuesPerSearch {
		return inHalves(q, f.many)
	}
	if len(q.terms) == 0 {
		return nil
	}
	err := f.inPages(q)
	switch {
	case !ldap.IsErrorWithCode(err, ldap.LDAPResultSizeLimitExceeded):
		return err
	case len(q.terms) > 1:
		return inHalves(q, f.many)
	}
	f.note(Gaps{Truncated: true})
	return nil
}

// inPages tries each size of page until the server takes one, and then no paging at all.
func (f *fetcher) inPages(q query) error {
	f.paging.Lock()
	defer f.paging.Unlock()
	for ; len(f.pageSizes) > 0; f.pageSizes = f.pageSizes[1:] {
		if err := f.eachPage(q, ldap.NewControlPaging(f.pageSizes[0])); !refusesPaging(err) {
			return err
		}
	}
	return f.eachPage(q, nil)
}

// eachPage hands each page over before it asks for the next, so that a crowd can be left unfinished.
func (f *fetcher) eachPage(q query, paging *ldap.ControlPaging) error {
	request := q.request()
	if paging != nil {
		request.Controls = []ldap.Control{paging}
	}
	for {
		page, searchErr := f.search(request)
		if page == nil {
			return searchErr
		}
		f.note(Gaps{Referrals: page.Referrals})
		if err := q.take(page.Entries); err != nil {
			return err
		}
		next, ok := ldap.FindControl(page.Controls, ldap.ControlTypePaging).(*ldap.ControlPaging)
		if searchErr != nil || paging == nil || !ok || len(next.Cookie) == 0 {
			return searchErr
		}
		paging.SetCookie(next.Cookie)
	}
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
		if i < 0 && next == 0 {
			return values, nil
		}
		if i < 0 {
			return nil, brokenOff(attribute, entry.DN)
		}
		values = append(values, entry.Attributes[i].Values...)
		start, end, _ := strings.Cut(entry.Attributes[i].Name[len(prefix):], "-")
		last, err := strconv.Atoi(end)
		switch {
		case len(values) > MostMembers:
			return nil, ErrTooMany
		case start != strconv.Itoa(next):
			return nil, brokenOff(attribute, entry.DN)
		case end == "*":
			return values, nil
		case err != nil || last < next:
			return nil, brokenOff(attribute, entry.DN)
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
			return nil, brokenOff(attribute, entry.DN)
		}
		entry = result.Entries[0]
	}
}

// complete gives an entry all values of an attribute under its plain name, if they came in ranges.
func (f *fetcher) complete(entry *ldap.Entry, attribute string) error {
	if attribute == "" {
		return nil
	}
	values, err := f.values(entry, attribute)
	if len(values) > len(entry.GetEqualFoldAttributeValues(attribute)) {
		entry.Attributes = slices.DeleteFunc(entry.Attributes, func(a *ldap.EntryAttribute) bool {
			name, _, _ := strings.Cut(a.Name, ";")
			return strings.EqualFold(name, attribute)
		})
		entry.Attributes = append(entry.Attributes, ldap.NewEntryAttribute(attribute, values))
	}
	return err
}

func brokenOff(attribute, dn string) *Problem {
	return failed(fmt.Sprintf("The server broke off the values of %s in %s before their end.", attribute, dn),
		"The entry may have changed while it was being read. Try again.")
}
