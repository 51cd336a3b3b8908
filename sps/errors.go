package sps

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// The kinds of failure, for [errors.Is].
var (
	// ErrUnreachable means that no connection was made, so nothing was sent.
	ErrUnreachable = errors.New("the appliance cannot be reached")
	// ErrHandshake means that the server was reached, but TLS could not be agreed
	// on. Nothing was sent, so such an error matches [ErrUnreachable] too.
	ErrHandshake = errors.New("the TLS handshake with the appliance failed")
	// ErrNoReply means that the request may have arrived and taken effect: it
	// timed out, was cancelled in flight, or got no usable reply. A time-out or
	// cancellation also matches the context's error.
	ErrNoReply = errors.New("no reply from the appliance")
	// ErrNotSPS means that the reply is not one of the SPS REST API.
	ErrNotSPS = errors.New("the server does not answer like an SPS appliance")
	// ErrNotSetUp means that the vendor's Welcome Wizard has not run.
	ErrNotSetUp = errors.New("the appliance has not been set up")
	// ErrBooting means that the appliance is still starting.
	ErrBooting = errors.New("the appliance is still starting")
	// ErrBadCredentials means that a login was refused. Repeats lock the account.
	ErrBadCredentials = errors.New("the credentials were refused")
	// ErrSessionExpired means that there is no login session, or no longer one.
	ErrSessionExpired = errors.New("the login session has expired")
	// ErrForbidden means that the user lacks a privilege.
	ErrForbidden = errors.New("the user lacks the privilege")
	// ErrNotFound means that nothing is at the path.
	ErrNotFound = errors.New("the resource does not exist")
	// ErrRefused means that the appliance refused the request's body.
	ErrRefused = errors.New("the appliance refused the request")
	// ErrLocked means that someone else holds the configuration lock.
	ErrLocked = errors.New("someone else has locked the configuration")
	// ErrTransactionOpen means that this login session already has a transaction.
	ErrTransactionOpen = errors.New("a transaction is already open")
	// ErrConflict means that someone else committed a conflicting change.
	ErrConflict = errors.New("someone else changed the configuration meanwhile")
	// ErrNoTransaction means that the call needs an open transaction.
	ErrNoTransaction = errors.New("no transaction is open")
	// ErrMessageRequired means that the commit needs a message.
	ErrMessageRequired = errors.New("a commit message is required")
	// ErrReadOnly means that a write was stopped by [Config.ReadOnly].
	ErrReadOnly = errors.New("read-only mode allows no changes")
	// ErrReplyTooLarge means that a reply was longer than 16 MiB.
	ErrReplyTooLarge = errors.New("the reply is larger than 16 MiB")
)

// APIError is a reply with a status other than 2xx. It matches the Err variable
// that its status and type stand for, if any. Type, Message and Details are the
// server's own text; only Error makes them safe for a terminal.
type APIError struct {
	Method  string
	Path    string
	Status  int
	Type    string
	Message string
	Details json.RawMessage

	// foreign marks a body that is not JSON, such as a proxy's page.
	foreign bool
}

func (e *APIError) Error() string {
	text := fmt.Sprintf("%s %s: ", e.Method, e.Path)
	label := e.Type
	if label == "" {
		label = http.StatusText(e.Status)
	}
	label = strings.TrimSpace(fmt.Sprintf("%d %s", e.Status, label))
	kind := e.Unwrap()
	if kind != nil {
		label = fmt.Sprintf("%v (%s)", kind, label)
	}
	text += label
	if e.Message != "" {
		text += ": " + e.Message
	}
	return printable(text)
}

// Unwrap returns the Err variable that the reply stands for, or nil.
func (e *APIError) Unwrap() error {
	switch e.Status {
	case http.StatusBadRequest, http.StatusInternalServerError:
		if e.Type == "CommitMessageMissing" {
			return ErrMessageRequired
		}
		if e.Status == http.StatusBadRequest {
			return ErrRefused
		}
	case http.StatusUnauthorized:
		if e.Path == loginPath {
			return ErrBadCredentials
		}
		return ErrSessionExpired
	case http.StatusForbidden:
		return ErrForbidden
	case http.StatusNotFound:
		return ErrNotFound
	case http.StatusConflict:
		return e.conflict()
	case http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return ErrNoReply
	}
	return nil
}

func (e *APIError) conflict() error {
	opening := e.Method == http.MethodPost && e.Path == transactionPath
	switch {
	case e.Type == "DoubleTransaction":
		return ErrTransactionOpen
	case opening, e.Type == "WebGuiOrRpcApiConfigInProgress":
		return ErrLocked
	case strings.HasPrefix(e.Type, "MidAirCollision"):
		return ErrConflict
	case e.Type == "NoTransaction":
		return ErrNoTransaction
	}
	return nil
}

var pageTitle = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?is)<title>([^<]{1,100})</title>`) })

func decodeError(req request, res reply) *APIError {
	e := &APIError{Method: req.method, Path: req.path, Status: res.status}
	var envelope struct {
		Error struct {
			Type, Message string
			Details       json.RawMessage
		}
	}
	switch {
	case res.status/100 == 3:
		e.Message = "redirects are not followed; use the appliance's own address"
	case len(res.body) == 0:
	case json.Valid(res.body):
		// A field of another shape stays empty; the status still says enough.
		_ = json.Unmarshal(res.body, &envelope)
		e.Type = envelope.Error.Type
		e.Message = envelope.Error.Message
		e.Details = envelope.Error.Details
		req.secrets.scrubError(e)
	default:
		e.foreign = true
		e.Message = "the reply is a web page or plain text, perhaps from a proxy"
		// A page may spell a secret in ways that scrubbing would miss.
		title := pageTitle().FindSubmatch(res.body)
		if title != nil && req.secrets == nil {
			e.Message += fmt.Sprintf(", titled %q", printable(string(title[1])))
		}
	}
	return e
}

// transportError is a failure without a reply. Its text is safe to print.
type transportError struct {
	text   string
	plain  string
	causes []error
}

// Plain is the error for a person: without the request, and without the chain of Go's own errors.
func (e *transportError) Plain() string { return e.plain }

func (e *transportError) Error() string   { return e.text }
func (e *transportError) Unwrap() []error { return e.causes }

// printable makes a server's text one bounded line that cannot drive a terminal.
func printable(text string) string {
	const limit = 1000
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return -1
	}, strings.Join(strings.Fields(text), " ")))
	if len(runes) > limit {
		return string(runes[:limit]) + "..."
	}
	return string(runes)
}
