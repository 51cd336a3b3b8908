package workflow

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/model"
)

const (
	storedSecretWhy = "The appliance does not give a stored secret back."
	keptInMemory    = "Unless it is refused, it stays in memory for this server until you quit. It is never saved."
)

// SecretFiles says where to find secrets that the appliance will not give back, by the path of their
// field. It is the value of --secret-file.
type SecretFiles map[string]string

// secretName is what --secret-file calls a row.
func secretName(row model.Row) string {
	if row.Resource == model.SettingsResource {
		return row.Path.String()
	}
	return model.Printable(row.Resource) + ":" + row.Path.String()
}

func secretFlag(row model.Row) string {
	return "Pass --secret-file " + cmdline.Quote(secretName(row)+"=FILE") + "."
}

func (f SecretFiles) file(row model.Row) string {
	return cmp.Or(f[secretName(row)], f[row.Path.String()])
}

// withoutReplacedServers leaves out the files for each place in a list where the draft has another RADIUS
// server than live. A revert has used those for the draft's servers, so they are no way back to live's.
func (f SecretFiles) withoutReplacedServers(draft model.Draft) SecretFiles {
	kept := maps.Clone(f)
	live := draft.ResetAll()
	for _, w := range draft.Writes() {
		for _, row := range live.StoredSecrets(w.Resource) {
			after := w.After.Get(row.Entry...)
			if after.Exists() && !after.Get("address").Equal(w.Before.Get(row.Entry...).Get("address")) {
				delete(kept, secretName(row))
				delete(kept, row.Path.String())
			}
		}
	}
	return kept
}

// check refuses a field that is no secret of the draft or of live, as its file would be passed over in silence.
func (f SecretFiles) check(draft model.Draft) error {
	if len(f) == 0 {
		return nil
	}
	unknown := maps.Clone(f)
	for _, side := range []model.Draft{draft, draft.ResetAll()} {
		for _, resource := range side.Resources() {
			for _, row := range side.Rows(resource) {
				if row.Control == model.ControlSecret || row.Control == model.ControlIdentity {
					delete(unknown, secretName(row))
					delete(unknown, row.Path.String())
				}
			}
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	name := slices.Min(slices.Collect(maps.Keys(unknown)))
	if !likeASecretField.MatchString(name) {
		name = "of that name" // It may be the start of a password that has an equals sign.
	}
	return Problem("--secret-file: there is no secret field "+name,
		"Run it without that flag to be told the field's name.")
}

var likeASecretField = regexp.MustCompile(`^(aaa/|backend|method|servers|encryption|bind|shared_secret|x509_identity)`)

// secretQuestion asks for the password or identity of a row.
func secretQuestion(row model.Row, prompt, why string) Question {
	q := Question{
		Kind:   AskSecret,
		Title:  row.Label,
		Why:    []string{why},
		Label:  "Secret",
		Prompt: prompt,
		Flag:   secretFlag(row),
	}
	if row.Control == model.ControlIdentity {
		q.Kind = AskIdentity
	}
	return q
}

// secretFor returns the password or identity of a row, from its file or else by asking.
// It is absent if an optional question was left empty.
func (s *script) secretFor(row model.Row, files SecretFiles, q Question) (model.Value, error) {
	file := files.file(row)
	if file != "" {
		return s.secretIn(file, row)
	}
	answer, err := s.ask(q)
	if err != nil || q.leftEmpty(answer) {
		return model.Value{}, err
	}
	if q.Kind == AskIdentity {
		return answer.Identity, nil
	}
	return model.Password(answer.Secret), nil
}

func (s *script) secretIn(file string, row model.Row) (model.Value, error) {
	if row.Control == model.ControlIdentity {
		passphrase := model.NewSecret(s.Getenv(certs.PassphraseVariable))
		return fetchFile(s, func() (model.Value, error) { return certs.IdentityAt(file, "", passphrase) })
	}
	secret, err := s.readSecret(Source{File: file})
	if err != nil {
		return model.Value{}, fmt.Errorf("--secret-file %s: %w", secretName(row), err)
	}
	return model.Password(secret), nil
}

// SupplySecrets asks for the secrets that a draft lacks. Even after an error its result has those
// that were given; the others stay errors in the draft.
func (e *Env) SupplySecrets(draft model.Draft, why string) *Flow[model.Draft] {
	return newFlow(e, func(s *script) (model.Draft, error) { return s.supplySecrets(draft, nil, "", why) })
}

// supplySecrets adds which to each label, for the prompt.
func (s *script) supplySecrets(draft model.Draft, files SecretFiles, which, why string) (model.Draft, error) {
	var err error
	draft = draft.EditRows(draft.MissingSecrets(), func(own model.Draft, row model.Row) model.Draft {
		if err != nil {
			return own
		}
		var secret model.Value
		if secret, err = s.secretFor(row, files, secretQuestion(row, row.Label+which, why)); err != nil {
			return own
		}
		return own.Supply(row, secret)
	})
	return draft, err
}
