package directory

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

// A server leaves out what a bind may not read, and reports success. The checks here tell that from
// an attribute that is absent, as far as the server lets on: OpenLDAP matches neither a filter on a
// hidden attribute nor its negation. Active Directory treats it as absent.

// wholeTree goes before a base DN, for all entries below it.
const wholeTree = "the entries under "

// noteHidden records a gap for entries that did not show an attribute.
func (r *roll) noteHidden(attribute string, dns ...string) {
	if len(dns) == 0 {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.hidden[attribute] = append(r.hidden[attribute], dns...)
}

func (r *roll) hiddenSentences() []string {
	var sentences []string
	for attribute, dns := range r.hidden {
		// A whole tree says more than some of its entries.
		trees := slices.DeleteFunc(slices.Clone(dns), func(dn string) bool { return !strings.HasPrefix(dn, wholeTree) })
		if len(trees) > 0 {
			dns = trees
		}
		slices.Sort(dns)
		sentences = append(sentences, fmt.Sprintf(
			"The server does not show %s for %s. Check the attribute's name, and that this bind may read it.",
			attribute, Listed(slices.Compact(dns))))
	}
	slices.Sort(sentences)
	return sentences
}

// confirmAbsent asks whether entries that showed no value of an attribute really have none.
func (r *roll) confirmAbsent(attribute, base string, dns []string) error {
	q := query{base: base, without: attribute, terms: rdnTerms(dns, base), attributes: []string{"objectClass"}}
	lacking, err := r.fetch.collect(q)
	if err != nil {
		return err
	}
	confirmed := map[string]bool{}
	for _, entry := range lacking {
		confirmed[entry.DN] = true
	}
	r.noteHidden(attribute, slices.DeleteFunc(dns, func(dn string) bool { return confirmed[dn] })...)
	return nil
}

func (r *roll) confirmEmptyLists() error {
	empty := map[string][]string{}
	for _, group := range r.listed {
		if len(group.members) == 0 {
			empty[group.rule.attribute] = append(empty[group.rule.attribute], group.entry.DN)
		}
	}
	for attribute, dns := range empty {
		if err := r.confirmAbsent(attribute, r.conn.settings.GroupBase, dns); err != nil {
			return err
		}
	}
	return nil
}

func (r *roll) confirmNameless() error {
	var dns []string
	for _, user := range r.accounts {
		if user.name == "" && user.NoPerson() == "" {
			dns = append(dns, user.DN())
		}
	}
	return r.confirmAbsent(r.schema.nameAttributes()[0], r.conn.settings.UserBase, dns)
}

// confirmSearchable notes an attribute by which this bind can find nothing under a base DN.
// sample is any value that suits the attribute.
func (r *roll) confirmSearchable(attribute, base, sample string) {
	if r.schema.ActiveDirectory {
		return
	}
	result, err := r.fetch.search(&ldap.SearchRequest{
		BaseDN:     base,
		Scope:      ldap.ScopeWholeSubtree,
		SizeLimit:  1,
		Filter:     "(|" + present(attribute) + "(!" + present(attribute) + "))",
		Attributes: []string{"objectClass"},
	})
	if err != nil || len(result.Entries) > 0 {
		return // A size limit means that entries match. The other searches report any other error.
	}
	// An attribute that the server does not know hides nobody: many have no memberOf.
	r.fetch.inTurn(func() { _, err = r.conn.ldap.Compare(base, attribute, sample) })
	if !ldap.IsErrorWithCode(err, ldap.LDAPResultUndefinedAttributeType) {
		r.noteHidden(attribute, wholeTree+base)
	}
}
