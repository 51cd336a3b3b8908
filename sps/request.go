package sps

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	maxReply      = 16 << 20
	sessionCookie = "session_id"

	// Later firmware asks agents that look like browsers for an extra token.
	userAgent = "spsauth"
)

type request struct {
	method        string
	path          string // Escaped, from /api on.
	query         string
	body          json.RawMessage
	authorization string
	anonymous     bool // Sent without the session cookie.
	secrets       secrets
}

type reply struct {
	status  int
	body    []byte
	session string
}

func (r request) isWrite() bool { return r.method != http.MethodGet }

// unusable reports a reply that arrived but cannot be understood, so it is
// not known whether a write took effect.
func (r request) unusable(kind error, reason string) error {
	causes := []error{kind}
	if r.isWrite() {
		causes = append(causes, ErrNoReply)
	}
	text := fmt.Sprintf("%s %s: %v: %s", r.method, r.path, kind, reason)
	return &transportError{text: text, plain: fmt.Sprintf("%v: %s", kind, reason), causes: causes}
}

// call sends a request and decodes its reply into result, unless that is nil.
func (c *Client) call(ctx context.Context, req request, result any) error {
	res, err := c.do(ctx, req)
	if err != nil || result == nil {
		return err
	}
	if json.Unmarshal(res.body, result) != nil {
		return req.unusable(ErrNotSPS, "the reply has an unexpected shape")
	}
	return nil
}

// do is the path of every request. On success the body is JSON or empty.
func (c *Client) do(ctx context.Context, req request) (reply, error) {
	if c.readOnly && req.isWrite() {
		return reply{}, fmt.Errorf("%s %s: %w", req.method, req.path, ErrReadOnly)
	}
	start := time.Now()
	res, err := c.exchange(ctx, req)
	status := strconv.Itoa(res.status)
	if err != nil {
		status = "failed"
	}
	line := fmt.Sprintf("%s %s %s %s sent=%d received=%d",
		req.method, req.path, status, time.Since(start).Round(time.Millisecond), len(req.body), len(res.body))
	res.body = bytes.TrimSpace(res.body)
	if err == nil && res.status/100 != 2 {
		err = decodeError(req, res)
	}
	c.debug.Print(line + debugDetail(err))
	if err != nil {
		return reply{}, err
	}
	if len(res.body) > 0 && !json.Valid(res.body) {
		res.body = dropTrailingCommas(res.body)
		if !json.Valid(res.body) {
			return reply{}, req.unusable(ErrNotSPS, "the reply is not JSON")
		}
	}
	return res, nil
}

// debugDetail leaves out the appliance's own message, which is part of a body and may quote another.
func debugDetail(err error) string {
	if refusal, ok := errors.AsType[*APIError](err); ok {
		return fmt.Sprintf(" type=%q", printable(refusal.Type))
	}
	if err != nil {
		return fmt.Sprintf(" error=%q", err)
	}
	return ""
}

func (c *Client) exchange(ctx context.Context, req request) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	// net/http asks for another connection for a write only if it wrote no byte
	// to the first, so the last connection alone says whether the write left.
	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { connected.Store(false) },
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	})
	message, err := c.newMessage(ctx, req)
	if err != nil {
		return reply{}, err
	}
	response, err := c.transport.RoundTrip(message)
	if err != nil {
		return reply{}, c.failure(ctx, req, connected.Load(), err)
	}
	defer response.Body.Close()
	res := reply{status: response.StatusCode}
	if res.body, err = io.ReadAll(io.LimitReader(response.Body, maxReply+1)); err != nil {
		return res, c.failure(ctx, req, true, err)
	}
	if len(res.body) > maxReply {
		return res, req.unusable(ErrReplyTooLarge, "it was discarded")
	}
	for _, cookie := range response.Cookies() {
		if cookie.Name == sessionCookie {
			res.session = cookie.Value
		}
	}
	return res, nil
}

func (c *Client) newMessage(ctx context.Context, req request) (*http.Request, error) {
	message, err := http.NewRequestWithContext(ctx, req.method, c.origin+req.path, bytes.NewReader(req.body))
	if err != nil {
		return nil, err
	}
	message.URL.RawQuery = req.query
	// Without this a DELETE has no Content-Length, and the login below is chunked.
	message.TransferEncoding = []string{"identity"}
	if req.path == loginPath {
		// net/http repeats a GET whose kept-alive connection breaks, unless it has
		// a body that cannot be rewound. A repeated login counts towards a lock-out.
		message.Body, message.GetBody = io.NopCloser(strings.NewReader("")), nil
	}
	message.Header.Set("User-Agent", userAgent)
	message.Header.Set("Accept", "application/json")
	if req.isWrite() {
		message.Header.Set("Content-Type", "application/json")
	}
	if req.authorization != "" {
		message.Header.Set("Authorization", req.authorization)
	}
	session := c.session.Load()
	if session != nil && !req.anonymous {
		message.AddCookie(&http.Cookie{Name: sessionCookie, Value: *session})
	}
	return message, nil
}

func (c *Client) failure(ctx context.Context, req request, connected bool, err error) error {
	if untrusted, ok := errors.AsType[*CertificateError](err); ok {
		return untrusted
	}
	kind := ErrUnreachable
	if connected {
		kind = ErrNoReply
		// Whatever broke this connection may have broken the idle ones, and the
		// next request is likely to be a rollback that must get through.
		c.transport.CloseIdleConnections()
	}
	causes, reason := []error{kind, err}, err.Error()
	if connected {
		reason = req.secrets.scrub(reason)
	}
	plain := c.plainFailure(ctx, connected, err)
	mismatch := handshakeMismatch(err, c.transport.Proxy != nil)
	if !connected && mismatch != "" {
		kind = ErrHandshake
		causes = append(causes, kind)
		reason = mismatch + " (" + reason + ")"
		plain = fmt.Sprintf("%v: %s", kind, mismatch)
	}
	if ctx.Err() != nil {
		causes = append(causes, ctx.Err())
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		reason = "timed out"
	}
	text := fmt.Sprintf("%s %s%s: %v: %s", req.method, c.origin, req.path, kind, reason)
	return &transportError{text: printable(text), plain: printable(plain), causes: causes}
}
