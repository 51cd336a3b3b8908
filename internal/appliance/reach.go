package appliance

import (
	"context"
	"errors"

	"github.com/spsauth/spsauth/sps"
)

// Reach connects without sending a credential, and keeps the connection for the login. Any answer will do,
// as the login says better what is wrong with an appliance that answers.
func (a *Appliance) Reach(ctx context.Context) error {
	_, err := a.client.SetupStatus(ctx)
	_, refused := errors.AsType[*sps.APIError](err)
	if refused || errors.Is(err, sps.ErrNotSPS) {
		return nil
	}
	return err
}
