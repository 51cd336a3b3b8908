package sps

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// TrustedCAList is a named set of certificate authorities, which X.509 login
// refers to by key.
type TrustedCAList struct {
	Key  string
	Name string
	// Certificates holds the PEM of each authority for which the appliance gives it.
	Certificates []string
}

// TrustedCALists reads policies/trusted_ca_lists. It needs the Policies
// privilege, so an AAA administrator may get [ErrForbidden].
func (c *Client) TrustedCALists(ctx context.Context) ([]TrustedCAList, error) {
	items, err := c.List(ctx, "policies/trusted_ca_lists", nil)
	if err != nil {
		return nil, err
	}
	lists := make([]TrustedCAList, len(items))
	for i, item := range items {
		var body struct {
			Name        string
			Authorities []struct{ Certificate any }
		}
		// The shape is assumed. What does not fit stays empty: the key is enough to use a list.
		_ = json.Unmarshal(item.Body, &body)
		lists[i] = TrustedCAList{Key: item.Key, Name: body.Name}
		for _, authority := range body.Authorities {
			pem := findPEM(authority.Certificate)
			if pem != "" {
				lists[i].Certificates = append(lists[i].Certificates, pem)
			}
		}
	}
	return lists, nil
}

// findPEM reads a certificate given as text or inside a summary object.
func findPEM(value any) string {
	switch v := value.(type) {
	case string:
		if strings.Contains(v, "-----BEGIN CERTIFICATE-----") {
			return v
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			pem := findPEM(v[name])
			if pem != "" {
				return pem
			}
		}
	}
	return ""
}
