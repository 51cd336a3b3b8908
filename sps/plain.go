package sps

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
)

// plainFailure says why a request got no reply, in words for a person.
func (c *Client) plainFailure(ctx context.Context, connected bool, err error) string {
	network, isNetwork := errors.AsType[net.Error](err)
	timedOut := errors.Is(ctx.Err(), context.DeadlineExceeded) || isNetwork && network.Timeout()
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return "the request was cancelled"
	case connected && timedOut:
		return fmt.Sprintf("the appliance did not reply within %s", c.timeout)
	case connected:
		return "the connection to the appliance broke before a whole reply had arrived"
	}
	reason := dialReason(err)
	if timedOut {
		reason = fmt.Sprintf("nothing answered within %s", c.timeout)
	}
	host := strings.TrimPrefix(c.origin, "https://")
	if c.transport.Proxy != nil {
		host += " through the proxy in HTTPS_PROXY"
	}
	return fmt.Sprintf("%v at %s: %s", ErrUnreachable, host, reason)
}

// dialReason goes by text, since each operating system has its own numbers for these errors.
func dialReason(err error) string {
	subject := "its"
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "proxyconnect" {
		subject = "the proxy's"
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		if lookup.IsNotFound {
			return subject + " name is not in the DNS"
		}
		return subject + " name could not be looked up in the DNS"
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	text := err.Error()
	switch {
	case strings.Contains(text, "refused"):
		return subject + " port refused the connection"
	case strings.Contains(text, "no route"), strings.Contains(text, "unreachable"):
		return "this machine has no route to " + subject + " network"
	case text == "EOF":
		return "the connection was closed"
	default:
		return text
	}
}
