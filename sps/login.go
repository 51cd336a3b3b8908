package sps

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
)

const loginPath = "/api/authentication"

// Login starts a login session with a password. It makes one attempt, since
// failures lock the account, and does not keep the password. Besides
// [ErrBadCredentials] it tells [ErrNotSetUp], [ErrBooting] and [ErrNotSPS] apart.
func (c *Client) Login(ctx context.Context, user, password string) error {
	if strings.Contains(user, ":") {
		return fmt.Errorf("%w: a user name cannot hold a colon; give the password separately", ErrBadCredentials)
	}
	token := base64.StdEncoding.EncodeToString([]byte(user + ":" + password))
	err := c.login(ctx, request{authorization: "Basic " + token, secrets: secretsOf(token, password)})
	// A gap in a stock phrase such as "wrong password" would give the password away.
	if refusal, ok := errors.AsType[*APIError](err); ok && strings.Contains(refusal.Message, redacted) {
		refusal.Message = ""
	}
	return err
}

// LoginWithCertificate starts a login session with [Config.Certificate]. It
// fails in the same ways as [Client.Login].
func (c *Client) LoginWithCertificate(ctx context.Context) error {
	if !c.hasCertificate {
		return errors.New("a certificate login needs a client certificate and its private key, and none was given")
	}
	err := c.login(ctx, request{query: "type=x509"})
	// crypto/tls has no exported type for the alerts that a peer sends.
	alert, ok := errors.AsType[*net.OpError](err)
	if ok && alert.Op == "remote error" && strings.Contains(alert.Err.Error(), "certificate") {
		return fmt.Errorf("%w: the appliance does not accept the client certificate: %w", ErrBadCredentials, alert.Err)
	}
	return err
}

func (c *Client) login(ctx context.Context, req request) error {
	req.method = http.MethodGet
	req.path = loginPath
	req.anonymous = true
	if c.loginMethod != "" {
		req.query = strings.TrimPrefix(req.query+"&login_method="+url.QueryEscape(c.loginMethod), "&")
	}
	res, err := c.do(ctx, req)
	if err == nil && res.session == "" {
		err = req.unusable(ErrNotSPS, "the reply sets no session cookie")
	}
	if err != nil {
		return c.diagnose(ctx, err)
	}
	c.session.Store(&res.session)
	return nil
}

// diagnose looks for the cause of a failed login in the appliance's set-up
// status, since one that is not ready may answer anything, a 401 included.
func (c *Client) diagnose(ctx context.Context, err error) error {
	refusal, refused := errors.AsType[*APIError](err)
	if !refused && !errors.Is(err, ErrNotSPS) {
		return err
	}
	status, _ := c.SetupStatus(ctx) // Without a status the login's own error stands.
	switch {
	case status == "uninitialized":
		return fmt.Errorf("%w: open %s in a browser and finish the Welcome Wizard", ErrNotSetUp, c.origin)
	case status == "booting":
		return fmt.Errorf("%w: try again in a few minutes", ErrBooting)
	case !refused, errors.Is(err, ErrNoReply):
		return err
	case refusal.Status == http.StatusNotFound, refusal.Status/100 == 3, refusal.foreign && status == "":
		return fmt.Errorf("%w: a login at %s got status %d; check the address and port", ErrNotSPS, c.origin,
			refusal.Status)
	}
	return err
}

// LoginTypes returns the kinds of login that 6.x firmware offers: "basic",
// "x509" or both. It needs no login.
func (c *Client) LoginTypes(ctx context.Context) ([]string, error) {
	req := request{method: http.MethodGet, path: loginPath + "/types", anonymous: true}
	var result struct{ Types nameSet }
	if err := c.call(ctx, req, &result); err != nil {
		return nil, err
	}
	if result.Types == nil {
		return nil, req.unusable(ErrNotSPS, "the reply lists no login types")
	}
	return result.Types, nil
}
