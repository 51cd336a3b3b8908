package compat

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spsauth/spsauth/model"
)

const (
	withheld = "*"

	// Words that an API about logins is likely to be spelled in. They are not claimed to be in this one.
	technicalWords = `
		aaa access account accounting acs action active algorithm all allow allowed anonymous any api assertion attempts
		attributes audience auth authorities authority authorization auto backends banner basic binding body cache
		callback certificates chain challenge chap cipher claim clock comment commit config connection contact context
		count create created crl custom data database default delay denied deny description digest directory display dns
		domain email enable end endpoint entity expiry external failed file filter fingerprint first flow force format
		global grant hash header help history hostcheck hostname hosts href id identifier idle idp info internal
		interval ipv4 ipv6 issuer kerberos key keys label last ldaps length level lifetime limit link links list lists
		lockout log login logout lookup mail manual mapping max maximum members message meta metadata methods mfa min
		minutes mode names no none not notice oauth oauth2 objects off oidc on openid optional options order otp pap
		path pem period permission plain policies policy prefix priority private proof protection provider proxy public
		query realm redirect referrals remote request required response retries revocation rule rules saml saml2 scope
		script search seconds secure security serial service session settings show sign signature signed signing size
		skew source sp srv sso start status store stores strict subject suffix support text ticket time timed timeout
		title tls token trust type types unsigned until update upn uri url use users valid validity verify version web
		webinterface xml endpoints items ldaptest tools urls`
)

var identifier = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[a-z][a-z0-9]{0,23}(_[a-z0-9]{1,24}){0,7}$`)
})

// censor tells the firmware's words from the customer's, where both can stand: in the keys of an
// object, in a selection and in a reference's link. In doubt it withholds.
type censor struct {
	words map[string]bool // the technical ones, and those that documented names are made of
	data  map[string]bool // every text and key that was read as a value
}

func newCensor(parts []*part, names ...string) censor {
	c := censor{words: setOf(technicalWords), data: setOf(strings.Join(names, " "))}
	maps.Copy(c.words, documented().selections)
	for field := range documented().fields {
		for word := range strings.SplitSeq(field, "_") {
			c.words[word] = true
		}
	}
	for _, p := range parts {
		for i, body := range p.bodies {
			if i < len(p.keys) && strings.HasSuffix(p.path, withheld) {
				c.data[p.keys[i]] = true
			}
			for at, leaf := range body.Leaves() {
				if len(at) == 0 || at[len(at)-1] != "selection" {
					c.data[leaf.Text()] = true
				}
			}
		}
	}
	return c
}

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func (c censor) technical(name string) bool {
	return !slices.ContainsFunc(strings.Split(name, "_"), func(word string) bool { return !c.words[word] })
}

// fieldNames returns what may be shown of each of an object's keys. In a record a key needs one
// technical word. Any other object may be a map keyed by data, so there a key needs all its words to
// be technical, and none is shown unless half of them pass.
func (c censor) fieldNames(object model.Value) []string {
	names, record := object.Names(), isRecord(object)
	hidden := 0
	for i, name := range names {
		plausible := c.technical(name) || record && slices.ContainsFunc(strings.Split(name, "_"), c.technical)
		if !documented().fields[name] && (c.data[name] || !identifier().MatchString(name) || !plausible) {
			names[i] = withheld
			hidden++
		}
	}
	if !record && 2*hidden > len(names) {
		return slices.Repeat([]string{withheld}, len(names))
	}
	return names
}

// isRecord tells an object with fixed fields from a map keyed by data. A record has values of
// several kinds, or one of the fields that the API gives its records.
func isRecord(v model.Value) bool {
	kinds := map[model.Kind]bool{}
	for _, name := range v.Names() {
		kinds[v.Get(name).Kind()] = true
	}
	delete(kinds, model.KindNull)
	hasSelection := v.Get("selection").Kind() == model.KindText
	hasSwitch := v.Get("enabled").Kind() == model.KindBool
	return len(kinds) > 1 || v.Name() != "" || hasSelection || hasSwitch
}

func (c censor) selection(value string) string {
	if documented().selections[value] || c.technical(value) && !c.data[value] {
		return value
	}
	return withheld
}

// collection withholds the keys in a path.
func (c censor) collection(path string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if !c.technical(segment) || i > 0 && c.data[segment] {
			segments[i] = withheld
		}
	}
	return strings.Join(segments, "/")
}
