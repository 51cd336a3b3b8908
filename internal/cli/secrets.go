package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// secretFiles is the value of --secret-file: where to find secrets that the appliance will not give
// back, by the path of their field.
type secretFiles map[string]string

func (s *secretFiles) register(cmd *cobra.Command) {
	*s = secretFiles{}
	cmd.Flags().Var(s, "secret-file", "read a secret from a file rather than ask, as in backend.bind_password=bind.txt; may be repeated")
}

func (s *secretFiles) String() string { return "" }
func (s *secretFiles) Type() string   { return "field=file" }

func (s *secretFiles) Set(pair string) error {
	field, file, ok := strings.Cut(pair, "=")
	if !ok {
		return errors.New("write FIELD=FILE, such as backend.bind_password=bind.txt")
	}
	(*s)[strings.NewReplacer("[", ".", "]", "").Replace(field)] = file // servers[0] is servers.0
	return nil
}

// secretName is what --secret-file calls a row.
func secretName(row model.Row) string {
	if row.Resource == model.SettingsResource {
		return row.Path.String()
	}
	return model.Printable(row.Resource) + ":" + row.Path.String()
}

func (s *secretFiles) file(row model.Row) string {
	return cmp.Or((*s)[secretName(row)], (*s)[row.Path.String()])
}

// secretFrom reads a secret that a server will be asked about, where a wrong try may count towards a lock-out.
func (env *Environment) secretFrom(file, variable string) (model.Secret, error) {
	secret, err := userfile.SecretFrom(file, variable, env.Getenv)
	if plain := secret.Reveal(); plain != strings.TrimSpace(plain) {
		env.say("warning: the secret in " + model.Printable(cmp.Or(file, variable)) + " starts or ends with a space or an extra line, which counts as part of it")
	}
	return secret, err
}

// secretFor returns the password or identity of a row, from its file or by asking.
func (env *Environment) secretFor(ctx context.Context, row model.Row, files secretFiles, why string) (v model.Value, err error) {
	name := secretName(row)
	file, otherwise := files.file(row), "Pass --secret-file "+name+"=FILE."
	var secret model.Secret
	switch {
	case row.Control == model.ControlIdentity:
		if file == "" {
			file, err = env.ask(ctx, row.Label+" "+why+" (a file with certificate and key)", otherwise)
		}
		if err == nil {
			v, err = certs.IdentityAt(file, "", model.NewSecret(env.Getenv(certs.PassphraseVariable)))
		}
		return v, err
	case file == "":
		secret, err = env.askSecret(ctx, row.Label+" "+why, otherwise)
	default:
		if secret, err = env.secretFrom(file, ""); err != nil {
			err = fmt.Errorf("--secret-file %s: %w", name, err)
		}
	}
	return model.Password(secret), err
}

// check refuses a field that the draft lacks, as its file would be passed over in silence.
func (s *secretFiles) check(draft model.Draft) error {
	unknown := maps.Clone(*s)
	for _, resource := range draft.Resources() {
		for _, row := range draft.Rows(resource) {
			delete(unknown, secretName(row))
			delete(unknown, row.Path.String())
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	return problem("--secret-file: there is no field "+strings.Join(slices.Sorted(maps.Keys(unknown)), ", "), "Run it without that flag to be told the field's name.")
}

// supply fills in the draft's missing secrets.
func (env *Environment) supply(ctx context.Context, draft model.Draft, files secretFiles, why string) (model.Draft, error) {
	for _, row := range draft.MissingSecrets() {
		v, err := env.secretFor(ctx, row, files, why)
		if err != nil {
			return draft, err
		}
		draft = draft.Supply(row, v)
	}
	return draft, nil
}
