package appliance

import (
	"context"
	"encoding/json"

	"github.com/spsauth/spsauth/sps"
)

// Raw returns the whole reply to a GET, envelope included. The segments are unescaped and below /api.
func (a *Appliance) Raw(ctx context.Context, segments ...string) (json.RawMessage, error) {
	return a.client.Raw(ctx, segments...)
}

// LoginMethods returns those of the appliance's login methods that spsauth understands.
func (a *Appliance) LoginMethods(ctx context.Context) ([]sps.LoginMethod, error) {
	return a.client.LoginMethods(ctx)
}

// OwnNames returns the appliance's host name and nickname, as far as Identify has read them.
func (a *Appliance) OwnNames() []string {
	info := a.identity()
	return []string{info.Hostname, info.Nickname}
}
