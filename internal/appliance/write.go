package appliance

import (
	"context"
	"encoding/json"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

func isNewSecret(v model.Value) bool { return v.Kind() == model.KindSecret && v.Collection() != "" }

// targetOf returns the resource that a reference points at. A key alone is unique only within its collection.
func targetOf(reference model.Value) string { return reference.Collection() + "/" + reference.Text() }

// secretsOf returns the secrets in plain text that the writes hold.
func secretsOf(writes []model.Write) []model.Value {
	var secrets []model.Value
	for _, w := range writes {
		for _, v := range w.After.Leaves() {
			if v.Kind() == model.KindSecret {
				secrets = append(secrets, v)
			}
		}
	}
	return secrets
}

// storeSecrets creates each new secret and returns the writes with references in their place.
func (t *transaction) storeSecrets(ctx context.Context) ([]model.Write, error) {
	writes := slices.Clone(t.planned)
	if !slices.ContainsFunc(secretsOf(writes), isNewSecret) {
		return writes, nil
	}
	return writes, t.step(StepSecrets, func() (err error) {
		for i := range writes {
			writes[i].After = writes[i].After.Map(func(_ model.Path, v model.Value) model.Value {
				if err != nil || !isNewSecret(v) {
					return v
				}
				var key string
				key, err = t.storeSecret(ctx, v)
				stored := model.Reference(v.Collection(), key)
				t.secrets[targetOf(stored)] = v
				return stored
			})
		}
		return err
	})
}

func (t *transaction) storeSecret(ctx context.Context, v model.Value) (key string, err error) {
	if v.Collection() != model.X509Collection {
		return t.appliance.client.CreatePassword(ctx, v.Secret().Reveal())
	}
	var chain []string
	for _, certificate := range model.Certificates(v) {
		chain = append(chain, model.CertificatePEM(certificate))
	}
	if len(chain) == 0 {
		return "", errors.New("the client certificate cannot be read")
	}
	return t.appliance.client.CreateX509(ctx, chain[0], v.Secret().Reveal(), chain[1:])
}

func (t *transaction) writeAll(ctx context.Context, writes []model.Write) error {
	for _, w := range writes {
		w.After = w.After.Map(func(_ model.Path, v model.Value) model.Value {
			if key, ok := t.keys[targetOf(v)]; ok && v.Kind() == model.KindReference {
				return model.Reference(v.Collection(), key)
			}
			return v
		})
		if !w.After.Exists() {
			if err := t.appliance.client.Delete(ctx, w.Resource); err != nil {
				return err
			}
			t.written = append(t.written, w)
		} else if err := t.writeSpellings(ctx, w); err != nil {
			return err
		}
	}
	return nil
}

// writeSpellings sends each spelling until one is taken. If none is, the first refusal is the one
// to show, since that body was the likeliest.
func (t *transaction) writeSpellings(ctx context.Context, w model.Write) error {
	var refusal error
	for _, body := range w.Spellings() {
		if refusal != nil {
			// If a refusal had ended the transaction, later firmware would open a new one on the
			// next write, without the writes so far.
			state, err := t.appliance.client.Transaction(ctx)
			if err != nil {
				return err
			}
			if !state.Open {
				break
			}
		}
		resource, err := t.send(ctx, w, body.Body())
		if err == nil {
			w.Resource = resource
			w.After = body
			t.written = append(t.written, w)
			return nil
		}
		if !errors.Is(err, sps.ErrRefused) {
			return err
		}
		if refusal == nil {
			refusal = err
		}
	}
	if finding, ok := w.Refusal(); ok {
		t.result.Field = &finding
	}
	return refusal
}

// send replaces or creates a resource and returns its real path.
func (t *transaction) send(ctx context.Context, w model.Write, body json.RawMessage) (string, error) {
	if w.Before.Exists() {
		return w.Resource, t.appliance.client.Put(ctx, w.Resource, body)
	}
	collection := path.Dir(w.Resource)
	key, err := t.appliance.client.Create(ctx, collection, body)
	if err == nil {
		t.keys[w.Resource] = key
	}
	return collection + "/" + key, err
}

// redactSecrets removes from an error any secret of the writes that the appliance quoted back.
func redactSecrets(err error, writes []model.Write) error {
	var reply *sps.APIError
	if !errors.As(err, &reply) {
		return err
	}
	clean := *reply
	for _, secret := range secretsOf(writes) {
		if secret.Collection() != "" || secret.Secret().Empty() {
			continue // The client sends those itself, and redacts them.
		}
		plain := secret.Secret().Reveal()
		clean.Message = strings.ReplaceAll(clean.Message, plain, "(secret)")
		escaped := strings.Trim(model.Text(plain).String(), `"`)
		clean.Message = strings.ReplaceAll(clean.Message, escaped, "(secret)")
		clean.Details = nil
	}
	return &clean
}
