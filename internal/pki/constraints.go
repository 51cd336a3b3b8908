package pki

import (
	"crypto/x509"
	"encoding/asn1"
	"net"
	"regexp"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certparse"
)

// The kinds of a general name.
const (
	tagOther     = 0
	tagEmail     = 1
	tagDNS       = 2
	tagDirectory = 4
	tagURI       = 6
	tagAddress   = 7
)

const (
	oidCommonName   = "2.5.4.3"
	oidEmailAddress = "1.2.840.113549.1.9.1"
)

type subtree struct {
	Base    asn1.RawValue
	Minimum int `asn1:"optional,tag:0"`
	Maximum int `asn1:"optional,tag:1,default:-1"`
}

type subtrees struct {
	Permitted []subtree `asn1:"optional,tag:0"`
	Excluded  []subtree `asn1:"optional,tag:1"`
}

// subtreesOf reads a CA's name constraints, and reports false if they are damaged.
func subtreesOf(c *x509.Certificate) (s subtrees, ok bool) {
	value, constrained := extension(c, oidNameConstraints)
	if !constrained {
		return s, true
	}
	_, err := asn1.Unmarshal(value, &s)
	return s, err == nil
}

// checkConstraints holds a certificate's names against the name constraints of every CA above it.
func (p Path) checkConstraints(i int) *Problem {
	if i > 0 && selfIssued(p[i]) {
		return nil
	}
	var problems []*Problem
	for _, ca := range p[i+1:] {
		limits, _ := subtreesOf(ca)
		for _, name := range constrainedNames(p[i], i == 0) {
			allowed, known := limits.allow(name)
			switch {
			case !known:
				problems = append(problems, notKnown("spsauth cannot apply the name constraints of %s to %s.",
					certparse.SubjectOf(ca), certparse.SubjectOf(p[i])))
			case !allowed:
				return unfit("Have it reissued with names that the CA may vouch for.",
					"The name constraints of %s do not allow %s in the certificate of %s.",
					certparse.SubjectOf(ca), describeName(name), certparse.SubjectOf(p[i]))
			}
		}
	}
	return worst(problems...)
}

var dottedHost = regexp.MustCompile(`^\w([\w-]*\w)?(\.\w([\w-]*\w)?)+$`)

// constrainedNames includes an end entity's Common Name if that looks like a host, and no other name is one.
func constrainedNames(c *x509.Certificate, endEntity bool) []asn1.RawValue {
	names, _ := certparse.AlternativeNames(c)
	hasHost := slices.ContainsFunc(names, func(name asn1.RawValue) bool { return name.Tag == tagDNS })
	if len(c.Subject.Names) > 0 {
		names = append(names, asn1.RawValue{Tag: tagDirectory, Bytes: c.RawSubject})
	}
	for _, attribute := range c.Subject.Names {
		text, _ := attribute.Value.(string)
		oid := attribute.Type.String()
		switch {
		case oid == oidEmailAddress:
			names = append(names, asn1.RawValue{Tag: tagEmail, Bytes: []byte(text)})
		case oid == oidCommonName && endEntity && !hasHost && dottedHost.MatchString(text):
			names = append(names, asn1.RawValue{Tag: tagDNS, Bytes: []byte(text)})
		}
	}
	return names
}

func describeName(name asn1.RawValue) string {
	switch name.Tag {
	case tagDirectory:
		return "the subject"
	case tagAddress:
		return net.IP(name.Bytes).String()
	}
	return string(name.Bytes)
}

func (s subtrees) allow(name asn1.RawValue) (allowed, known bool) {
	known = true
	match := func(trees []subtree) (ofItsKind, matched bool) {
		for _, tree := range trees {
			if tree.Base.Tag != name.Tag {
				continue
			}
			inside, decided := within(name, tree.Base.Bytes)
			known = known && decided && tree.Minimum == 0 && tree.Maximum < 0
			ofItsKind = true
			matched = matched || inside
		}
		return ofItsKind, matched
	}
	limited, permitted := match(s.Permitted)
	_, excluded := match(s.Excluded)
	// An international mailbox is an otherName, which the constraints on e-mail addresses cover too.
	const oidMailbox = "\x06\x08\x2b\x06\x01\x05\x05\x07\x08\x09"
	if strings.HasPrefix(string(name.Bytes), oidMailbox) && len(s.Permitted)+len(s.Excluded) > 0 {
		known = false
	}
	return (permitted || !limited) && !excluded, known
}

var hostOfURI = regexp.MustCompile(`^[^:]*://([\w.-]+)(:|/[^:]*$|$)`)

func within(name asn1.RawValue, base []byte) (inside, known bool) {
	text, limit := lowerASCII(string(name.Bytes)), lowerASCII(string(base))
	onHost := func(host string) bool {
		return host == limit || strings.HasPrefix(limit, ".") && strings.HasSuffix(host, limit)
	}
	switch name.Tag {
	case tagDNS:
		return limit == "" || onHost(text) || strings.HasSuffix(text, "."+limit), true
	case tagEmail:
		mailbox, host, ok := strings.Cut(string(name.Bytes), "@")
		onlyMailbox, onlyHost, exact := strings.Cut(string(base), "@")
		if exact {
			return (onlyMailbox == "" || onlyMailbox == mailbox) && lowerASCII(onlyHost) == lowerASCII(host), ok
		}
		return onHost(lowerASCII(host)), ok && !strings.Contains(host, "@")
	case tagURI:
		parts := hostOfURI.FindStringSubmatch(text)
		return parts != nil && onHost(parts[1]), parts != nil
	case tagAddress:
		size := len(name.Bytes)
		inside = len(base) == 2*size
		for i := 0; inside && i < size; i++ {
			inside = (name.Bytes[i]^base[i])&base[size+i] == 0
		}
		return inside, true
	case tagDirectory:
		levels, top := levelsOf(name.Bytes), levelsOf(base)
		return len(top) <= len(levels) && slices.Equal(levels[:len(top)], top), true
	}
	return false, false
}
