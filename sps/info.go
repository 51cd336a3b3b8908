package sps

import (
	"cmp"
	"context"
	"net/http"
)

// Info is what an appliance says about itself.
type Info struct {
	Hostname   string
	Domainname string
	Nickname   string
	// FirmwareVersion and Roles are empty before login.
	FirmwareVersion string
	Roles           []string
}

// Info reads /api/info.
func (c *Client) Info(ctx context.Context) (Info, error) {
	req := request{method: http.MethodGet, path: "/api/info"}
	var result struct {
		Body *struct {
			Hostname, Domainname, Nickname string
			FirmwareVersion                literal `json:"firmware_version"`
			Roles                          nameSet
		}
	}
	if err := c.call(ctx, req, &result); err != nil {
		return Info{}, err
	}
	body := result.Body
	if body == nil {
		return Info{}, req.unusable(ErrNotSPS, "the reply has no body")
	}
	return Info{
		Hostname:        body.Hostname,
		Domainname:      body.Domainname,
		Nickname:        body.Nickname,
		FirmwareVersion: string(body.FirmwareVersion),
		Roles:           body.Roles,
	}, nil
}

// SetupStatus reads /api/setup, which needs no login. The known values are
// "uninitialized", "booting" and "completed".
func (c *Client) SetupStatus(ctx context.Context) (string, error) {
	req := request{method: http.MethodGet, path: "/api/setup", anonymous: true}
	var result struct {
		Status string
		Body   struct{ Status string }
	}
	if err := c.call(ctx, req, &result); err != nil {
		return "", err
	}
	status := cmp.Or(result.Status, result.Body.Status)
	if status == "" {
		return "", req.unusable(ErrNotSPS, "the reply has no status")
	}
	return status, nil
}
