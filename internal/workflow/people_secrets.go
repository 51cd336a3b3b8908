package workflow

import (
	"crypto/x509"
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// directoryKeys is what the lookups of one run share, so that nothing is asked for twice.
type directoryKeys struct {
	request PeopleRequest
	cas     []*x509.Certificate
	memory  *secretMemory // may be nil

	stored       map[string]model.Value // what was given for a stored secret, by its reference
	bindPassword model.Secret           // of BindAs
	ownPassword  model.Secret           // of the login to the appliance
}

// unlock gives a lookup its secrets. live is nil for a lookup of live itself. Otherwise a password that
// was meant for live goes no further than live would send it, unless the person agrees: a settings file
// must not be able to collect one.
func (k *directoryKeys) unlock(sc *script, l *Lookup, draft model.Draft, resource string, live *Lookup) error {
	if err := k.askForCA(sc, l); err != nil {
		return err
	}
	forLive := k.request.BindAs != ""
	for _, row := range directorySecrets(draft, resource) {
		if isBindPassword(row) && k.request.BindAs != "" {
			continue
		}
		secret, err := k.storedSecret(sc, row, recipientOf(row, draft.Document(resource), k.cas))
		if err != nil {
			return err
		}
		draft = draft.Supply(row, secret)
	}
	l.useDirectory(draft, resource, k.cas)

	if k.request.BindAs != "" {
		if err := k.bindAs(sc, l); err != nil {
			return err
		}
	}
	forLive = forLive || k.wasGivenForLive(l.directory.Account.Password)
	if live == nil || !forLive {
		return nil
	}
	exposure := exposureOf(*l.directory, live.directory)
	if exposure == "" {
		return nil
	}
	return k.agree(sc, "a password that was given for live would go "+exposure)
}

// unlockSpare is unlock for an LDAP server that live has, and that only the draft uses. Its own password may go
// where live would send that. The password of the server that it replaces goes there only if the person agrees.
func (k *directoryKeys) unlockSpare(sc *script, l *Lookup, draft model.Draft, resource string, old *Lookup) error {
	if err := k.askForCA(sc, l); err != nil {
		return err
	}
	var ofLive Lookup
	ofLive.useDirectory(draft.ResetAll(), resource, k.cas)
	if err := k.unlock(sc, l, draft, resource, &ofLive); err != nil || old.directory == nil {
		return err
	}
	password := l.directory.Account.Password
	shared := !password.Empty() && password.Reveal() == old.directory.Account.Password.Reveal()
	if !shared || exposureOf(*l.directory, old.directory) == "" {
		return nil
	}
	return k.agree(sc, "the same password would go to two LDAP servers, "+
		draft.Live(old.origin.Resource).Name()+" and "+draft.Document(resource).Name())
}

// askForCA is for an LDAP server of SPS 7 and later, whose TLS settings cannot be read.
func (k *directoryKeys) askForCA(sc *script, l *Lookup) error {
	if l.origin.Resource == "" || !l.directory.Security.Verify || len(l.directory.Security.CAs)+len(k.cas) > 0 {
		return nil
	}
	question := Question{
		Kind:   AskText,
		IsPath: true,
		Title:  "Directory's CA",
		Why:    []string{"The settings do not show this server's CA. No password is sent without it."},
		Label:  "CA file",
		Prompt: "The file with the directory's CA",
		Flag:   "Pass --directory-ca.",
	}
	for {
		answer, err := sc.ask(question)
		if err != nil {
			return err
		}
		k.cas, err = sc.readChain("the directory's CA", strings.TrimSpace(answer.Text))
		if err == nil || errors.Is(err, ErrCancelled) {
			return err
		}
		question.Problem = err
		question.Typed = answer.Text
	}
}

func (k *directoryKeys) storedSecret(sc *script, row model.Row, to recipient) (model.Value, error) {
	reference := row.Value.Collection() + "/" + row.Value.Text()
	if secret, ok := k.stored[reference]; ok {
		return secret, nil
	}
	remembered := k.memory.recall(to)
	if remembered.Exists() {
		return remembered, nil
	}
	why := storedSecretWhy + " Enter it to read the directory; it is not kept."
	if k.memory != nil {
		why = storedSecretWhy + " Enter it to read the directory. " + keptInMemory
	}
	question := secretQuestion(row, row.Label+" to read the directory", why)
	if row.Control == model.ControlSecret {
		question.Flag += " Or read it as yourself, with --bind-as."
	}
	secret, err := sc.secretFor(row, k.request.SecretFiles, question)
	if err != nil {
		return secret, err
	}
	if k.stored == nil {
		k.stored = map[string]model.Value{}
	}
	k.stored[reference] = secret
	k.memory.hold(to, secret)
	return secret, nil
}

func (k *directoryKeys) bindAs(sc *script, l *Lookup) (err error) {
	name := k.request.BindAs
	if protection(l.directory.Security) < verified {
		risk := "the password of " + name + " would go to a server whose certificate is not checked"
		if l.directory.Security.Encryption == directory.Unencrypted {
			risk = "the password of " + name + " would cross the network unencrypted"
		}
		if err := k.agree(sc, risk); err != nil {
			return err
		}
	}
	to := inDirectory(forBind, name, *l.directory)
	if k.bindPassword.Empty() {
		k.bindPassword = k.memory.recall(to).Secret()
	}
	if k.bindPassword.Empty() {
		k.bindPassword, err = sc.readSecret(k.request.BindPassword)
	}
	if err == nil && k.bindPassword.Empty() {
		flag := "Pass --check-password-file, or set " + k.request.BindPassword.Variable + "."
		k.bindPassword, err = sc.askPassword(model.Printable(name), flag)
	}
	k.memory.hold(to, model.Password(k.bindPassword))
	l.directory.Account = directory.Account{Name: name, Password: k.bindPassword}
	l.origin.BindName = name
	return err
}

// wasGivenForLive also sees through a file that names the variable or the file of such a password.
func (k *directoryKeys) wasGivenForLive(password model.Secret) bool {
	known := []model.Secret{k.ownPassword}
	for _, secret := range k.stored {
		known = append(known, secret.Secret())
	}
	same := func(s model.Secret) bool { return s.Reveal() == password.Reveal() }
	return !password.Empty() && slices.ContainsFunc(known, same)
}

func (k *directoryKeys) agree(sc *script, risk string) error {
	question := Question{Title: "Send the password?", Why: []string{Sentences(errors.New(risk))}, Prompt: "Send it?"}
	if k.request.AcceptRisk || sc.Attended && sc.agrees(question) {
		return nil
	}
	if sc.Attended {
		return Problem(risk+"; it was not sent", "")
	}
	return Problem(risk+"; it was not sent", "Pass --accept-risk to send it anyway.")
}

// How well a connection protects a password, weakest first.
const (
	unencrypted = iota
	unverified
	verified
)

func protection(s directory.Security) int {
	switch {
	case s.Encryption == directory.Unencrypted:
		return unencrypted
	case !s.Verify:
		return unverified
	}
	return verified
}

// exposureOf says how the draft would send a password further than live does, or "". live may be nil.
func exposureOf(draft directory.Settings, live *directory.Settings) string {
	for _, server := range draft.Servers {
		same := func(own directory.Endpoint) bool { return strings.EqualFold(own.String(), server.String()) }
		if live == nil || !slices.ContainsFunc(live.Servers, same) {
			return "to " + server.String() + ", a server that live does not have"
		}
	}
	if live == nil {
		return ""
	}
	if protection(draft.Security) < protection(live.Security) {
		return "over weaker encryption than live has"
	}
	isNew := func(ca *x509.Certificate) bool { return !slices.ContainsFunc(live.Security.CAs, ca.Equal) }
	if live.Security.Verify && slices.ContainsFunc(draft.Security.CAs, isNew) {
		return "to a server that is checked against a CA that live does not trust"
	}
	return ""
}
