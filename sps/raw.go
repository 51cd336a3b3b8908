package sps

import (
	"context"
	"encoding/json"
	"net/http"
)

// Raw returns the whole reply to a GET, envelope included, for looking at how a
// firmware spells it. The segments are unescaped and below /api.
func (c *Client) Raw(ctx context.Context, segments ...string) (json.RawMessage, error) {
	location, err := descend("/api", segments...)
	if err != nil {
		return nil, err
	}
	res, err := c.do(ctx, request{method: http.MethodGet, path: location})
	return res.body, err
}
