package sps

import (
	"context"
	"net/http"
)

// ACL grants a group a permission on some objects.
type ACL struct {
	Group string `json:"group"`
	// Objects are opaque paths such as "/special/auth".
	Objects []string `json:"objects"`
	// Permission is "read" or "write".
	Permission string `json:"permission"`
}

// ACLs reads aaa/acls, in the appliance's order. A group may have several rows.
func (c *Client) ACLs(ctx context.Context) ([]ACL, error) {
	req := request{method: http.MethodGet, path: configurationPath + "/aaa/acls"}
	var result struct{ Body []ACL }
	if err := c.call(ctx, req, &result); err != nil {
		return nil, err
	}
	if result.Body == nil {
		return nil, req.unusable(ErrNotSPS, "the reply has no list of ACLs")
	}
	return result.Body, nil
}
