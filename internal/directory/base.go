package directory

import (
	"regexp"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

const activeDirectoryCapability = "1.2.840.113556.1.4.800"

// internalTree matches the naming contexts in which a server keeps its own data.
var internalTree = regexp.MustCompile(`(?i)^(cn=(config|configuration|schema|monitor|changelog|accesslog)` +
	`|dc=(domain|forest)dnszones|o=(netscaperoot|ipaca))\s*(,|$)`)

// Description is what a server says of itself in its root DSE. Any of it may be empty.
type Description struct {
	ActiveDirectory bool
	BaseDN          string // the tree that most likely holds people; safe to print
	HostName        string
}

// Describe reads the root DSE, which needs no bind. A server that refuses to show it has answered
// all the same, so that is no error.
func (c *Conn) Describe() (Description, error) {
	root, err := c.searcher().read("", anyEntry,
		"supportedCapabilities", "defaultNamingContext", "namingContexts", "dnsHostName")
	if err != nil && explain(err, model.Secret{}).Unanswered {
		if c.Encryption() != Unencrypted && hungUp(err) {
			return Description{}, c.hangUpProblem()
		}
		return Description{}, explain(err, model.Secret{})
	}
	c.report(false, false)
	if root == nil {
		return Description{}, nil
	}
	capabilities := root.GetEqualFoldAttributeValues("supportedCapabilities")
	return Description{
		ActiveDirectory: slices.Contains(capabilities, activeDirectoryCapability),
		BaseDN:          likelyBase(root),
		HostName:        root.GetEqualFoldAttributeValue("dnsHostName"),
	}, nil
}

func likelyBase(root *ldap.Entry) string {
	for _, attribute := range []string{"defaultNamingContext", "namingContexts"} {
		for _, dn := range root.GetEqualFoldAttributeValues(attribute) {
			if dn != "" && dn == model.Printable(dn) && !internalTree.MatchString(dn) {
				return dn
			}
		}
	}
	return ""
}

// CheckBase fails unless a base DN is on the server and visible to this bind.
func (c *Conn) CheckBase(dn string) error {
	_, err := c.searcher().read(dn, anyEntry, "objectClass")
	if err == nil {
		return nil
	}
	if !notOnThisServer(err) && !ldap.IsErrorWithCode(err, ldap.LDAPResultInvalidDNSyntax) {
		return searchProblem(err)
	}
	problem := failed(dn+" is not on this server, or is hidden from this bind.", "Check its spelling.")
	if ldap.IsErrorWithCode(err, ldap.LDAPResultReferral) {
		problem.Detail = dn + " is not on this server, whose referral to another was not followed."
	}
	meant := c.Respell(dn)
	trees := c.trees()
	if meant != "" {
		problem.Fix = "Did you mean " + meant + "? That is on the server."
	} else if len(trees) > 0 {
		problem.Fix += " The server has: " + strings.Join(trees, "; ")
	}
	return problem
}

// namingContexts lists the trees that the server holds, as far as it tells.
func (c *Conn) namingContexts() []string {
	root, _ := c.searcher().read("", anyEntry, "namingContexts")
	if root == nil {
		return nil
	}
	return root.GetEqualFoldAttributeValues("namingContexts")
}
